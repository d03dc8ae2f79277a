"""What was written against the first release, or stored by it, still works."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from tests.support import run, stored_pieces

HERE = Path(__file__).parent
# What made the folder format-1, under commit 3bcb008. Its pages, figures and logs are left out.
RUN = ["xrrmeta", "run", "reviews", "--outdir", "results", "--step", 0.02, "--leave-one-out"]
SIMULATE = [
    "xrrmeta",
    "simulate",
    "--outdir",
    "results",
    "--step",
    0.02,
    "--heterogeneity",
    "low",
    "--event-rates",
    0.01,
    "--studies",
    5,
    "--datasets",
    20,
    "--replicates",
    200,
    "--intervals",
    2,
]


def changes(released, current, where=""):
    """Later releases may add keys and columns. They change no value."""
    if isinstance(released, dict):
        for key, value in released.items():
            if key in current:
                yield from changes(value, current[key], f"{where}/{key}")
            else:
                yield f"{where}/{key} is gone"
    elif isinstance(released, list) and len(released) == len(current):
        for at, pair in enumerate(zip(released, current, strict=True)):
            yield from changes(*pair, f"{where}/{at}")
    # The last digit of a logarithm differs between maths libraries.
    elif current != (pytest.approx(released, rel=1e-12) if type(released) is float else released):
        yield f"{where} was {released!r} and is {current!r}"


def test_a_change_or_a_loss_is_noticed_and_an_addition_is_not():
    released = {"a": [0.1, "x"], "b": 1}
    assert not list(changes(released, released | {"c": 2}))
    assert list(changes(released, {"a": [0.1001, "x"]})) == [
        "/a/0 was 0.1 and is 0.1001",
        "/b is gone",
    ]


@pytest.mark.slow
def test_a_users_script_gives_the_same_values(tmp_path):
    current = json.loads(run("python", HERE / "users_script.py", cwd=tmp_path).stdout)
    assert "never" not in current
    assert list(changes(json.loads((HERE / "users_script.json").read_text()), current)) == []


def test_a_format_1_folder_reopens_with_nothing_recomputed(tmp_path):
    folder = shutil.copytree(HERE / "format-1", tmp_path / "copy")
    results, stored = folder / "results", HERE / "format-1/results"
    old_pieces = [path for path in (stored / "store").rglob("*") if path.is_file()]
    assert "Distinct tables to compute: 0." in run(*RUN, cwd=folder).stderr
    migrated = stored_pieces(results)
    run(*SIMULATE, cwd=folder)
    assert stored_pieces(results).keys() == migrated.keys()
    assert len(migrated) >= len(old_pieces) > 5 >= len(list((results / "store").rglob("*")))
    assert json.loads((results / "run.json").read_text())["format_version"] == 2
    for name in (
        "summary.csv",
        "comparators.csv",
        "sensitivity.csv",
        "simulation/simulation.csv",
        "pvalues.parquet",
        "studies.parquet",
    ):
        read = pd.read_csv if name.endswith("csv") else pd.read_parquet
        old = read(stored / name)
        pd.testing.assert_frame_equal(
            read(results / name)[old.columns], old, rtol=1e-12, check_categorical=False, obj=name
        )
