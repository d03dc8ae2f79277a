"""A user's program, written against the second release: all that it added to the first.

It prints JSON. `second_script.json` is what it printed under commit 8350c26. Neither is edited.
It keeps values and names, and leaves out sentences, whose wording may change.
"""

import dataclasses
import http.client
import io
import json
import math
import signal
import subprocess
import sys
import time
import warnings
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import openpyxl
import pandas as pd

import xrrmeta

COUNTS = (
    [2, 1, 5, 0, 9, 4, 12],
    [357, 774, 110, 40, 300, 95, 410],
    [0, 1, 2, 0, 4, 6, 3],
    [176, 185, 114, 40, 290, 90, 200],
)
QUICK = {"step": 0.02, "nu_points": 3, "replicates": 300, "seed": 7}
NORMAL = QUICK | {"model": "normal", "measure": "odds_ratio", "max_tau": 0.8}
TRIALS = """study,year,subgroup,events_treated,n_treated,events_control,n_control
Ames,1999,young,1,50,4,55
Baum,2000,young,2,100,0,90
Cole,2001,young,3,120,6,118
Diaz,2002,young,0,60,2,61
Eze,2003,young,4,200,9,190
Fox,2004,old,7,210,3,200
Gray,2005,old,2,80,2,85
Hill,2006,old,5,150,8,160
Ito,2007,old,1,70,5,72
Jost,2008,old,6,300,7,280
"""
ARM_ROWS = """study,group,dead,size
A,heparin,3,100
A,warfarin,7,104
B,heparin,1,60
B,warfarin,2,58
"""
NAMED_ARMS = """study,first,x1,m1,second,x2,m2
A,Drug,3,100,Placebo,7,104
B,Placebo,2,58,Drug,1,60
"""
PER_FILE = {
    "arm_rows.csv": {
        "columns": {"arm": "group", "events": "dead", "n": "size"},
        "treated_arms": "heparin",
        "control_arms": "warfarin",
    },
    "named_arms.csv": {
        "columns": {
            "arm_1": "first",
            "events_1": "x1",
            "n_1": "m1",
            "arm_2": "second",
            "events_2": "x2",
            "n_2": "m2",
        },
        "treated_arms": "Drug",
        "control_arms": "Placebo",
    },
}
REVIEW = NORMAL | {
    "subgroups": True,
    "comparators": ["MH-RR", "REML-HK", "Exact-CE"],
    "baseline_risk": 0.02,
    "per_file": PER_FILE,
}
SCREEN = QUICK | {
    "adverse_events": "all",
    "treated_arms": ["drug*"],
    "control_arms": ["placebo*"],
    "trial_arms": ["NCT00000002:control=Usual care", "NCT00000003:exclude"],
}
SIMULATION = {
    "generator": "normal",
    "taus": [0.5],
    "methods": ["normal", "wald", "REML-HK"],
    "event_rates": [0.03],
    "studies": [4],
    "datasets": 10,
    "replicates": 100,
    "intervals": 1,
}
SENTENCES = ("message", "reason", "note")


def registry_record(number, control, sepsis, rash):
    sizes = (200, 190)
    groups = [
        {"id": f"EG00{at}", "title": title, "deathsNumAffected": at + number}
        | {"seriousNumAffected": sepsis[at], "otherNumAffected": rash[at]}
        | {f"{kind}NumAtRisk": sizes[at] for kind in ("deaths", "serious", "other")}
        for at, title in enumerate(("Drug 10 mg", control))
    ]

    def events(term, organ_class, counts):
        stats = [
            {"groupId": f"EG00{at}", "numAffected": counts[at], "numAtRisk": sizes[at]}
            for at in (0, 1)
        ]
        return [{"term": term, "organSystem": organ_class, "stats": stats}]

    return {
        "protocolSection": {
            "identificationModule": {"nctId": f"NCT0000000{number}"},
            "designModule": {"designInfo": {"allocation": "RANDOMIZED"}},
        },
        "resultsSection": {
            "adverseEventsModule": {
                "frequencyThreshold": "0",
                "eventGroups": groups,
                "seriousEvents": events("Sepsis", "Infections", sepsis),
                "otherEvents": events("Rash", "Skin", rash),
            }
        },
    }


