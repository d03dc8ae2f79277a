"""A user's program, written against the first release: every function, flag, key and column.

It prints JSON. `users_script.json` is what it printed under commit 3bcb008. Neither is edited.
"""

import contextlib
import dataclasses
import io
import json
import math
import subprocess
import sys
import warnings
from pathlib import Path

import pandas as pd

import xrrmeta

COUNTS = (
    [2, 1, 5, 0, 9, 4, 12],
    [357, 774, 110, 40, 300, 95, 410],
    [0, 1, 2, 0, 4, 6, 3],
    [176, 185, 114, 40, 290, 90, 200],
)
METHOD = {
    "confidence_level": 0.9,
    "statistic": "likelihood_ratio",
    "step": 0.02,
    "nu_points": 3,
    "replicates": 500,
    "seed": 7,
    "search": "grid",
}
READING = {
    "subgroups": True,
    "person_time": False,
    "round_counts": True,
    "decimal": "comma",
    "encoding": "cp1252",
    "strict": False,
}
ROLES = {"events_treated": "w", "n_treated": "x", "events_control": "y", "n_control": "z"}
SHEET = """study;year;subgroup;outcome;w;x;y;z
Müller;2001;young;death;2;100;0;90
Ames;1999;young;death;1,2;50;4;55
Li;2004;old;death;7;210;3;200
Roy;2010;old;death;;40;1;40
Müller;2001;young;rash;0;100;0;90
Li;2004;old;stroke;300;210;3;200
"""
SIMULATION = {
    "heterogeneity": ["mine"],
    "scenarios": {"mine": {"no_effect": [4, 4], "effect": [3, 6]}},
    "event_rates": [0.02],
    "studies": [5],
    "arm_sizes": "sizes.csv",
    "datasets": 20,
    "replicates": 200,
    "intervals": 2,
}
CLUSTER_KEYS = {
    "scheduler": None,
    "tls": None,
    "jobqueue": None,
    "jobqueue_options": {},
    "max_jobs": 2,
    "connect_timeout": 30,
    "queue_timeout": 60,
}


def plain(value):
    if isinstance(value, pd.DataFrame):
        return {name: plain(column.tolist()) for name, column in value.items()}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return str(value)
    return value


def everything_in(result):
    return dataclasses.asdict(result) | {
        "comparators": result.comparators,
        "sensitivity": result.sensitivity,
    }


def flags(settings):
    for name, value in settings.items():
        if value is not False:
            yield f"--{name.replace('_', '-')}"
        if not isinstance(value, bool):
            yield json.dumps(value) if isinstance(value, dict) else str(value)


