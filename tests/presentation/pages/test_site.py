import re

from tests.presentation.findings import found, renamed, write_report
from xrrmeta._presentation.pages.compression import ANALYSES_IN_BLOCK


def copies(number):
    return (renamed(found(), analysis=str(analysis)) for analysis in range(number))


def test_each_block_of_analyses_has_a_script(tmp_path):
    write_report(copies(ANALYSES_IN_BLOCK + 1), [], tmp_path)
    assert {path.name for path in tmp_path.glob("report/*")} == {"analyses-0.js", "analyses-1.js"}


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
