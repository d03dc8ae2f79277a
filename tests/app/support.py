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


class Tab:
    """Asks what a tab of the page asks."""

    def __init__(self, app):
        self.app, self.revision = app, -1
        self.act("look")

    def attempt(self, action, **arguments):
        """Give the reason why the action was refused, if it was."""
        request = {"revision": self.revision, "action": action, "arguments": arguments}
        reply = self.app.ask("POST", "actions", json.dumps(request))
        self.revision, self.view, self.job = reply["revision"], reply["view"], reply["job"]
        self.notices = " ".join(reply["notices"])
        return reply.get("refusal")

    def act(self, action, **arguments):
        assert self.attempt(action, **arguments) is None

    def add(self, name, contents):
        data = contents.encode() if isinstance(contents, str) else contents
        ticket = self.app.ask("PUT", "arrivals?" + urlencode({"name": name}), data)["ticket"]
        return self.attempt("add_files", arrivals=[[ticket, name]])

    def edit(self, action, label, **arguments):
        """Act on the study with this label in the first outcome."""
        outcome = self.outcomes[0]
        study = next(it for it in outcome["studies"] if it["label"] == label)
        self.act(action, outcome=outcome["key"], study=study["key"], **arguments)

    def finish(self, kind="report"):
        """Do a job, and give the address of its files."""
        self.act("start", kind=kind)
        wait_until(lambda: not self.app.ask("GET", "job")["running"], 300)
        self.act("look")
        assert "error" not in self.job, self.job
        return f"runs/{self.job['job']}/"

    @property
    def outcomes(self):
        parts = [*self.view["files"], *filter(None, [self.view["record"]])]
        return [outcome for part in parts for outcome in part["outcomes"]]

    @property
    def sheet(self):
        return self.view["files"][0]["sheets"][0]

    @property
    def totals(self):
        return [" ".join(it["totals"][0]["counts"]) for it in self.outcomes if it["totals"]]

    @property
    def settings(self):
        return self.app.ask("GET", "state")["settings"]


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
