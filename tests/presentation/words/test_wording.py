"""Sentences, warnings and rounding."""

import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binom

from tests.presentation.findings import analysis_of, found, infarction, renamed
from xrrmeta._common import rounding
from xrrmeta._presentation.pages.agreement import OUTCOMES, outcome
from xrrmeta._presentation.words.methods_paragraph import methods_paragraph
from xrrmeta._presentation.words.sentences import sentences, source
from xrrmeta._statistics.cautions import cautions_of, null_bias, problems_of
from xrrmeta._statistics.totals import risks
from xrrmeta._version import __version__


def told(finding):
    return " ".join(sentences(finding))


def warned(finding):
    return " ".join(problem.reason for problem in problems_of(finding))


def with_interval(finding, **fields):
    interval = replace(finding.interval, **fields)
    absolute = risks(finding.totals, interval.ratios, "rate ratio", False, None)
    finding = replace(finding, interval=interval, risks=absolute, weighted=None)
    return replace(finding, cautions=cautions_of(finding))


def test_the_infarction_data_in_the_files_own_names():
    finding = renamed(infarction(), name="MI", treated_label="Drug", control_label="Placebo")
    text = told(with_interval(finding, ci_low=0.505, ci_high=0.799, pvalue=0.042))
    assert text.startswith(
        "For “MI”, the rate is higher in the “Drug” arm than in the “Placebo” arm: "
        "rate ratio 2.06 (95% CI 1.02 to 3.98, p = 0.042)."
    )
    # 72 of 12,962 controls.
    assert "5.6 events per 1,000 patients observed in the “Placebo” arm" in text
    assert "means 11 in the “Drug” arm: 5.9 more per 1,000 (95% CI 0.11 more to 17 more)" in text
    assert "MH, Peto-F and Peto-R give higher odds; MH-CC and DL give an interval that" in text
    assert "Their odds ratios run from 1.23 to 1.43." in text


@pytest.mark.parametrize(
    ("table", "person_time", "expected"),
    [
        (((2, 100, 0, 100),), False, "no events in the control arm, and 20 per 1,000 patients"),
        (((2, 100, 0, 100),), False, "rate ratio infinite (95% CI"),
        (((5, 43, 14, 43),), False, "674 more, capped at all patients)"),
        (((5, 43, 14, 43),), False, "do not show whether the rate is higher or lower"),
        (((5, 2.5, 14, 2.0),), True, "7,000 events per 1,000 units of follow-up"),
        (((5, 5, 7, 7),), False, "Peto-R and DL cannot be computed"),
        (((0, 5, 0, 7),), False, "No study has an event"),
    ],
)
def test_awkward_results(table, person_time, expected):
    text = told(found(table, person_time=person_time))
    assert expected in text
    assert not any(word in text.lower() for word in ("nan", "no effect", "harm", "benefit"))


@pytest.mark.parametrize(
    ("low", "high", "conclusion"),
    [(0.5, 0.9, "higher"), (0.1, 0.5, "lower"), (0.499, 0.501, "inconclusive")],
)
def test_a_limit_of_one_half_excludes_it(low, high, conclusion):
    finding = with_interval(found(), ci_low=low, ci_high=high)
    assert finding.conclusion == conclusion
    assert ("itself rejected" in told(finding)) == (conclusion != "inconclusive")


def test_each_pair_of_conclusions_has_its_outcome():
    pairs = [("lower", "lower"), ("inconclusive", "higher"), ("higher", "inconclusive")]
    pairs += [("higher", "lower"), ("inconclusive", "inconclusive"), ("lower", None)]
    assert tuple(outcome(*pair) for pair in pairs) == OUTCOMES


def test_warnings_appear_only_where_they_apply():
    assert warned(found()) == ""
    assert "not rare: 22.1%" in warned(found(((5, 43, 14, 43),)))
    assert "not rare" not in warned(found(((5, 43, 14, 43),), person_time=True))
    assert "Only one study" in warned(found(((1, 90, 2, 90), (0, 9, 0, 9))))
    unequal = ((1, 300, 0, 100), (1, 300, 1, 100))
    assert "moment estimate is biased" in warned(found(unequal))
    assert "biased" not in warned(found(unequal, statistic="likelihood_ratio"))
    assert "have a gap" in warned(with_interval(found(), pvalue=0.04, ci_low=0.4))
    for pvalue, near in [(0.054, True), (0.046, True), (0.056, False)]:
        simulated = with_interval(infarction(), pvalue=pvalue, mc_error=0.0025)
        assert ("within Monte Carlo error" in warned(simulated)) == near


@pytest.mark.parametrize(("events", "times"), [(1, (2, 1)), (3, (1, 5)), (4, (3, 3))])
def test_the_stated_bias_is_the_estimators_own(events, times):
    tables = [((y, times[0], events - y, times[1]),) for y in range(events + 1)]
    estimates = [found(table, person_time=True, step=0.25).interval.estimate for table in tables]
    mean = binom.pmf(range(events + 1), events, times[0] / sum(times)) @ estimates
    assert null_bias(analysis_of(tables[0])) == pytest.approx(mean - 0.5, abs=1e-6)


def test_the_methods_paragraph_has_the_settings():
    finding = infarction()
    text = methods_paragraph(finding, finding.interval)
    for part in (
        __version__,
        "Gronsbell 2025",
        "Wald",
        "2,000",
        "seed 230611907",
        "step 0.01",
        "95%",
    ):
        assert part in text
    finding = found(statistic="likelihood_ratio", confidence_level=0.975, person_time=True)
    text = methods_paragraph(finding, finding.interval)
    for part in ("likelihood-ratio", "extension", "97.5%", "enumerating", "follow-up"):
        assert part in text
    assert "Peto" not in text


@given(st.floats(0, 1))
def test_p_is_never_shown_as_zero_or_across_alpha(pvalue):
    shown = float(rounding.pvalue(pvalue, 0.05).removeprefix("< "))
    assert shown > 0
    assert (shown < 0.05) == (pvalue < 0.05)


@pytest.mark.parametrize(
    ("value", "shown"),
    [(0, "0"), (math.inf, "∞"), (1, "1.00"), (1.004, "1.004"), (0.9996, "0.9996"), (2.059, "2.06")],
)
def test_ratios(value, shown):
    assert rounding.ratio(value) == shown


def test_p_near_alpha_keeps_its_side():
    assert [rounding.pvalue(p, 0.05) for p in (0.04996, 0.05, 0.0504)] == [
        "0.04996",
        "0.050",
        "0.0504",
    ]


@pytest.mark.parametrize(
    ("name", "said"),
    [("1.2", "1.2: A vs B"), ("A vs B", "A vs B"), ("A vs B: rash", "A vs B: rash")],
)
def test_the_source_names_a_comparison_once(name, said):
    analysis = replace(infarction().analysis, review="R", analysis=name, comparison="A vs B")
    assert source(analysis) == f"R, analysis {said}"