def write_inputs():
    for folder in ("sheets", "records"):
        Path(folder).mkdir()
    for name, text in {"trials": TRIALS, "arm_rows": ARM_ROWS, "named_arms": NAMED_ARMS}.items():
        Path("sheets", f"{name}.csv").write_text(text)
    for number, control in enumerate(("Placebo", "Usual care", "Placebo"), 1):
        record = registry_record(number, control, (8 + number, 1), (3, 2 + number))
        Path("records", f"NCT0000000{number}.json").write_text(json.dumps(record))


def plain(value):
    if isinstance(value, pd.DataFrame):
        return plain({name: column.tolist() for name, column in value.items()})
    if isinstance(value, dict):
        return {key: key in SENTENCES or plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)):
        return str(value)
    return value


def present(names):
    return dict.fromkeys(sorted(names), True)


def by_method(comparators):
    """So that a correction can name one method's value."""
    return {row["method"]: row for row in comparators.to_dict("records")}


def everything_in(result):
    return dataclasses.asdict(result) | {"comparators": by_method(result.comparators)}


def flags(settings):
    for name, value in settings.items():
        yield f"--{name.replace('_', '-')}"
        if isinstance(value, list):
            yield from map(str, value)
        elif value is not True:
            yield json.dumps(value) if isinstance(value, dict) else str(value)


def program(module):
    return [sys.executable, "-P", "-m", module]


