"""Every printed sentence and table follows from the numbers, over random tables and settings."""

import math
import re
from functools import cache

import numpy as np
import pytest

from tests.presentation.words.statements import CHECKS, Reader, same, same_p
from xrrmeta._presentation.words.findings_table import outcome
from xrrmeta._presentation.words.rounded_tables import tables_of
from xrrmeta._presentation.words.sentences import sentences
from xrrmeta._records import Analysis, Published, Study
from xrrmeta._result import Result
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.finding import find
from xrrmeta._statistics.questions import from_memory

METHODS = (
    {},
    {"max_tau": 0},
    {"statistic": "likelihood_ratio", "max_tau": 0.3},
    {"model": "normal"},
    {"model": "normal", "max_tau": 0},
    {"model": "normal", "max_tau": 5},
    {"preset": "review"},
    {"preset": "review"},
    {"preset": "review", "tau_prior": "halfnormal:0.5"},
)
EXTRAS = {
    "confidence_level": (0.8, 0.9),
    "primary": ("MH-RR", "MH-RD", "REML-HK", "MH"),
    "margin": (0.5, 0.8, 1.3, 4),
    "baseline_risk": (0.02,),
}
# Tables that call for the rarer sentences.
CHOSEN = (
    ([(0, 50, 0, 60), (0, 90, 0, 70)], {}),
    ([(0, 50, 0, 60)], {"person_time": True, "confidence_level": 0.9}),
    ([(4, 50, 0, 60)], {"comparators": ["MH"]}),
    ([(9, 200, 1, 200)] * 5, {"person_time": True, "margin": 1.3}),
    ([(12, 200, 3, 200)] * 2, {"max_tau": 0.2, "margin": 0.8}),
    ([(12, 200, 2, 200), (9, 150, 3, 150)], {"model": "normal"}),
    (
        [(40, 4000, 110, 4000), (12, 300, 4, 300), (9, 250, 5, 250)],
        {"model": "normal", "max_tau": 0},
    ),
    ([(20, 90, 2, 90)] * 3 + [(2, 90, 20, 90)] * 3, {"model": "normal"}),
)
CASES = range(len(CHOSEN) + 45)


def drawn(seed):
    random = np.random.default_rng(seed)
    sizes = random.integers(20, 200, (random.choice([1, 2, 4, 6]), 2))
    ratios = np.exp(random.choice([-1.5, 0, 1.5]) + random.normal(0, 0.5, len(sizes)))
    risks = random.choice([0.01, 0.04]) * np.column_stack([ratios**0.5, ratios**-0.5])
    events = random.binomial(sizes, risks)
    settings = dict(METHODS[seed % len(METHODS)])
    for name, choices in EXTRAS.items():
        if random.random() < 0.3:
            settings[name] = choices[random.integers(len(choices))]
    return np.column_stack(
        [events[:, 0], sizes[:, 0], events[:, 1], sizes[:, 1]]
    ).tolist(), settings


@cache
def case(number):
    """A finding, and a reader that has its numbers."""
    table, settings = CHOSEN[number] if number < len(CHOSEN) else drawn(number)
    halves = ["AB"[2 * at >= len(table)] for at in range(len(table))]
    studies = tuple(Study(f"T{at}", *row, subgroup=halves[at]) for at, row in enumerate(table))
    time = settings.get("person_time", False)
    about = {"name": "Stroke", "treated_label": "Drug", "control_label": "Placebo"}
    about |= {
        "person_time": time,
        "published": Published("risk ratio", "MH") if number % 3 else None,
    }
    family = [Analysis("review", "1", studies, **about)]
    for name in "AB" if len(table) > 3 else "":
        members = tuple(study for study in studies if study.subgroup == name)
        family.append(Analysis("review", "1", members, subgroup=name, **about))
    answers, quick = from_memory(), {"step": 0.01, "replicates": 500, "nu_points": 5}
    finding, everything = (
        next(find([family], AnalysisSettings(**quick | settings | more), answers, drawn=False))
        for more in ({}, {"comparators": ["all"]})
    )
    return finding, Reader(Result(finding), Result(everything), table, settings)


