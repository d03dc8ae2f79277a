"""What states an arm or a count, what is a convention, and what is only a guess."""

import random

import pytest

from tests.reading.helpers import BODY, TABLE, reasons, refusal, table, tables
from tests.reading.sheets.test_columns import WITH_TOTALS
from xrrmeta._reading.cells.grid import make_grid
from xrrmeta._reading.dispatch import preview
from xrrmeta._reading.sheets.columns import measures
from xrrmeta._reading.sheets.evidence import Clue, Evidence, weigh
from xrrmeta._settings.reading import ReadSettings

GUESS, CONVENTION, STATED = Evidence


def layouts(first, second):
    """Write two arms in a header, over their columns, in single cells, and in the rows."""
    return [
        f"study,{first} events,{first} total,{second} events,{second} total\n{BODY}",
        f"study,{first} deaths,{first} N,{second} deaths,{second} N\n{BODY}",
        f",{first},,{second},\nStudy,Events,Total,Events,Total\n{BODY}",
        f"study,{first},{second}\nA,1/100,4/90\nB,2/50,3/60",
        f"study,arm,r,n\nA,{first},1,100\nA,{second},4,90\nB,{first},2,50\nB,{second},3,60",
    ]


@pytest.fixture
def offers(tmp_path):
    def offers_without_guesses(text):
        (tmp_path / "sheet.csv").write_text(text)
        return preview(tmp_path / "sheet.csv", ReadSettings(guess_arms=False)).sheets[0].offers

    return offers_without_guesses


def test_the_strongest_clue_wins_and_equal_ones_must_agree():
    assert weigh([Clue("a", GUESS), Clue("b", STATED), Clue("a", CONVENTION)]).answer == "b"
    assert weigh([Clue("a", GUESS), Clue("a", GUESS)]).answer == "a"
    assert weigh([Clue("a", STATED), Clue("b", STATED), Clue("a", GUESS)]) is None
    assert weigh([]) is None


def test_the_order_of_the_rules_does_not_matter(monkeypatch):
    rows = make_grid(line.split(",") for line in BODY.splitlines()).rows

    def described():
        headers = (["study", *header.split(",")] for header in WITH_TOTALS)
        columns = (it for names in headers for it in measures.describe_columns(names, rows))
        return [(column.measure, column.topic, column.evidence) for column in columns]

    expected = described()
    for rules in (measures.RULES[::-1], random.Random(1).sample(measures.RULES, k=7)):
        monkeypatch.setattr(measures, "RULES", rules)
        assert described() == expected


@pytest.mark.parametrize(
    "arms",
    [
        ("Vitamin C", "Vitamin E"),
        ("Drug C", "Drug T"),
        ("Tight control", "Ablation"),
        ("Tight control", "Liberal control"),
        ("Infection control", "Education"),
        ("Asthma control plan", "Drug"),
        ("Standard heparin", "Enoxaparin"),
    ],
)
def test_a_letter_or_part_of_a_name_states_no_control(read, offers, arms):
    for text in layouts(*arms):
        assert refusal(read(text, guess_arms=False)), text
        answers = [read(text, **{"guess_arms": False} | it.settings) for it in offers(text)[:2]]
        assert TABLE in map(table, answers), text
        by_default = read(text)
        assert not by_default.analyses or "Assumed: " in reasons(by_default, "warning"), text


@pytest.mark.parametrize(
    "arms", [("Vitamin C", "Placebo"), ("Tight control", "Usual care"), ("Mask", "No mask")]
)
def test_a_plain_control_is_stated_whatever_the_other_arm_is_called(read, arms):
    for text in layouts(*arms):
        reading = read(text, guess_arms=False)
        assert (table(reading), reasons(reading, "warning")) == (TABLE, ""), text


def test_letters_are_a_convention_only_where_they_end_no_name(read):
    assert table(read(f"study,itch.e,n.e,itch.c,n.c\n{BODY}", guess_arms=False)) == TABLE
    text = f"study,vit_e_events,vit_e_n,vit_c_events,vit_c_n\n{BODY}"
    assert "which arm is treated" in refusal(read(text, guess_arms=False))
    network = "study,arm,r,n\nA,E,1,100\nA,C,4,90\nB,B,2,50\nB,C,3,60"
    assert "which arm is the control" in refusal(read(network, guess_arms=False))


@pytest.mark.parametrize("title", ["Heparin versus usual care,,,2024", ",Placebo trials,,Draft"])
def test_a_title_states_no_control(read, title):
    text = f"{title}\n{layouts('Heparin', 'Aspirin')[2]}"
    assert "which arm is treated" in refusal(read(text, guess_arms=False))
    assert table(read(f"{title}\n{layouts('Apixaban', 'Warfarin')[2]}")) == TABLE


@pytest.mark.parametrize("letter", "erx")
def test_a_letter_beside_an_outcomes_n_is_its_events(read, letter):
    rows = "A,Drug,190,1,100,7,99\nA,Sham,190,4,90,5,88"
    text = f"study,arm,sample_n,death_{letter},death_n,stroke_{letter},stroke_n\n{rows}"
    assert list(tables(read(text)).values()) == [TABLE[:1], [(7, 99, 5, 88)]]


def test_an_offer_names_the_arms(offers):
    names = [(it.treated, it.control) for it in offers(layouts("Heparin", "Aspirin")[1])]
    assert names == [("Heparin", "Aspirin"), ("Aspirin", "Heparin")]


@pytest.mark.parametrize(
    "header", ["drug_u,drug_v,placebo_u,placebo_v", "u,total_a,v,total_b", "w,x,y,z", "e1,n1,e2,n2"]
)
def test_no_offer_is_repeated_or_goes_against_the_names(offers, header):
    found = offers(f"study,{header}\n{BODY}")
    assert 0 < len(found) == len({offer.first_study for offer in found})
    for columns in (offer.settings["columns"] for offer in found):
        for role, name in columns.items():
            assert "placebo" not in name or role.endswith("control")
            assert "total" not in name or not role.startswith("events")
