"""Made-up files that the second release misread, each with its right reading."""

from pathlib import Path

import pytest

from tests.reading.helpers import problems, read_paths, reasons, refusal, tables

FAULTS = Path(__file__).parent / "faults"
ASPIRIN = (12, 17, 2913, 56, 2908)
READ = {
    "size_as_events.csv": ([(3, 3, 309, 2, 310)], ""),
    "three_outcomes_e_n.csv": (
        [(3, 93, 297, 66, 299), (3, 3, 309, 2, 310), (3, 14, 309, 8, 310)],
        "",
    ),
    "patients_and_years.csv": ([(3, 16, 720, 42, 718)], "With `person_time` they would be"),
    "title_above_arms.xlsx": ([(12, 35, 2913, 56, 2908)], "'Apixaban' is read as the treated"),
    "stale_total.xlsx": ([ASPIRIN], "'Row 16' are not the sums"),
    "hidden_row.xlsx": ([ASPIRIN], "Though hidden, 'Evans' in row 9 is meant to be used. To leave"),
    "status_excluded.xlsx": ([ASPIRIN], "marked 'Excluded', 'Evans' in row 9 is meant to be used"),
}
REFUSED = {
    "shares_as_events.csv": "'events' holds shares",
    "vitamin_c.xlsx": "reads 'Vitamin C' against 'Vitamin E', with study 'Adams' as",
    "jamovi_project.omv": "It is a jamovi project. Export its data from jamovi as CSV.",
}


@pytest.mark.parametrize("name", READ)
def test_the_sums_and_the_notice(name):
    sums, notice = READ[name]
    (reading,) = read_paths(FAULTS / name)
    found = [(len(rows), *map(sum, zip(*rows, strict=True))) for rows in tables(reading).values()]
    assert found == sums
    assert notice in reasons(reading, "warning")
    assert len(problems(reading, "warning")) == bool(notice)


@pytest.mark.parametrize("name", REFUSED)
def test_the_refusal(name):
    reason = refusal(*read_paths(FAULTS / name))
    assert REFUSED[name] in reason
    assert "round" not in reason.partition(name)[2]
