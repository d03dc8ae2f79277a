"""What was written against a release, or stored by it, still works."""

import json
import shutil
from fnmatch import fnmatchcase
from pathlib import Path

import pandas as pd
import pytest

from tests.release.corrections import CORRECTIONS
from tests.release.second_script import plain
from tests.support import run, stored_pieces

HERE = Path(__file__).parent
# What made each folder: format-1 under commit 3bcb008, and format-2 under 8350c26. Their largest
# pages, documents and figures are left out.
COMMANDS = {
    "format-1": (
        "run reviews --outdir results --step 0.02 --leave-one-out",
        "simulate --outdir results --step 0.02 --heterogeneity low --event-rates 0.01 --studies 5 "
        "--datasets 20 --replicates 200 --intervals 2",
    ),
    "format-2": (
        "run reviews --outdir results --step 0.02 --model normal --replicates 300 --leave-one-out "
        "--export docx xlsx",
        "simulate --outdir results --step 0.02 --generator normal --taus 0.5 --event-rates 0.03 "
        "--studies 4 --datasets 10 --replicates 100 --intervals 1",
    ),
}
TABLES = (
    "summary.csv",
    "comparators.csv",
    "sensitivity.csv",
    "simulation/simulation.csv",
    "pvalues.parquet",
    "studies.parquet",
)
# The last digit of a logarithm differs between maths libraries. The second release's iterated fits
# carry that into earlier digits.
TOLERANCES = {"users_script": 1e-12, "format-1": 1e-12, "second_script": 1e-7, "format-2": 1e-7}


def changes(released, current, where, tolerance):
    """Each place whose value has changed, and how. Later releases may add keys and columns."""
    if isinstance(released, dict):
        for key, value in released.items():
            if key in current:
                yield from changes(value, current[key], f"{where}/{key}", tolerance)
            else:
                yield f"{where}/{key}", "is gone"
    elif isinstance(released, list) and len(released) == len(current):
        for at, pair in enumerate(zip(released, current, strict=True)):
            yield from changes(*pair, f"{where}/{at}", tolerance)
    elif current != (pytest.approx(released, tolerance) if type(released) is float else released):
        yield where, f"was {released!r} and is {current!r}"


def breaches(pin, released, current, corrections=CORRECTIONS):
    """The changes that no correction names, and this pin's corrections that name no change."""
    changed = dict(changes(released, current, pin, TOLERANCES[pin]))
    patterns = [pattern for pattern in corrections if pattern.startswith(f"{pin}/")]
    named = {it: [place for place in changed if fnmatchcase(place, it)] for it in patterns}
    corrected = {place for places in named.values() for place in places}
    return [f"{place} {how}" for place, how in changed.items() if place not in corrected] + [
        f"{pattern} corrects nothing" for pattern, places in named.items() if not places
    ]


def test_a_change_or_a_loss_is_noticed_and_an_addition_or_a_named_correction_is_not():
    released, current = {"a": [0.1, "x"], "b": 1}, {"a": [0.1001, "x"]}
    assert breaches("format-2", released, released | {"c": 2}, {}) == []
    assert breaches("format-2", released, current, {}) == [
        "format-2/a/0 was 0.1 and is 0.1001",
        "format-2/b is gone",
    ]
    corrections = {"format-2/a/*": "It was too low.", "format-2/c": "It was never wrong."}
    assert breaches("format-2", released, current, corrections) == [
        "format-2/b is gone",
        "format-2/c corrects nothing",
    ]
    assert all(pattern.partition("/")[0] in TOLERANCES for pattern in CORRECTIONS)


@pytest.mark.slow
@pytest.mark.parametrize("script", ["users_script", "second_script"])
def test_a_users_script_gives_the_same_values(script, tmp_path):
    current = json.loads(run("python", HERE / f"{script}.py", cwd=tmp_path).stdout)
    assert "never" not in current
    assert breaches(script, json.loads((HERE / f"{script}.json").read_text()), current) == []


def tables(outdir):
    readers = {".csv": pd.read_csv, ".parquet": pd.read_parquet}
    return plain({name: readers[Path(name).suffix](outdir / name) for name in TABLES})


@pytest.mark.parametrize("name", ["format-1", pytest.param("format-2", marks=pytest.mark.slow)])
def test_a_released_folder_reopens_with_nothing_recomputed(name, tmp_path):
    folder = shutil.copytree(HERE / name, tmp_path / "copy")
    results, stored = folder / "results", HERE / name / "results"
    analyse, simulate = (["xrrmeta", *words.split()] for words in COMMANDS[name])
    assert "Distinct tables to compute: 0." in run(*analyse, cwd=folder).stderr
    assert "Blocks of data sets to compute: 0." in run(*simulate, cwd=folder).stderr
    old_pieces = {*stored_pieces(stored), *(path.name for path in stored.glob("store/*/*"))}
    assert stored_pieces(results).keys() == old_pieces
    assert len(old_pieces) > 5 >= len(list((results / "store").rglob("*")))
    assert json.loads((results / "run.json").read_text())["format_version"] == 2
    assert breaches(name, tables(stored), tables(results)) == []
