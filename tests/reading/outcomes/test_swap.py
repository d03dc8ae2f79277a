"""`swap_arms` turns every format round: counts, labels and stored results."""

import io
import random

import pytest

import xrrmeta
from tests.reading.helpers import (
    BODY,
    DATA_ROWS,
    HEADER,
    PACKAGE_SETTINGS,
    REVMAN_CSV,
    RM5,
    TABLE,
    only,
    read_paths,
    reasons,
    table,
    tables,
    workbook,
    zipped,
)
from xrrmeta._reading.dispatch import preview
from xrrmeta._settings.reading import ReadSettings

SWAPPED = [(4, 90, 1, 100), (3, 60, 2, 50)]
BY_ARM = "study,arm,events,n\nA,Drug,1,100\nA,None,4,90\nB,Drug,2,50\nB,None,3,60\n"
PACKAGE = zipped(
    {"CD1-data-rows.csv": DATA_ROWS, "CD1-overall-estimates-and-settings.csv": PACKAGE_SETTINGS}
)
NETWORK = BY_ARM + "A,Other,0,80\nB,Other,5,40\n"


@pytest.mark.parametrize("content", [BY_ARM, RM5.encode("latin-1"), REVMAN_CSV, PACKAGE])
def test_counts_and_labels(read, content):
    reading = read(content, swap_arms=True)
    analysis = reading.analyses[0]
    assert analysis.table == SWAPPED
    assert (analysis.treated_label, analysis.control_label) == ("None", "Drug")
    assert analysis.comparison in ("", "Drug v none (arms swapped)")
    assert "states a total" not in reasons(reading, "warning")
    assert "`swap_arms`" in reading.notes[-1]


def test_a_networks_analyses_are_renamed(read):
    assert tables(read(NETWORK, swap_arms=True)) == {
        ("None vs Drug", ""): SWAPPED,
        ("None vs Other", ""): [(4, 90, 0, 80), (3, 60, 5, 40)],
    }


def test_summed_arms_stay_summed(read):
    reading = read(NETWORK, treated_arms=["Drug", "Other"], swap_arms=True)
    assert table(reading) == [(4, 90, 1, 180), (3, 60, 7, 90)]


def test_a_left_out_row_names_the_side_that_it_now_has(read):
    reading = read(HEADER + BODY + "C,0,0,1,20\n", swap_arms=True)
    assert "its control arm has no patients" in reasons(reading, "left_out")


def test_one_sheet_of_a_workbook(read):
    rows = [HEADER.strip().split(","), ["A", *TABLE[0]], ["B", *TABLE[1]]]
    book = workbook({"Death": rows, "Rash": rows})
    reading = read(book, "book.xlsx", per_file={"book.xlsx [Rash]": {"swap_arms": True}})
    assert tables(reading) == {("Death", ""): TABLE, ("Rash", ""): SWAPPED}


def test_the_preview_shows_the_roles_after_the_swap(tmp_path):
    (tmp_path / "wide.csv").write_text(HEADER + BODY)
    (tmp_path / "long.csv").write_text(BY_ARM)
    wide, long = (
        preview(tmp_path / name, ReadSettings(swap_arms=True)).sheets[0]
        for name in ("wide.csv", "long.csv")
    )
    assert (wide.roles[1], wide.roles[4]) == ("events_control", "n_treated")
    assert long.arms == {"Drug": "control", "None": "treated"}


def with_result(measure, result):
    stored = 'EFFECT_MEASURE="{}" METHOD="MH" EFFECT_SIZE="{}" CI_START="{}" CI_END="{}" TOTALS'
    text = RM5.replace("TOTALS", stored.format(measure, *result))
    inner = 'EFFECT_SIZE="{}" CI_START="{}" CI_END="{}"'.format(*result)
    return text.replace("<DICH_SUBGROUP>", f"<DICH_SUBGROUP {inner}>").encode("latin-1")


@pytest.mark.parametrize(
    ("measure", "stored", "expected"),
    [
        ("RR", (0.451234, 0.118765, 1.712345), (1 / 0.451234, 1 / 1.712345, 1 / 0.118765)),
        ("RD", (-0.03, -0.07, 0.02), (0.03, -0.02, 0.07)),
        ("RR", (0.45, 0.12, 1.71), ()),  # 1/0.12 could be anything from 8 to 8.7.
    ],
)
def test_a_stored_result_turns_round(read, measure, stored, expected):
    reading = read(with_result(measure, stored), swap_arms=True, subgroups=True)
    overall, _, children = reading.analyses
    assert overall.published.stored == children.published.stored == pytest.approx(expected)


