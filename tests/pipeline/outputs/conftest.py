import pytest

from tests.pipeline.outputs.support import COUNTS
from tests.support import write_table


@pytest.fixture
def out(tmp_path, monkeypatch):
    """The output folder, beside main.csv in the working directory."""
    monkeypatch.chdir(tmp_path)
    write_table(tmp_path / "main.csv", COUNTS)
    return tmp_path / "out"
