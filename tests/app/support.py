"""A real `xrrmeta app`, and plain requests to it."""

import http.client
import json
import os
import signal
import subprocess
from contextlib import contextmanager
from urllib.parse import urlencode, urlsplit

from tests.support import command, wait_until


class App:
    def __init__(self, process, scratch):
        self.process, self.scratch = process, scratch
        self.address = process.stdout.readline().strip()
        assert self.address, process.stderr.read()
        _, self.host, self.root, *_ = urlsplit(self.address)

    def request(self, method, path, body=None, root=None, **headers):
        connection = http.client.HTTPConnection(self.host, timeout=120)
        connection.request(method, (self.root if root is None else root) + path, body, headers)
        response = connection.getresponse()
        response.body = response.read()
        return response

    def ask(self, method, path, body=None):
        response = self.request(method, path, body)
        assert response.status == 200, response.body
        return json.loads(response.body)

    def finish(self, kind="report"):
        self.ask("POST", f"job?kind={kind}")
        wait_until(lambda: not self.ask("GET", "job")["running"], 300)
        job = self.ask("GET", "job")
        assert "error" not in job
        return job

    def clear(self):
        for name in self.ask("GET", "state")["files"]:
            self.ask("DELETE", "files?" + urlencode({"name": name}))
        self.ask("PUT", "settings", "{}")


@contextmanager
def started_app(scratch, program=None, **env):
    words = [*(program or command("xrrmeta")), "app", "--no-browser"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    env = os.environ | {"TMPDIR": str(scratch)} | env
    with subprocess.Popen(words, env=env, cwd=scratch, start_new_session=True, **pipes) as process:
        try:
            yield App(process, scratch)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGINT)
            errors = process.communicate(timeout=60)[1]
        assert "Traceback" not in errors, errors
