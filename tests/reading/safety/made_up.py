"""Made-up registry records and ADaM studies, and short views of what they give."""

import json

import pandas as pd
import pyreadstat

from tests.reading.helpers import read_paths

ARMS = {"treated_arms": "drug*", "control_arms": "placebo*"}
ANY_SERIOUS, DEATHS = "Any serious adverse event", "All-cause deaths"
WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "parquet": lambda frame, path: frame.to_parquet(path),
    "xpt": lambda frame, path: pyreadstat.write_xport(frame, path, file_format_version=5),
}


def record(
    name="NCT00000001", arms=None, serious=None, other=None, threshold="0", enrolled=None, **design
):
    """A table maps each term to the arms' counts, or lists such pairs. A count may be (x, n)."""
    arms = {"Drug": 100, "Placebo": 90} if arms is None else arms
    groups = [
        {"id": f"EG{i:03}", "title": title, "deathsNumAffected": i, "deathsNumAtRisk": size}
        for i, (title, size) in enumerate(arms.items())
    ]
    module = {"frequencyThreshold": threshold, "eventGroups": groups}
    serious = {"Sepsis": [1] * len(arms)} if serious is None else serious
    for kind, table in (("serious", serious), ("other", other or {})):
        events = module[f"{kind}Events"] = [
            {"term": term, "organSystem": "General", "stats": list(_stats(groups, counts))}
            for term, counts in (table.items() if isinstance(table, dict) else table)
        ]
        for i, group in enumerate(groups):
            affected = max((event["stats"][i]["numAffected"] for event in events), default=0)
            group |= {f"{kind}NumAffected": affected, f"{kind}NumAtRisk": arms[group["title"]]}
    return {
        "protocolSection": {
            "identificationModule": {"nctId": name},
            "designModule": {
                "designInfo": {"allocation": "RANDOMIZED", **design},
                "enrollmentInfo": {"count": enrolled or sum(arms.values())},
            },
        },
        "resultsSection": {"adverseEventsModule": module},
    }


def _stats(groups, counts):
    for group, count in zip(groups, counts, strict=True):
        affected, at_risk = count if isinstance(count, tuple) else (count, group["deathsNumAtRisk"])
        yield {"groupId": group["id"], "numAffected": affected, "numAtRisk": at_risk}


def events_module(content):
    return content["resultsSection"]["adverseEventsModule"]


def screen(folder, *contents, **settings):
    """Saves each content as a file of JSON, and reads the folder as one review."""
    for number, content in enumerate(contents):
        (folder / f"{number}.json").write_text(json.dumps(content))
    (reading,) = read_paths(folder, **ARMS | settings)
    return reading


def terms(reading):
    return {analysis.analysis: analysis.table for analysis in reading.analyses}


def sides(reading):
    return {arm.title: arm.side for trial in reading.trials for arm in trial.arms}


def adsl(study="S1"):
    rows = [
        ("1", "Y", "Drug", "", "2020-01-01", "2020-12-30"),
        ("2", "Y", "Drug", "Y", "2020-01-01", "2020-01-10"),
        ("3", "Y", "Drug", "", "2020-03-01", "2020-03-01"),
        ("4", "Y", "Placebo", "", "2020-01-01", "2020-04-09"),
        ("5", "Y", "Placebo", "", "2020-01-01", "2020-02-19"),
        ("6", "N", "Drug", "Y", "", ""),
    ]
    names = ["USUBJID", "SAFFL", "TRT01A", "DTHFL", "TRTSDT", "TRTEDT"]
    return pd.DataFrame(rows, columns=names).assign(STUDYID=study)


def adae(study="S1"):
    rows = [
        ("1", "Sepsis", "Y", "Y"),
        ("1", "SEPSIS", "Y", "Y"),
        ("1", "Sepsis", "N", "Y"),
        ("2", "Sepsis", "N", "Y"),
        ("3", "Sepsis", "Y", ""),
        ("4", "Rash", "N", "Y"),
        ("5", "Sepsis", "Y", "Y"),
        ("6", "Sepsis", "Y", "Y"),
    ]
    names = ["USUBJID", "AEDECOD", "AESER", "TRTEMFL"]
    return pd.DataFrame(rows, columns=names).assign(STUDYID=study, AEBODSYS="General")


def save(folder, form="csv", **frames):
    for name, frame in ({"adsl": adsl(), "adae": adae()} | frames).items():
        if frame is not None:
            WRITERS[form](frame, folder / f"{name}.{form}")
    return folder
