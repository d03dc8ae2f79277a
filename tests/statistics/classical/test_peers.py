"""The newer comparators beside metafor and R, which run as peers where they are installed."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from tests.support import shared
from xrrmeta._settings.comparators import CLASSICAL_METHODS
from xrrmeta._statistics.classical.methods import compare

FIELDS = [
    "estimate",
    "ci_low",
    "ci_high",
    "pvalue",
    "tau2",
    "tau2_low",
    "tau2_high",
    "prediction_low",
    "prediction_high",
]


def from_r(tables):
    present = ["Rscript", "-e", "library(metafor); library(jsonlite)"]
    if not shutil.which("Rscript") or subprocess.run(present, capture_output=True).returncode:
        pytest.skip("R with metafor and jsonlite is not installed")
    words = ["Rscript", Path(__file__).with_name("peers.R")]
    return json.loads(
        subprocess.run(
            words, input=json.dumps(tables), capture_output=True, text=True, check=True
        ).stdout
    )


def differences(cases):
    """Each number that both give: the table's name, the method, the field, ours and theirs."""
    for case, answers in zip(cases, from_r([case["table"] for case in cases]), strict=True):
        ours = compare(*np.transpose(case["table"]), confidence_level=0.95, names=CLASSICAL_METHODS)
        for method, numbers in answers.items():
            for field, theirs in zip(FIELDS, np.ravel(numbers), strict=False):
                if theirs not in ("NA", "NaN") and not ours[method].reason.item():
                    yield (
                        case["name"],
                        method,
                        field,
                        float(getattr(ours[method], field)),
                        float(theirs),
                    )


def log_likelihood(table, tau2):
    """Restricted, of the log odds ratios, written out."""
    a, n1, c, n2 = np.array(
        [row for row in table if 0 < row[0] + row[2] < row[1] + row[3]], float
    ).T
    cells = np.array([a, n1 - a, c, n2 - c])
    cells += 0.5 * (cells == 0).any(0)
    y, w = np.log(cells[0] * cells[3] / (cells[1] * cells[2])), 1 / ((1 / cells).sum(0) + tau2)
    return (np.log(w).sum() - np.log(w.sum()) - (w * (y - np.average(y, weights=w)) ** 2).sum()) / 2


@pytest.mark.long
def test_the_reference_tables():
    references = json.loads(shared("reference/comparators.json").read_text())
    cases = {case["name"]: case["table"] for case in references}
    found = list(differences(references))
    assert len(found) > 10_000
    apart = [row for row in found if row[3] != pytest.approx(row[4], rel=1e-4, abs=1e-4)]
    # Where the likelihood has two peaks, metafor climbs the nearer and we take the higher.
    peaks = {
        (name, ours, theirs)
        for name, method, field, ours, theirs in apart
        if (method, field) == ("REML", "tau2")
    }
    for name, ours, theirs in peaks:
        assert log_likelihood(cases[name], ours) > log_likelihood(cases[name], theirs)
    explained = {name for name, *_ in peaks}
    assert [row for row in apart if not (row[0] in explained and row[1].startswith("REML"))] == []
