import re
import shlex
import shutil
import warnings

import pytest

import xrrmeta
from tests.support import ROOT, run, shared
from xrrmeta._cli.flags import given
from xrrmeta._cli.main import _parser
from xrrmeta._settings.simulation import SimulationDesign
from xrrmeta._settings.workflow import WorkflowSettings

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere_that_users_have(page):
    text = page.read_text(encoding="utf-8")
    assert "../shared" not in text
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


SHEET = """\
study,year,events_treated,n_treated,events_control,n_control,bias,Dose
Lee 2001,2001,9,300,1,298,high,10 mg
Kim 2004,2004,12,410,5,405,low,10 mg
Diaz 2009,2009,3,140,4,142,low,20 mg
Roy 2012,2012,5,90,1,88,high,20 mg
"""


def python_examples(page):
    """The blocks of code, less the recipes that tests/test_recipes.py follows."""
    blocks = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    return [block for block in blocks if not block.startswith("# xrrmeta/")]


def commands(page):
    text = page.read_text(encoding="utf-8").replace("\\\n", " ")
    return [
        shlex.split(line, comments=True) for line in re.findall(r"^    (xrrmeta .*)", text, re.M)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(python_examples, PAGES)), ids=lambda path: path.name)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "trials.csv").write_text(SHEET)
    # A page may take for granted what the page on Python has shown.
    names = {"xrrmeta": xrrmeta, "result": xrrmeta.analyze("trials.csv")[0]}
    with warnings.catch_warnings():
        warnings.simplefilter("error", xrrmeta.InputWarning)
        for example in python_examples(page):
            exec(example, names)


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda path: path.name)
def test_every_command_has_flags_and_settings_that_exist(page):
    for _, name, *words in commands(page):
        words = words[: words.index("--")] if "--" in words else words
        if "--config" not in words:
            arguments = _parser(name).parse_args([name, *words])
            group = SimulationDesign if name == "simulate" else WorkflowSettings
            values = given(arguments, group)
            group.parse(
                {key: it for key, it in values.items() if key not in ("input", "term_groups")}
            )


@pytest.mark.slow
@pytest.mark.parametrize(
    "words",
    sorted(
        {
            tuple(it)
            for page in PAGES
            for it in commands(page)
            if {"trials.csv", "review.rm5"} & set(it[2:3])
        }
    ),
    ids=" ".join,
)
def test_the_commands_on_one_review_run(words, tmp_path):
    (tmp_path / "trials.csv").write_text(SHEET)
    if "review.rm5" in words:
        shutil.copy(shared("data/formats/Fleiss1993.rm5"), tmp_path / "review.rm5")
    done = run(*words, cwd=tmp_path)
    assert done.stdout or len(list(tmp_path.iterdir())) > 1 + ("review.rm5" in words)