def command(*words, module="xrrmeta"):
    done = subprocess.run(
        [sys.executable, "-P", "-m", module, *words], capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def tables(outdir):
    found = {
        name: pd.read_csv(f"{outdir}/{name}.csv")
        for name in ("summary", "comparators", "sensitivity")
    }
    found["problems"] = (
        pd.read_csv(f"{outdir}/problems.csv").drop(columns="reason").query("kind != 'warning'")
    )
    found["studies"] = pd.read_parquet(f"{outdir}/studies.parquet")
    found["pvalues"] = pd.read_parquet(f"{outdir}/pvalues.parquet").iloc[::41]
    record = json.loads(Path(outdir, "run.json").read_text())
    found["run"] = {
        key: record[key] for key in ("settings", "inputs", "analyses", "unreadable_files")
    }
    return found | {"has a report": Path(outdir, "report.html").is_file()}


def functions():
    yield "defaults", everything_in(result := xrrmeta.exact_meta(*COUNTS))
    yield (
        "types",
        [
            isinstance(result, xrrmeta.Result),
            isinstance(result.warnings, list),
            issubclass(xrrmeta.InputError, ValueError),
            "Exact (Wald)" in str(result),
            isinstance(xrrmeta.__version__, str),
        ],
    )
    for kind in ("forest", "pvalue"):
        result.save_figure(f"{kind}.svg", kind=kind)
        yield f"{kind} figure", Path(f"{kind}.svg").read_text(encoding="utf-8")[:4]
    for settings in (
        {"statistic": "likelihood_ratio"},
        {"search": "paper"},
        {"seed": 1},
        {"person_time": True},
    ):
        yield str(settings), everything_in(xrrmeta.exact_meta(*COUNTS, **settings))
    yield "curve", xrrmeta.exact_meta(*COUNTS, **METHOD).curve.iloc[::5]
    yield "pvalue", [xrrmeta.pvalue(*COUNTS), xrrmeta.pvalue(*COUNTS, mu=0.6, nu=0.01, **METHOD)]
    for person_time in (False, True):
        yield (
            f"simulated {person_time}",
            xrrmeta.simulate_studies(
                [300, 80],
                [150, 80],
                alpha=4,
                beta=6,
                event_rate=0.02,
                studies=5,
                person_time=person_time,
                seed=1,
            ),
        )
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield "read", xrrmeta.read("review.csv", columns=ROLES, sheet=None, **READING)
        results = xrrmeta.analyze(
            ["review.csv"], columns=ROLES, leave_one_out=True, cumulative=True, **READING
        )
    yield "analyze", [everything_in(result) for result in results]
    yield "warned", any(warning.category is xrrmeta.InputWarning for warning in caught)
    with contextlib.suppress(xrrmeta.InputError):
        yield "never", xrrmeta.read("review.csv", columns=ROLES, **READING | {"strict": True})


def commands():
    reading = ["review.csv", *flags(READING | {"columns": ROLES})]
    chosen = [*reading, *flags(METHOD), "--leave-one-out", "--cumulative"]
    yield "check", "death" in command("check", *reading)
    yield (
        "json",
        json.loads(
            command(
                "analyze",
                *chosen,
                "--format",
                "json",
                "--analysis",
                "death",
                "--figures",
                "figures",
                "--figure-format",
                "pdf",
            )
        ),
    )
    yield "figures", dict.fromkeys(sorted(path.name for path in Path("figures").iterdir()), True)
    for rows in ("comparators", "sensitivity"):
        yield (
            rows,
            pd.read_csv(
                io.StringIO(command("analyze", *chosen, "--format", "csv", "--rows", rows))
            ),
        )
    placing = {
        "outdir": "by-flags",
        "cores": 1,
        "shards": 1,
        "chunk_size": 30,
        "max_jobs": 2,
        "connect_timeout": 30,
        "queue_timeout": 60,
    }
    command("run", *chosen, *flags(placing), "--", "--keep-going")
    yield "run", tables("by-flags")
    config = (
        METHOD
        | READING
        | CLUSTER_KEYS
        | {
            "input": "review.csv",
            "outdir": "by-keys",
            "columns": ROLES,
            "sheet": None,
            "leave_one_out": True,
            "cumulative": True,
            "shards": 2,
            "chunk_size": None,
            "simulation": SIMULATION,
        }
    )
    Path("keys.json").write_text(json.dumps(config))
    snakefile = Path(xrrmeta.__file__).parents[1] / "Snakefile"
    command(
        "all",
        "--snakefile",
        str(snakefile),
        "--cores",
        "1",
        "--configfile",
        "keys.json",
        module="snakemake",
    )
    yield "snakemake", tables("by-keys")
    design = {
        key: value[0] if isinstance(value, list) else value for key, value in SIMULATION.items()
    }
    command(
        "simulate",
        "--outdir",
        "simulated",
        "--cores",
        "1",
        "--step",
        "0.02",
        *flags(design | {"rate_ratio": 0.5}),
    )
    yield "simulation", pd.read_csv("simulated/simulation/simulation.csv")
    for name in ("check", "analyze", "run", "simulate"):
        words = command(name, "--help").replace(",", " ").split()
        yield (
            f"flags of {name}",
            dict.fromkeys(sorted(w for w in words if w.startswith("--") and w[-1].isalpha()), True),
        )


if __name__ == "__main__":
    Path("review.csv").write_text(SHEET, encoding="cp1252")
    Path("sizes.csv").write_text("study,ai,n1i,ci,n2i\nA,1,300,1,150\nB,1,200,0,210\n")
    found = plain(dict([*functions(), *commands()]))
    print(
        "{\n"
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in found.items())
        + "\n}"
    )
