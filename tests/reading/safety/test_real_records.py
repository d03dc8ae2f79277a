"""Real records, from the reference material."""

import json

import pytest

from tests.reading.helpers import problems, read_paths, reasons, refusal
from tests.reading.safety.made_up import ANY_SERIOUS, DEATHS, terms
from tests.support import shared


def totals(table):
    return [len(table), *map(sum, zip(*table, strict=True))]


@pytest.fixture(scope="module")
def expected():
    return json.loads(shared("data/registry/expected.json").read_bytes())


@pytest.fixture(scope="module")
def empagliflozin(expected):
    (reading,) = read_paths(shared(f"data/registry/{expected['input']}"), **expected["settings"])
    return reading


def test_the_expected_totals_are_met(expected, empagliflozin):
    found = {term.lower(): totals(table) for term, table in terms(empagliflozin).items()}
    assert {term: found[term] for term in expected["analyses"]} == expected["analyses"]
    assert "NCT03429543: It has more patients at risk" in reasons(empagliflozin, "warning")


def plain(term):
    return "".join(filter(str.isalnum, term.lower())).replace("ae", "e").replace("oe", "e")


def independent_count(path):
    """A trial's row for each term that it lists, and under None for any other."""
    module = json.loads(path.read_bytes())["resultsSection"]["adverseEventsModule"]
    groups = module["eventGroups"]
    treated = {group["id"] for group in groups if "empa" in group["title"].lower()}
    control = {group["id"] for group in groups if group["title"].lower().startswith("placebo")}

    def row(items, name, *fields):
        return tuple(
            sum(item[field] for item in items if item[name] in side)
            for side in (treated, control)
            for field in fields
        )

    serious = row(groups, "id", "seriousNumAffected", "seriousNumAtRisk")
    rows = {None: (0, serious[1], 0, serious[3]), plain(ANY_SERIOUS): serious}
    rows[plain(DEATHS)] = row(groups, "id", "deathsNumAffected", "deathsNumAtRisk")
    for event in module.get("seriousEvents", []):
        assert plain(event["term"]) not in rows
        rows[plain(event["term"])] = row(event["stats"], "groupId", "numAffected", "numAtRisk")
    return rows


def test_an_independent_count_agrees_on_every_term(empagliflozin):
    trials = list(map(independent_count, sorted(shared("data/registry/empagliflozin").iterdir())))
    counted = {
        term: [rows.get(term, rows[None]) for rows in trials]
        for term in set().union(*trials) - {None}
    }
    assert len(counted) == len(empagliflozin.analyses) > 1000
    assert {plain(term): table for term, table in terms(empagliflozin).items()} == counted


def test_the_suggested_patterns_are_the_expected_ones(expected):
    (reading,) = read_paths(shared("data/registry/empagliflozin"))
    treated, control = expected["settings"].values()
    assert refusal(reading).endswith(f'--treated-arms "{treated}" --control-arms "{control}"')


@pytest.mark.parametrize("adverse_events", ["serious", "all"])
def test_each_mixed_record_is_used_or_reported(adverse_events):
    folder = shared("data/registry/mixed")
    clauses = []
    for trial in read_paths(folder)[0].trials:
        if len(trial.arms) > 1:
            # The first two arms, so that no trial is left out for want of a pattern.
            clauses += [f"{trial.id}:treated={trial.arms[0].title}"]
            clauses += [f"{trial.id}:control={trial.arms[1].title}"]
    (reading,) = read_paths(folder, trial_arms=clauses, adverse_events=adverse_events)
    used = {study.label for analysis in reading.analyses for study in analysis.studies}
    reported = {p.reason.split()[0] for p in reading.problems if p.kind == "left_out"}
    assert sorted([*used, *reported]) == sorted(path.stem for path in folder.iterdir())
    assert len(used) > len(reported)
    assert not problems(reading, "unreadable") + problems(reading, "invalid")