def command(*words, module="xrrmeta"):
    done = subprocess.run([*program(module), *words], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return done.stdout


def tables(outdir):
    found = {
        name: pd.read_csv(f"{outdir}/{name}.csv")
        for name in ("summary", "comparators", "sensitivity")
    }
    found["problems"] = present(pd.read_csv(f"{outdir}/problems.csv"))
    found["studies"] = pd.read_parquet(f"{outdir}/studies.parquet")
    found["pvalues"] = present(pd.read_parquet(f"{outdir}/pvalues.parquet"))
    record = json.loads(Path(outdir, "run.json").read_text())
    found["run"] = {key: record[key] for key in ("settings", "analyses", "unreadable_files")}
    found["files"] = present(path.name for path in Path(outdir).glob("[!.]*.*"))
    return found


def workbook(file):
    sheets = openpyxl.load_workbook(file).worksheets
    return {sheet.title: present(filter(None, next(sheet.values))) for sheet in sheets}


def functions():
    for name, settings in {
        "normal": {"model": "normal", "replicates": 300, "step": 0.02},
        "bounded normal": NORMAL,
        "normal rate ratio": NORMAL | {"measure": "rate_ratio"},
        "normal person-time": QUICK | {"model": "normal", "person_time": True},
        "common effect": NORMAL | {"max_tau": 0},
        "bounded beta": QUICK | {"max_tau": 0.5, "statistic": "likelihood_ratio"},
        "all comparators": QUICK | {"comparators": "all", "baseline_risk": 0.02},
    }.items():
        yield name, everything_in(xrrmeta.exact_meta(*COUNTS, **settings))
    yield "pvalue", [xrrmeta.pvalue(*COUNTS, mu=0.75, nu=nu, **NORMAL) for nu in (None, 0.1)]
    yield "read", xrrmeta.read("sheets", per_file=PER_FILE, subgroups=True)
    reading = {key: value for key, value in SCREEN.items() if key not in QUICK}
    yield "read records", xrrmeta.read("records", **reading)
    yield "analyze", [everything_in(result) for result in xrrmeta.analyze("sheets", **REVIEW)]
    [result] = xrrmeta.analyze(
        "sheets/trials.csv", **QUICK, search="grid", leave_one_out=True, cumulative=True
    )
    yield "sensitivity", result.sensitivity
    yield "curve", result.curve.iloc[::9]
    yield "notebook", result._repr_html_().lstrip()[:1]
    for kind in ("bound", "funnel", "region", "leave_one_out", "cumulative"):
        result.save_figure(f"{kind}.svg", kind=kind)
        yield f"{kind} figure", Path(f"{kind}.svg").read_text(encoding="utf-8")[:4]


def commands():
    Path("review.yaml").write_text(json.dumps(REVIEW))
    yield "check", "heparin" in command("check", "sheets", "--config", "review.yaml")
    exported = ["--report", "review", "--export", "docx", "--export", "xlsx", "--cores", "1"]
    command("analyze", "sheets", *flags(REVIEW), *exported)
    yield "report", tables("review")
    yield "workbook", workbook("review/results.xlsx")
    yield "document", "word/document.xml" in zipfile.ZipFile("review/report.docx").namelist()
    printed = command("analyze", "sheets", "--config", "review.yaml", "--format", "json")
    yield "json", json.loads(printed)
    printed = command("analyze", "records", *flags(SCREEN), "--format", "csv", "--figures", "drawn")
    yield "screen", pd.read_csv(io.StringIO(printed))
    yield "figures", present(path.name for path in Path("drawn").glob("*.svg"))
    printed = command("analyze", "records", *flags(SCREEN), "--format", "csv", "--rows", "problems")
    yield "problems", present(pd.read_csv(io.StringIO(printed)))
    command("run", "sheets", "--config", "review.yaml", "--outdir", "review", "--export", "xlsx")
    yield "run", tables("review")["summary"]

    config = SCREEN | {
        "input": "records",
        "outdir": "by-keys",
        "model": "beta",
        "measure": None,
        "max_tau": 0.5,
        "per_file": {},
        "comparators": ["MH"],
        "baseline_risk": None,
        "export": ["xlsx"],
        "simulation": SIMULATION,
    }
    Path("keys.json").write_text(json.dumps(config))
    snakefile = str(Path(xrrmeta.__file__).parents[1] / "Snakefile")
    words = ["--snakefile", snakefile, "--cores", "1", "--configfile", "keys.json"]
    command("all", "simulation", *words, module="snakemake")
    yield "snakemake", tables("by-keys")
    yield "screen's workbook", workbook("by-keys/results.xlsx")
    yield "simulation", pd.read_csv("by-keys/simulation/simulation.csv")
    design = SIMULATION | {"generator": "treated_arm", "step": 0.02}
    command("simulate", "--outdir", "simulated", "--cores", "1", *flags(design))
    yield "simulate", pd.read_csv("simulated/simulation/simulation.csv")
    for name in ("app", "check", "analyze", "run", "simulate"):
        words = command(name, "--help").replace(",", " ").split()
        yield f"flags of {name}", present(w for w in words if w[:2] == "--" and w[-1].isalpha())


def page(address):
    _, host, root, *_ = urlsplit(address)

    def request(method, route, body=None):
        connection = http.client.HTTPConnection(host, timeout=300)
        connection.request(method, root + route, body)
        response = connection.getresponse()
        content = response.read()
        assert response.status == 200, (method, route, content)
        return content

    def ask(method, route, body=None):
        return json.loads(request(method, route, body))

    def finish(kind):
        ask("POST", f"job?kind={kind}")
        while (job := ask("GET", "job"))["running"]:
            time.sleep(0.1)
        assert "error" not in job, job
        return job

    yield "page", [b"<html" in request("GET", ""), bool(request("GET", "app.js"))]
    controls = ask("GET", "controls")
    yield "controls", present(control["name"] for control in controls["controls"])
    yield "roles", present(controls["roles"])
    ask("POST", "example")
    yield "example", ask("GET", "state")["files"]
    ask("DELETE", "files?name=rosiglitazone_mi.csv")
    ask("PUT", "files?name=trials.csv", TRIALS.encode())
    ask("PUT", "settings", json.dumps(QUICK))
    state = ask("GET", "state")
    yield "state", {key: state[key] for key in ("files", "settings")}
    yield "reading", {key: state["reading"][key] for key in ("ready", "count")}
    yield "job", bool(finish("report")["report"])
    yield "page's report", b"<html" in request("GET", "results/report.html")
    yield "page's script", request("GET", "results/report/analyses-0.js")[:8].decode()
    for name in ("summary", "comparators"):
        yield f"page's {name}", pd.read_csv(io.BytesIO(request("GET", f"results/{name}.csv")))
    yield (
        "page's problems",
        present(pd.read_csv(io.BytesIO(request("GET", "results/problems.csv")))),
    )
    for kind in ("word", "excel", "figures", "everything"):
        name = finish(kind)["download"]
        members = zipfile.ZipFile(io.BytesIO(request("GET", "download"))).namelist()
        yield f"{kind} download", [name, present(members if name.endswith(".zip") else [])]
    yield "cancelled", ask("DELETE", "job")["running"]


def app():
    words = [*program("xrrmeta"), "app", "--no-browser", "--port", "0"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield from page(server.stdout.readline().strip())
        finally:
            server.send_signal(signal.SIGTERM)


if __name__ == "__main__":
    warnings.simplefilter("ignore", xrrmeta.InputWarning)
    write_inputs()
    found = plain(dict([*functions(), *commands(), *app()]))
    print(
        "{\n"
        + ",\n".join(f"{json.dumps(key)}: {json.dumps(value)}" for key, value in found.items())
        + "\n}"
    )