@pytest.mark.parametrize("content", [NETWORK.encode(), RM5.encode("latin-1")])
def test_swapping_twice_gives_the_first_reading(tmp_path, content):
    path = tmp_path / "review"
    path.write_bytes(content)
    twice = xrrmeta.read(xrrmeta.read(path, swap_arms=True), swap_arms=True)
    assert twice.equals(xrrmeta.read(path))


@pytest.fixture
def trials(tmp_path):
    for study in "AB":
        subjects, events = io.StringIO(), io.StringIO()
        print("STUDYID,USUBJID,SAFFL,TRT01A", file=subjects)
        for number, arm in enumerate(["Drug"] * 3 + ["Placebo"] * 2):
            print(f"{study},{study}{number},Y,{arm}", file=subjects)
        print(f"STUDYID,USUBJID,AEDECOD,AESER,TRTEMFL\n{study},{study}0,Rash,Y,Y", file=events)
        (tmp_path / study).mkdir()
        (tmp_path / study / "adsl.csv").write_text(subjects.getvalue())
        (tmp_path / study / "adae.csv").write_text(events.getvalue())
    return lambda **more: read_paths(tmp_path, treated_arms="Drug", control_arms="Placebo", **more)


@pytest.mark.parametrize(
    "settings", [{"swap_arms": True}, {"per_file": {"*.csv": {"swap_arms": True}}}]
)
def test_a_safety_record(trials, settings):
    (reading,) = trials(**settings)
    rash = next(analysis for analysis in reading.analyses if "rash" in analysis.name.lower())
    assert (rash.table, rash.treated_label) == ([(0, 2, 1, 3)] * 2, "Placebo")
    assert "Treated: Placebo" in reading.notes[0]


def test_a_part_of_a_safety_record_cannot_be_swapped(trials):
    (reading,) = trials(per_file={"A/*": {"swap_arms": True}})
    assert not reading.analyses
    assert "`trial_arms`" in reasons(reading, "unreadable")


def test_a_repeated_control_is_sought_in_the_new_control_arm(read):
    text = HEADER + "A,4,90,1,100\nA,4,90,2,95\n"
    assert "same control counts" not in reasons(read(text), "warning")
    assert "same control counts" in only(read(text, swap_arms=True)).problems[0].reason


def random_sheet(path, seed):
    """Save random counts, with one row a study or one row an arm."""
    rng = random.Random(seed)
    arms = [(rng.randint(1, 9), rng.randint(20, 300)) for _ in range(2 * rng.randint(2, 6))]
    lines = ["study,arm,events,n"] + [
        f"S{at // 2},{'Placebo' if at % 2 else 'Drug'},{events},{n}"
        for at, (events, n) in enumerate(arms)
    ]
    if seed % 2:
        pairs = enumerate(zip(arms[::2], arms[1::2], strict=True))
        lines = ["study,ai,n1i,ci,n2i"]
        lines += [f"S{at},{a},{n},{c},{m}" for at, ((a, n), (c, m)) in pairs]
    path.write_text("\n".join(lines))
    return path


@pytest.mark.parametrize("seed", range(10))
def test_one_swap_exchanges_any_sheets_arms_and_a_second_undoes_it(tmp_path, seed):
    path = random_sheet(tmp_path / "sheet.csv", seed)
    plain, once = xrrmeta.read(path), xrrmeta.read(path, swap_arms=True)
    for count in ("events", "n"):
        assert list(once[f"{count}_treated"]) == list(plain[f"{count}_control"])
        assert list(once[f"{count}_control"]) == list(plain[f"{count}_treated"])
    assert xrrmeta.read(once, swap_arms=True).equals(plain)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_a_swap_inverts_the_ratio(tmp_path, seed):
    path = random_sheet(tmp_path / "sheet.csv", seed)
    plain, once = (xrrmeta.analyze(path, swap_arms=it)[0] for it in (False, True))
    assert once.ratio == pytest.approx(1 / plain.ratio)
    # The limits are simulated, so they are inverse only nearly.
    assert once.ratio_low == pytest.approx(1 / plain.ratio_high, rel=0.1)
