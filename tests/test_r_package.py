"""What can be checked without R. The package's own tests are in r/tests."""

import math
import re

import pandas as pd

from tests.support import ROOT
from xrrmeta import __version__
from xrrmeta._cli.r import frames
from xrrmeta._cli.r.server import PROTOCOL


def test_the_r_package_accepts_this_python_package():
    assert f"\nVersion: {__version__}\n" in (ROOT / "r/DESCRIPTION").read_text()
    assert re.search(rf"^protocol <- {PROTOCOL}L$", (ROOT / "r/R/python.R").read_text(), re.M)


def test_a_column_keeps_its_type_its_gaps_and_its_infinities():
    frame = pd.DataFrame({"limit": [math.inf, -math.inf, None], "label": ["NA", "1.10", None]})
    assert frames.to_r(frame) == [
        {"name": "limit", "type": "double", "values": ["Inf", "-Inf", None]},
        {"name": "label", "type": "character", "values": ["NA", "1.10", None]},
    ]
