"""Made-up files in the shapes of real sheets that were once refused or misread."""

import json
from pathlib import Path

import pytest

from tests.reading.helpers import read_paths, refusal, tables

SAMPLES = Path(__file__).parent / "samples"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))
REFUSED = [name for name, expected in EXPECTED.items() if "refused" in expected]


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - REFUSED))
def test_studies_and_sums(name):
    (reading,) = read_paths(SAMPLES / name, **EXPECTED[name].get("settings", {}))
    found = [[len(rows), *map(sum, zip(*rows, strict=True))] for rows in tables(reading).values()]
    assert sorted(found) == sorted(EXPECTED[name]["analyses"])


@pytest.mark.parametrize("name", REFUSED)
def test_the_refusal_names_the_cause(name):
    reason = refusal(*read_paths(SAMPLES / name)).lower()
    for cause in EXPECTED[name]["refused"].split(", "):
        assert cause in reason
