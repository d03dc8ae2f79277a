"""Under `guess_arms=false`, a guess at the arms is a question, and a convention is not."""

import pytest

from tests.reading.helpers import BODY, TABLE, reasons, refusal, table, tables
from xrrmeta._reading.dispatch import preview
from xrrmeta._settings.reading import ReadSettings

SWAPPED = [(4, 90, 1, 100), (3, 60, 2, 50)]


def by_arm(treated, control, name="arm"):
    rows = f"A,{treated},1,100\nA,{control},4,90\nB,{treated},2,50\nB,{control},3,60\n"
    return f"study,{name},events,n\n{rows}"


def wide(names):
    return f"study,{names}\n{BODY}"


@pytest.fixture
def ask(tmp_path):
    def sheet_without_guesses(text):
        (tmp_path / "sheet.csv").write_text(text)
        (sheet,) = preview(tmp_path / "sheet.csv", ReadSettings(guess_arms=False)).sheets
        return sheet

    return sheet_without_guesses


@pytest.mark.parametrize(
    "text",
    [
        wide("e1,n1,e2,n2"),
        wide("r1,n1,r0,n0"),
        wide("qt,nt,qc,nc"),
        wide("Apixaban deaths,Apixaban N,Warfarin deaths,Warfarin N"),
        by_arm("Surgery", "Conservative"),
        by_arm("1", "0", "aspirin"),
    ],
)
def test_a_guess_becomes_a_question_with_one_offer_each_way(read, ask, text):
    assert table(read(text)) == TABLE
    assert "Assumed: " in reasons(read(text), "warning")
    assert "which arm is treated" in refusal(read(text, guess_arms=False))
    sheet = ask(text)
    assert "which arm is treated" in sheet.refusal
    answers = [read(text, **{"guess_arms": False} | offer.settings) for offer in sheet.offers]
    assert list(map(table, answers)) == [TABLE, SWAPPED]


@pytest.mark.parametrize(
    "text",
    [
        wide("events_1,size_1,events_2,size_2"),
        wide("ai,n1i,ci,n2i"),
        wide("event.e,n.e,event.c,n.c"),
        wide("Aspirin deaths,Aspirin N,Placebo deaths,Placebo N"),
        by_arm("Aspirin", "Usual care"),
    ],
)
def test_what_is_stated_or_a_convention_is_not_asked(read, text):
    reading = read(text, guess_arms=False)
    assert (table(reading), reasons(reading, "warning")) == (TABLE, "")


def test_an_answer_keeps_every_outcome(read, ask):
    text = "study,DOAC deaths,DOAC bleeds,DOAC N,VKA deaths,VKA bleeds,VKA N\nA,1,2,100,4,6,90\n"
    answers = [read(text, guess_arms=False, **offer.settings) for offer in ask(text).offers]
    assert list(map(tables, answers)) == [
        {("deaths", ""): [(1, 100, 4, 90)], ("bleeds", ""): [(2, 100, 6, 90)]},
        {("deaths", ""): [(4, 90, 1, 100)], ("bleeds", ""): [(6, 90, 2, 100)]},
    ]


def test_a_network_without_a_control_asks_for_one(read, ask):
    sheet = ask(by_arm("Xa", "Yb") + "C,Zc,1,20\nC,Yb,2,20\n")
    assert "which arm is the control" in sheet.refusal
    assert sheet.offers[0].settings == {"control_arms": ["Yb"]}
