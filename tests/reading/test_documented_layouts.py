"""Every example in the manual reads as the same two studies."""

import re

import pytest

from tests.reading.helpers import TABLE
from tests.support import ROOT

PAGE = (ROOT / "docs" / "inputs.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("example", re.findall(r"```csv\n(.*?)```", PAGE, re.DOTALL))
def test_example(read, example):
    assert read(example).analyses[0].table == TABLE