@pytest.mark.parametrize("number", CASES)
def test_each_sentence_is_true(number):
    finding, reader = case(number)
    used = reader.check(sentences(finding))
    if finding.status == "ok":
        assert used[0] in ("difference", "no_difference_shown")
        assert ("typical" in used or "stated_prior" in used) == bool(reader.result.tau_prior)
        common = reader.methods["Exact-CE"]
        if common.shows and common.pvalue < reader.alpha and not reader.exact.shows:
            assert {"common_effect", "not_the_common_effect", "depends"} & set(used)


def test_the_cases_call_for_every_kind_of_sentence():
    used = {
        name for finding, reader in map(case, CASES) for name in reader.check(sentences(finding))
    }
    assert used == {check.__name__ for _, check in CHECKS}


OPPOSITES = [
    ("higher", "lower"),
    ("more", "fewer"),
    ("is ruled out", "is not ruled out"),
    ("subgroups differ", "subgroups are not shown to differ"),
    ("above", "below"),
    ("“Drug”", "“Placebo”"),
    (
        "and the exact analysis points the same way",
        "which the exact analysis neither confirms nor disproves",
    ),
    ("the effect is the same in every study", "the studies may differ by any amount"),
    (
        "Neither that nor the exact analysis shows a difference",
        "That does not show a difference, while the exact analysis does",
    ),
]


@pytest.mark.parametrize(("one", "other"), OPPOSITES + [pair[::-1] for pair in OPPOSITES])
def test_an_inverted_verdict_is_noticed(one, other):
    inverted = 0
    for finding, reader in map(case, CASES):
        told = sentences(finding)
        for at, sentence in enumerate(told):
            # "0 more" is as true as "0 fewer".
            changed = re.sub(rf"(?<!\b0 )(?<!\w){one}(?!\w)", other, sentence, count=1)
            if changed != sentence:
                inverted += 1
                with pytest.raises(AssertionError):
                    reader.check([*told[:at], changed])
    assert inverted


def check_cells(cells, numbers):
    estimate, limits, pvalue = cells
    for text, number in zip((estimate, *limits.split(" to ")), numbers[:3], strict=True):
        same(text, number)
    same_p(pvalue[0], pvalue.lstrip("< "), numbers[3])


def four(it):
    return it.estimate, it.low, it.high, it.pvalue


@pytest.mark.parametrize("number", CASES)
def test_each_table_has_the_numbers_that_its_rows_name(number):
    finding, reader = case(number)
    result, tables = reader.result, tables_of(finding)
    lines = {"One common": reader.methods.get("Exact-CE"), "Any": reader.any}
    leading = []
    for table in tables.values():
        for (label, *cells), reason, _, leads, _ in table.lines:
            if table.header[0] == "Assuming":
                numbers = lines.get(label.rpartition(" ")[0], reader.exact)
                check_cells(cells, four(numbers))
            elif table.header[0] == "Method" and not reason:
                numbers = reader.methods.get(label, reader.exact)
                assert cells[0] == numbers.measure
                # A review's file sets its own level, which is then stated.
                assert cells[2].endswith(" (95%)") == (numbers.level != result.confidence_level)
                check_cells([cells[1], cells[2].removesuffix(" (95%)"), cells[3]], four(numbers))
                assert numbers.exact or f"{label}: " in table.notes[0]
            elif table.header[0] == "About":
                method = cells[0].partition(",")[0]
                check_heterogeneity(label, cells[1:], reader.rows.get(method, result))
            leading += [numbers] if leads else []
    assert leading == [reader.lead] * bool(tables)
    if tables:
        effect = re.fullmatch(r"(\w+ \w+) (\S+) \((\S+) to (\S+)\)", outcome(finding).line.cells[1])
        assert effect[1].lower() == reader.lead.measure
        for text, value in zip(effect.groups()[1:], four(reader.lead), strict=False):
            same(text, value)
        assert ("Caution: " in outcome(finding).line.remark) == bool(result.warnings)


def check_heterogeneity(about, cells, row):
    estimate, limits, pvalue = cells
    if about == "A new study":
        low, high = limits.split(" to ")
        same(low, row.prediction_low)
        same(high, row.prediction_high)
    elif about == "Test of subgroup differences":
        same_p(pvalue[0], pvalue.lstrip("< "), row.subgroup_pvalue)
    elif isinstance(row, Result):
        same(estimate, row.tau)
        same(limits.split()[0], row.tau_low)
        assert limits.endswith("or more") == (row.tau_high == 2)
    else:
        same(estimate, math.sqrt(row.tau2))
        assert (limits == "empty") == (row.tau2_high == 0)
