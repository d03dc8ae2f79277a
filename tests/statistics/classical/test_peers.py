"""The newer comparators beside metafor and R, which run as peers where they are installed."""

import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from xrrmeta._settings.comparators import CLASSICAL_METHODS
from xrrmeta._statistics.classical import compare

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
