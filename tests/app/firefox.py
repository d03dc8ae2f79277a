"""Debian's Firefox, driven by its Marionette protocol. Playwright needs a build of its own."""

import json
import shutil
import socket
import subprocess
from contextlib import contextmanager

from tests.support import wait_until

ABSENT = "Firefox is not on PATH (Debian: apt-get install firefox-esr)"
ENTER, DOWN, BACKSPACE = "\ue007", "\ue015", "\ue003"


def find_firefox():
    return next(filter(None, map(shutil.which, ["firefox-esr", "firefox"])), None)


class Firefox:
    def __init__(self, connection):
        self._stream = connection.makefile("rwb")
        self._receive()
        self.send("NewSession")
        self.send("SetTimeouts", implicit=60_000)
        self.send("SetWindowRect", width=1100, height=1200)

    def send(self, command, **parameters):
        message = json.dumps([0, 1, f"WebDriver:{command}", parameters]).encode()
        self._stream.write(b"%d:%s" % (len(message), message))
        self._stream.flush()
        _, _, error, result = self._receive()
        assert not error, error
        return result.get("value", result) if isinstance(result, dict) else result

    def find(self, selector):
        """Wait for an element. A selector that starts with // is an XPath."""
        using = "xpath" if selector.startswith("//") else "css selector"
        return next(iter(self.send("FindElement", using=using, value=selector).values()))

    def click(self, selector):
        self.send("ElementClick", id=self.find(selector))

    def type(self, selector, text):
        self.send("ElementSendKeys", id=self.find(selector), text=text)

    def text(self, selector):
        return self.send("GetElementText", id=self.find(selector))

    def _receive(self):
        length = b"".join(iter(lambda: self._stream.read(1) or b":", b":"))
        return json.loads(self._stream.read(int(length)))


@contextmanager
def started_firefox(profile, downloads):
    preferences = {
        "marionette.port": 0,
        # With no names resolved, Firefox cannot contact its maker's services.
        "network.dns.disabled": True,
        "network.captive-portal-service.enabled": False,
        "network.connectivity-service.enabled": False,
        "network.proxy.type": 0,
        "network.trr.mode": 5,
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
        "browser.download.alwaysOpenPanel": False,
    }
    profile.mkdir()
    lines = (f'user_pref("{name}", {json.dumps(it)});\n' for name, it in preferences.items())
    (profile / "user.js").write_text("".join(lines))
    words = [find_firefox(), "--headless", "--marionette", "--no-remote", "--profile", profile]
    port = profile / "MarionetteActivePort"
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            wait_until(lambda: port.exists() and port.read_text().strip())
            with socket.create_connection(("127.0.0.1", int(port.read_text())), 300) as connection:
                yield Firefox(connection)
        finally:
            process.terminate()
