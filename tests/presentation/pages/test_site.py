import re

import pytest

from tests.presentation.findings import found, renamed, write_report
from xrrmeta._findings.screening import Adjusted
from xrrmeta._presentation.pages.compression import ANALYSES_IN_BLOCK
from xrrmeta._presentation.pages.part import blocks_of
from xrrmeta._presentation.pages.site import gather_report


def copies(number):
    return (renamed(found(), analysis=str(analysis)) for analysis in range(number))


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_a_rerun_drops_its_stale_parts_and_keeps_the_users_files(tmp_path):
    write_report(copies(ANALYSES_IN_BLOCK + 1), [], tmp_path)
    assert "analyses-1.js" in contents(tmp_path)
    (tmp_path / "report" / "notes.txt").touch()
    write_report(copies(1), [], tmp_path)
    assert set(contents(tmp_path)) == {"report.html", "report", "analyses-0.js", "notes.txt"}


def test_extreme_tables_and_settings_are_reported(tmp_path):
    findings = [
        found(((1, 2, 1, 10**6),)),
        found(((5, 5, 7, 7),)),
        found(((3, 0.001, 0, 2.5),), person_time=True),
        found(((0, 50, 1, 50), (0, 9, 0, 9)), subsets=True),
        found(search="paper"),
        found(search="grid", step=0.25, confidence_level=0.01),
    ]
    write_report(findings, [], tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    text = page[page.index("<main>") : page.index("</main>")]
    assert text.count('data-kind="forest"') == len(findings)
    assert not re.search(r"\b(nan|inf|None)\b", text)


def test_an_interrupted_run_leaves_the_old_report(tmp_path):
    def interrupted():
        yield from blocks_of(list(copies(3)))
        raise KeyboardInterrupt

    write_report(copies(2), [], tmp_path)
    before = contents(tmp_path)
    with pytest.raises(KeyboardInterrupt):
        gather_report(interrupted(), [Adjusted()] * 9, [], [], tmp_path)
    assert contents(tmp_path) == before
