"""On a terminal, a guess at the arms is a question, whose answer holds for that sheet alone."""

import os
import shlex
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.reading.helpers import BODY, HEADER, TABLE, cells, read_paths, workbook
from tests.support import run
from xrrmeta._cli.ask import ask_about_arms
from xrrmeta._cli.main import main

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")

SWAPPED = [(4, 90, 1, 100), (3, 60, 2, 50)]
TWO_DRUGS = "study,Apixaban deaths,Apixaban N,Warfarin deaths,Warfarin N\n" + BODY


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Saves the files, types on a pseudo-terminal, and gives the values and what was shown."""
    monkeypatch.chdir(tmp_path)

    def answer(files, typed, **values):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        keyboard, terminal = os.openpty()
        os.write(keyboard, typed.encode())
        with (
            os.fdopen(terminal) as keys,
            os.fdopen(os.dup(terminal), "w") as screen,
            monkeypatch.context() as patch,
        ):
            patch.setattr(sys, "stdin", keys)
            patch.setattr(sys, "stderr", screen)
            found = ask_about_arms(list(files), values)
            print("END", file=screen, flush=True)
            shown = b""
            while b"END" not in shown:
                shown += os.read(keyboard, 10_000)
        os.close(keyboard)
        return found, shown.decode()

    return answer


def read(files, values):
    readings = read_paths(*files, **{"guess_arms": False} | values)
    return {analysis.file: analysis.table for r in readings for analysis in r.analyses}


@pytest.mark.parametrize(("typed", "expected"), [("1\n", TABLE), ("\nyes\n3\n2\n", SWAPPED)])
def test_the_answer_reads_the_sheet_and_so_does_the_printed_setting(ask, capsys, typed, expected):
    values, shown = ask({"a.csv": TWO_DRUGS}, typed, round_counts=True)
    assert "1. Read 'Apixaban" in shown
    assert values["round_counts"]
    assert read(["a.csv"], values) == {"a.csv": expected}
    flags = shlex.split(shown.partition("next time, add: ")[2].splitlines()[0])
    assert main(["check", "a.csv", "--no-guess-arms", *flags]) == 0
    assert f" {sum(study[0] for study in expected)}/150, " in capsys.readouterr().out


def test_each_sheet_gets_only_the_answer_that_was_given_for_it(ask):
    book = workbook({"Death": cells(TWO_DRUGS), "Rash": cells(TWO_DRUGS)})
    files = {"a.csv": TWO_DRUGS, "b.xlsx": book, "new/a.csv": HEADER + BODY, "old/a.csv": TWO_DRUGS}
    values, shown = ask(files, "2\n1\n2\n0\n")
    assert read(files, values) == {
        "a.csv": SWAPPED,
        "b.xlsx [Death]": TABLE,
        "b.xlsx [Rash]": SWAPPED,
        "new/a.csv": TABLE,
    }
    assert "--per-file '{" in shown


@pytest.mark.parametrize(
    ("text", "typed", "values"),
    [
        (HEADER + BODY, "2\n", {}),
        (TWO_DRUGS, "2\n", {"guess_arms": True}),
        (TWO_DRUGS, "0\n", {}),
        (TWO_DRUGS, "\x04", {}),
    ],
)
def test_without_a_question_or_an_answer_nothing_changes(ask, text, typed, values):
    assert ask({"a.csv": text}, typed, **values)[0] == values


def test_without_a_terminal_nothing_is_asked(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(TWO_DRUGS)
    assert ask_about_arms([str(tmp_path)], {"seed": 2}) == {"seed": 2}
    assert capsys.readouterr() == ("", "")


@pytest.mark.slow
def test_the_review_command_asks_and_its_printed_setting_gives_the_same_result(tmp_path):
    (tmp_path / "a.csv").write_text(TWO_DRUGS)
    command = [sys.executable, "-m", "xrrmeta", "review", "a.csv"]
    keyboard, terminal = os.openpty()
    streams = {"stdin": terminal, "stderr": terminal, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=tmp_path, encoding="utf-8", **streams) as process:
        os.close(terminal)
        shown = b""
        while b"leave it unread: " not in shown:
            shown += os.read(keyboard, 10_000)
        os.write(keyboard, b"2\n")
        with suppress(OSError):  # How Linux says that the other end is closed.
            while more := os.read(keyboard, 10_000):
                shown += more
        asked = process.communicate()[0]
    os.close(keyboard)
    assert process.returncode == 0, shown
    assert b"2. Read 'Warfarin' against 'Apixaban', with study 'A' as treated 4/90" in shown
    flags = shlex.split(shown.decode().partition("next time, add: ")[2].splitlines()[0])
    assert flags == ["--treated-arms", "Warfarin", "--control-arms", "Apixaban"]
    assert run("python", *command[1:], *flags, cwd=tmp_path).stdout == asked != ""
