import io
import subprocess
import sys
import unicodedata

from hypothesis import given
from hypothesis import strategies as st

from tests.presentation.findings import found, infarction, invalid, renamed
from xrrmeta._common.text import columns, inert, wrap
from xrrmeta._presentation.terminal import print_findings


def printed(*findings):
    file = io.StringIO()
    print_findings(findings, file)
    return file.getvalue()


def test_the_table_is_aligned_and_rounded():
    lines = printed(infarction()).splitlines()
    table = lines[next(at for at, line in enumerate(lines) if line.startswith("Method")) :][:8]
    assert len({len(line) for line in table}) == 1
    assert " ".join(table[3].split()) == "MH odds ratio 1.43 1.03 to 1.98 0.033 – 0%"


def test_long_and_wide_text_is_wrapped_and_whole():
    labels = ("研" * 70, "Q" * 200, "b")
    finding = found(subsets=True, labels=labels)
    text = printed(renamed(finding, name="word " * 40), found(statistic="likelihood_ratio"))
    assert max(map(columns, text.splitlines())) <= 80
    assert (text.count("研"), text.count("Q")) == (70, 200)
    assert "Exact (likelihood ratio)" in text


def test_what_cannot_be_computed_says_why():
    text = printed(found(((0, 100, 3, 100),)), invalid())
    assert "odds ratio  Not estimable. No study has both" in text
    assert "Warning: There is only one study." in text
    assert "Status: invalid. Row 3 has more events than patients." in text


def test_escape_codes_in_any_field_are_spelled_out():
    code = "\x1b[2J\x9b\u202e"
    fields = ("review", "analysis", "name", "subgroup", "comparison", "treated_label")
    finding = renamed(found(subsets=True, labels=(code,) * 3), **dict.fromkeys(fields, code))
    text = printed(finding, invalid(code))
    assert not set(code).difference("[2J") & set(text)
    assert r"\x1b[2J\x9b\u202e" in text


def test_an_ascii_terminal():
    file = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    print_findings([renamed(found(((2, 100, 0, 100),)), name="é")], file)
    file.seek(0)
    text = file.read()
    assert all(part in text for part in ("to inf", "mu = ", r"\xe9"))


@given(st.text(st.characters()))
def test_inert_text_has_nothing_active(text):
    shown = inert(text)
    assert not {unicodedata.category(character) for character in shown} & {"Cc", "Cs", "Zl", "Zp"}
    assert inert(shown) == shown


@given(st.text("ab 研é"), st.integers(2, 12))
def test_wrapping_loses_nothing(text, width):
    lines = wrap(text, width)
    assert max(map(columns, lines)) <= width
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")


def test_tables_and_the_terminal_load_no_heavy_library():
    code = (
        "import sys, xrrmeta._presentation.terminal, xrrmeta._presentation.tables.rows;"
        "print(*{'scipy', 'pandas', 'jinja2', 'vl_convert'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
