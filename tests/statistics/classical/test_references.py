"""The comparators against the paper, metafor's stored answers and RevMan's."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest

from tests.support import paper_table, shared
from xrrmeta._methods.comparators import PAPERS_METHODS as METHODS
from xrrmeta._statistics.classical.methods import compare

FIELDS = ("estimate", "ci_low", "ci_high", "pvalue")

# The paper's tables of results, in the order of METHODS. It prints "< 0.0001" for the masks.
PRINTED = {
    "rosiglitazone_mi": [
        (1.42, 1.03, 1.98, 0.033),
        (1.23, 0.92, 1.65, 0.163),
        (1.43, 1.03, 1.98, 0.032),
        (1.43, 1.03, 1.98, 0.032),
        (1.23, 0.91, 1.67, 0.178),
    ],
    "rosiglitazone_cvd": [
        (1.70, 0.98, 2.93, 0.057),
        (1.13, 0.76, 1.69, 0.541),
        (1.64, 0.98, 2.74, 0.060),
        (1.64, 0.98, 2.74, 0.060),
        (1.10, 0.73, 1.66, 0.662),
    ],
    "face_masks": [
        (0.22, 0.18, 0.28, 0),
        (0.23, 0.18, 0.28, 0),
        (0.27, 0.22, 0.32, 0),
        (0.24, 0.18, 0.33, 0),
        (0.22, 0.16, 0.32, 0),
    ],
}

# The stored answer for this table lost 2 of its 48 studies to R's 32-bit integer overflow, and has
# no Peto-F. These are the answers of the same metafor 3.8.1 when the counts are given as doubles.
WITHOUT_OVERFLOW = {
    "CD013800 1.6": {
        "Peto-F": {"estimate": 0.813474738759, "ci_low": 0.802530980497, "ci_high": 0.824567732189},
        "Peto-R": {"estimate": 0.831928470685, "ci_low": 0.707053966170, "tau2": 0.255249388501},
    }
}

# metafor 3.8.1 on SPARSE: the estimate, its limits, p, τ² and I². Rate ratios are at 90%.
SPARSE = [
    (7, 1344, 11, 1988),
    (0, 1600.5, 8, 1461),
    (3, 12012, 14, 10962),
    (0, 300, 0, 280),
    (1, 370, 0, 483),
    (20, 900, 4, 1000),
]
RATE_RATIOS = {
    "MH": (0.9364449426, 0.6336265289, 1.3839842407, 0.7821658382, 0, 81.1804868203),
    "DL": (0.8160783357, 0.2479455170, 2.6860088387, 0.7789985372, 2.0228198423, 76.3140322451),
}
ODDS_RATIOS = {
    "MH": (0.9361722711, 0.5831880339, 1.5028060767, 0.7847512142, 0, 81.3248980736),
    "Peto-F": (0.9343305360, 0.5783372867, 1.5094540342, 0.7813621004, 0, 87.0200431344),
    "DL": (0.8177947739, 0.1962853598, 3.4072245266, 0.7823483068, 2.0508043869, 76.4917347218),
}


def pool(table, level=0.95, **options):
    return compare(*np.array(table).T, confidence_level=level, **options)


def numbers(result):
    return [getattr(result, field) for field in (*FIELDS, "tau2", "i2")]


@pytest.mark.parametrize("name", PRINTED)
def test_the_papers_tables(name):
    results = pool(paper_table(name))
    for method, printed in zip(METHODS, PRINTED[name], strict=True):
        *ratios, pvalue = (getattr(results[method], field) for field in FIELDS)
        assert ratios == pytest.approx(printed[:3], abs=0.011), method
        assert pvalue == pytest.approx(printed[3], abs=0.001), method


def test_metafors_answers_for_152_tables():
    cases = json.loads(shared("reference/comparators.json").read_text())
    assert len(cases) == 152
    for case in cases:
        results = pool(case["table"])
        for method, expected in (case["methods"] | WITHOUT_OVERFLOW.get(case["name"], {})).items():
            found = {field: float(getattr(results[method], field)) for field in expected}
            assert found == pytest.approx(expected, rel=1e-6), (case["name"], method)
        assert bool(results["MH"].reason) == ("MH" not in case["methods"])


def test_revmans_mantel_haenszel_odds_ratio():
    outcome = ElementTree.parse(shared("data/formats/Fleiss1993.rm5")).find(".//DICH_OUTCOME")
    names = ("EVENTS_1", "TOTAL_1", "EVENTS_2", "TOTAL_2")
    table = [[int(row.get(name)) for name in names] for row in outcome.iter("DICH_DATA")]
    stored = [float(outcome.get(n)) for n in ("EFFECT_SIZE", "CI_START", "CI_END", "P_Z", "I2")]
    result = pool(table)["MH"]
    assert [getattr(result, field) for field in (*FIELDS, "i2")] == pytest.approx(stored, rel=1e-6)


def test_metafors_rate_ratios():
    results = pool(SPARSE, level=0.9, person_time=True)
    assert list(results) == list(RATE_RATIOS)
    for method, expected in RATE_RATIOS.items():
        assert numbers(results[method]) == pytest.approx(expected, rel=1e-8), method


def test_metafors_heterogeneity_with_zero_cells():
    results = pool(np.ceil(SPARSE))
    for method, expected in ODDS_RATIOS.items():
        assert numbers(results[method]) == pytest.approx(expected, rel=1e-8), method
