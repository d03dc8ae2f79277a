"""Windows' own ways to press Ctrl-C and to hold a file."""

import _winapi
import os
import subprocess
import sys
from contextlib import contextmanager, suppress

import psutil

from tests.support import command, wait_until

TABLE = "study,outcome,ai,n1i,ci,n2i\nИванов 2001,心筋梗塞,1,50,4,50\n"
# On a busy machine, a worker can take minutes to start under Wine.
TWO_WORKERS = ["--cores", 2, "--connect-timeout", 600]
_SHARE_READ = 1
# The event goes to every process of the console that the sender has joined.
_PRESS_CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
joined = kernel.AttachConsole(int(sys.argv[1]))
kernel.SetConsoleCtrlHandler(None, True)
sys.exit(not (joined and kernel.GenerateConsoleCtrlEvent(0, 0)))
"""


def press_ctrl_c(process):
    subprocess.run([sys.executable, "-c", _PRESS_CTRL_C, str(process.pid)], check=True)


def family_of(process):
    children = psutil.Process(process.pid).children(recursive=True)
    return [child for child in children if child.name() != "conhost.exe"]


def wait_until_ended(family):
    wait_until(lambda: not any(member.is_running() for member in family), seconds=60)


@contextmanager
def in_new_console(*words, cwd, **env):
    with subprocess.Popen(
        command(*words),
        cwd=cwd,
        env=os.environ | env,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        creationflags=subprocess.CREATE_NO_WINDOW,
    ) as process:
        try:
            yield process
        finally:
            with suppress(psutil.Error):
                for member in family_of(process):
                    member.kill()
            process.kill()


@contextmanager
def held_as_by_excel(path):
    """Others may read the file, but neither write, rename nor delete it."""
    access = _winapi.GENERIC_READ | _winapi.GENERIC_WRITE
    handle = _winapi.CreateFile(str(path), access, _SHARE_READ, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


def spy_on_processes(folder):
    """The environment in which every Python notes its arguments, in a file of this folder."""
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(
        "import os, sys\n"
        "with open(f'{os.path.dirname(__file__)}/{os.getpid()}.txt', 'a') as file:\n"
        "    file.write(ascii(sys.orig_argv))\n"
    )
    return os.environ | {"PYTHONPATH": str(folder)}


def workers_started(folder):
    return sum(path.read_text().count("spawn_main(") for path in folder.glob("*.txt"))
