"""The table that the page writes for edited studies gives back all that was read."""

import pytest

from tests.app.samples import BY_ARM, REVMAN, TRIALS, TWO_OUTCOMES, record
from tests.support import shared
from xrrmeta._reading.dispatch import read_files
from xrrmeta._reading.formats.edited_table import write_edited_table
from xrrmeta._settings.reading import ReadSettings

ODD_LABELS = TRIALS + '"A, ""B""",1,9,2,9\nTotal care,1,9,NR,9\n=1+1,0,9,0,9\n007,1,9,1,9\n'
TIMES = "study,x1i,t1i,x2i,t2i,subgroup\nA,1,1.286,2,1286.5,NA\nB,3,2.5,0,0.125,EU\n"


def round_trip(source, folder, **chosen):
    settings = ReadSettings.parse({"subgroups": True, **chosen})
    (before,) = read_files([source], settings)
    write_edited_table(folder / "edited.csv", before)
    (after,) = read_files([folder / "edited.csv"], settings)
    assert before.analyses
    assert (after.analyses, after.trials) == (before.analyses, before.trials)
    assert after.problems == before.problems


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        (ODD_LABELS, {"swap_arms": True, "encoding": "cp1251"}),
        (TRIALS + "Diaz,90,9,1,90\n", {}),
        (TIMES, {}),
        (TWO_OUTCOMES, {}),
        (BY_ARM, {}),
        (REVMAN, {}),
        (record(0), {"treated_arms": "drug*", "control_arms": "placebo"}),
    ],
    ids=["labels", "invalid", "times", "outcomes", "arms", "revman", "registry"],
)
def test_nothing_is_lost_and_no_reading_setting_applies_twice(tmp_path, text, settings):
    (tmp_path / "source").write_text(text)
    round_trip(tmp_path / "source", tmp_path, **settings)


def test_a_real_review_comes_back_whole(tmp_path):
    round_trip(shared("data/formats/antibiotics-for-sore-throat.rm5"), tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [("Abel,1,", "Abel,101,", "101"), ('{""year', "{", "Row 3 is damaged")],
)
def test_a_table_that_was_spoiled_by_hand_is_refused(tmp_path, old, new, reason):
    (source := tmp_path / "trials.csv").write_text(TRIALS)
    write_edited_table(table := tmp_path / "edited.csv", *read_files([source], ReadSettings()))
    table.write_bytes(table.read_bytes().replace(old.encode(), new.encode()))
    (reading,) = read_files([table], ReadSettings())
    said = [*(it.invalid_reason for it in reading.analyses), *(p.reason for p in reading.problems)]
    assert reason in " ".join(said)
