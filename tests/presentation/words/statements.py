"""Reads a printed result as a person would, and holds each statement against the result's numbers.

The numbers come from the public tables alone. A sentence that no check here knows is an error, so
no wording can be added or inverted unnoticed.
"""

import math
import re

import pytest

N = r"(−?[\d,]+(?:\.\d+)?(?:e[-+]\d+)?|∞|infinite)"
MEASURE = r"(odds ratio|rate ratio|risk ratio|risk difference)"
CI = rf"{N}% CI {N} to {N}"
P = rf"p ([=<]) {N}"
RESULT = rf"{MEASURE} {N} \({CI}, {P}\)"
QUANTITY = "the (odds are|rate is|risk is)"
TREATED, CONTROL = "the “Drug” arm", "the “Placebo” arm"
CHANGE = rf"(?:{N} (more|fewer)|any number more)"
UNIT = "per 1,000 (?:patients|units of follow-up)"
CHECKS = []


def reads(pattern):
    def register(check):
        CHECKS.append((re.compile(pattern), check))
        return check

    return register


def value(text):
    return math.inf if text in ("∞", "infinite") else float(text.replace(",", "").replace("−", "-"))


def same(text, number):
    """Assert that the text is the number, rounded to the digits that it shows."""
    if "e" in text.replace("infinite", "") or math.isinf(number):
        assert value(text) == pytest.approx(number, rel=0.05)
    else:
        assert abs(value(text) - number) <= 0.51 * 10.0 ** -len(text.partition(".")[2])


def same_p(sign, text, pvalue):
    if sign == "<":
        assert pvalue < value(text)
    else:
        same(text, pvalue)


class Numbers:
    """A result on one measure."""

    def __init__(self, measure, estimate, low, high, pvalue, level, exact=False):
        self.measure, self.pvalue, self.level = measure.replace("_", " "), pvalue, level
        self.estimate, self.low, self.high, self.exact = estimate, low, high, exact

    def side_of(self, point):
        if self.low > point or (self.exact and self.low == point):
            return "higher"
        return "lower" if self.high < point or (self.exact and self.high == point) else None

    @property
    def shows(self):
        return self.side_of(0 if self.measure == "risk difference" else 1)

    def are(self, measure, estimate, level, low, high, sign, pvalue):
        assert (measure, value(level)) == (self.measure, pytest.approx(100 * self.level))
        for text, number in ((estimate, self.estimate), (low, self.low), (high, self.high)):
            same(text, number)
        same_p(sign, pvalue, self.pvalue)


class Reader:
    """Holds what the sentences are about. `everything` has the same data with every comparator."""

    def __init__(self, result, everything, studies, settings):
        self.result, self.studies, self.settings = result, studies, settings
        level = result.confidence_level
        self.alpha = round(1 - level, 12)
        limits = result.ratio, result.ratio_low, result.ratio_high, result.pvalue
        self.exact = Numbers(result.measure, *limits, level, exact=True)
        limits = result.ratio, result.any_low, result.any_high, result.any_pvalue
        self.any = Numbers(result.measure, *limits, level, exact=True)
        self.rows = {row.method: row for row in everything.comparators.itertuples()}
        self.methods = {
            name: Numbers(
                it.measure, it.estimate, it.ci_low, it.ci_high, it.pvalue, it.confidence_level
            )
            for name, it in self.rows.items()
        }
        self.listed = result.comparators.method.tolist()
        primary = self.methods.get(settings.get("primary"))
        self.lead = primary if primary and not math.isnan(primary.estimate) else self.exact
        self.totals = [sum(column) for column in zip(*studies, strict=True)]
        self.differences = None

    def check(self, sentences):
        """Give the names of the checks that the sentences called for."""
        used = []
        for sentence in sentences:
            found = [(check, pattern.fullmatch(sentence)) for pattern, check in CHECKS]
            found = [(check, match) for check, match in found if match]
            assert len(found) == 1, f"{len(found)} checks know: {sentence}"
            [(check, match)] = found
            try:
                check(self, *match.groups())
            except AssertionError as error:
                raise AssertionError(f"False: {sentence}") from error
            used.append(check.__name__)
        return used


def _about(it, opening):
    return it.exact if opening.startswith("By the exact") else it.lead


def _bound(it, numbers, bound, none, rejected):
    given = it.settings.get("max_tau")
    limit = 2 if it.result.model == "normal" else math.pi / math.sqrt(3)
    is_bounded = numbers.exact and given is not None and given < limit
    assert bool(bound or none) == is_bounded
    assert not is_bounded or (value(bound) if bound else 0) == given
    assert bool(rejected) == (is_bounded and it.result.tau_low >= given and it.result.tau_low > 0)


OPENING = "(For “Stroke”, |By the exact random-effects analysis, )"
BOUND = (
    rf"(?:, assuming (?:that the heterogeneity τ is at most {N}|(no) heterogeneity \(τ = 0\)))?"
    "(, but the data reject that bound, so this interval is too narrow)?"
)


@reads(
    rf"{OPENING}{QUANTITY} (higher|lower) in {TREATED} than in {CONTROL}: {RESULT}"
    rf"(, where the limit of 1 is itself rejected)?{BOUND}\."
)
def difference(it, opening, quantity, way, *rest):
    numbers = _about(it, opening)
    numbers.are(*rest[:7])
    assert (way, quantity.split()[0]) == (numbers.shows, numbers.measure.split()[0])
    assert bool(rest[7]) == (numbers.exact and 1 in (numbers.low, numbers.high))
    _bound(it, numbers, *rest[8:])


@reads(
    rf"{OPENING}the data do not show whether {QUANTITY} higher or lower in {TREATED} than in "
    rf"{CONTROL}: {RESULT}{BOUND}\."
)
def no_difference_shown(it, opening, quantity, *rest):
    numbers = _about(it, opening)
    numbers.are(*rest[:7])
    assert (None, quantity.split()[0]) == (numbers.shows, numbers.measure.split()[0])
    _bound(it, numbers, *rest[7:])


@reads(r"This is by (.*)\.")
def primary_method(it, description):
    name = it.settings["primary"]
    assert ("Mantel" in description, "REML" in description) == ("MH" in name, "REML" in name)


@reads(r"That estimate weighs every study alike, however few events it has\.")
def equal_weights(it):
    assert it.result.statistic == "wald"
    assert math.isnan(it.result.risk_difference)


@reads(
    rf"With Mantel-Haenszel weights, the rate ratio is {N} \({CI}, assuming no heterogeneity\)\."
)
def weighted(it, estimate, _, low, high):
    above = sum(a * n2 / (n1 + n2) for a, n1, c, n2 in it.studies)
    same(estimate, above / sum(c * n1 / (n1 + n2) for a, n1, c, n2 in it.studies))
    assert value(low) <= value(estimate) <= value(high)


@reads(
    r"This assumes typical heterogeneity, which means that the effect varies between studies about "
    r"as much as in other meta-analyses\. If it varies much more, the interval is too narrow\."
)
def typical(it):
    assert it.result.tau_prior == "typical"


@reads(
    rf"This assumes the heterogeneity that was stated, τ ~ Half-normal\({N}\)\. If the effect "
    r"varies much more between studies, the interval is too narrow\."
)
def stated_prior(it, scale):
    assert it.result.tau_prior == f"halfnormal:{scale}"


@reads(r"The conclusion is the same with one common effect, and with any heterogeneity\.")
def same_under_all(it):
    assert it.methods["Exact-CE"].shows == it.exact.shows == it.any.shows


@reads(r"The conclusion depends on that assumption: (.*)\.")
def depends(it, clauses):
    lines = {
        "if the effect is the same in every study": it.methods["Exact-CE"].shows,
        "if the studies may differ by any amount": it.any.shows,
    }
    told = dict(clause.split(", ") for clause in clauses.split("; and "))
    assert told.keys() == {name for name, shows in lines.items() if shows != it.exact.shows}
    for name, claim in told.items():
        shown = rf"{QUANTITY} {lines[name]} in {TREATED}"
        assert re.fullmatch(shown if lines[name] else "no difference is shown", claim)


@reads(
    rf"If the effect is the same in every study, {QUANTITY} (higher|lower) in {TREATED}: {RESULT}, "
    r"by the exact common-effect test\."
)
def common_effect(it, _, way, *result):
    it.methods["Exact-CE"].are(*result)
    assert (way, None) == (it.methods["Exact-CE"].shows, it.exact.shows)


@reads(
    rf"That {MEASURE} is the estimate for a typical study, and not for one effect common to all, "
    rf"for which the exact test gives: {RESULT}\."
)
def not_the_common_effect(it, measure, *result):
    it.methods["Exact-CE"].are(*result)
    assert (measure, it.result.max_tau) == (it.exact.measure, 0)


@reads(r"A ratio of 1 is rejected at any heterogeneity within the model\.")
def never_tips(it):
    assert it.exact.shows
    assert it.result.tipping_tau == math.inf


@reads(r"That is a statement about the typical study, and not about every study or setting\.")
def typical_study(it):
    assert it.exact.shows


@reads(rf"A ratio of 1 is rejected unless the studies' {MEASURE}s differ by τ = {N} or more\.")
def holds_until(it, _, tau):
    assert it.exact.shows
    same(tau, it.result.tipping_tau)


@reads(
    rf"A ratio of 1 would be rejected if the studies' {MEASURE}s were known to differ by less than "
    rf"τ = {N}\."
)
def would_hold_until(it, _, tau):
    assert not it.exact.shows
    same(tau, it.result.tipping_tau)


@reads(
    rf"At that τ, 95% of studies lie within a factor of {N} of the typical ratio, and "
    rf"(under|about|over) {N}% of Cochrane's meta-analyses vary more\."
)
def size_of_tau(it, factor, how, percent):
    tau = it.result.tipping_tau
    same(factor, math.exp(1.959964 * tau))
    more = 50 * math.erfc((2 * math.log(tau) + 2.56) / 1.74 / math.sqrt(2))
    assert {"under": more < 1, "over": more > 99, "about": abs(more - value(percent)) < 0.51}[how]


def _margin(it, measure, margin):
    numbers = it.exact if it.lead.measure == "risk difference" else it.lead
    assert (measure, value(margin)) == (numbers.measure, it.settings["margin"])
    return numbers.side_of(value(margin))


@reads(
    rf"An? {MEASURE} of {N} or (more|less) \(the margin\) is ruled out, since the (?:exact )?{N}% "
    r"CI lies wholly (below|above) it\."
)
def margin_ruled_out(it, measure, margin, beyond, _, side):
    expected = ("lower", "more", "below") if value(margin) > 1 else ("higher", "less", "above")
    assert (_margin(it, measure, margin), beyond, side) == expected


@reads(
    rf"An? {MEASURE} of {N} or (more|less) \(the margin\) is not ruled out, since the (?:exact )?"
    rf"{N}% CI includes it\."
)
def margin_open(it, measure, margin, beyond, _):
    assert (_margin(it, measure, margin), beyond == "more") == (None, value(margin) > 1)


@reads(rf"The {MEASURE} is (above|below) the margin of {N}, as is all of the (?:exact )?{N}% CI\.")
def beyond_margin(it, measure, side, margin, _):
    expected = ("higher", "above") if value(margin) > 1 else ("lower", "below")
    assert (_margin(it, measure, margin), side) == expected


def _treated_risk(it, baseline, effect):
    if it.lead.measure == "risk difference":
        return baseline + effect
    if it.lead.measure == "odds ratio":
        return 1 if math.isinf(effect) else baseline * effect / (1 - baseline + baseline * effect)
    return baseline * effect if it.settings.get("person_time") else min(baseline * effect, 1)


def _same_change(text, way, difference):
    if text is None:
        assert difference == math.inf
    else:
        same(text, abs(difference))
        assert abs(difference) < 1e-6 or (way == "more") == (difference > 0)


@reads(
    rf"At the {N} events {UNIT} (observed|assumed) in {CONTROL}, that {MEASURE} means {N} in "
    rf"{TREATED}: {CHANGE} per 1,000 \({N}% CI {CHANGE} to {CHANGE}(, capped at all patients)?\)\."
)
def absolute_effect(it, shown, source, measure, treated, *rest):
    baseline = it.settings.get("baseline_risk") or it.totals[2] / it.totals[3]
    assert (source == "assumed", measure) == ("baseline_risk" in it.settings, it.lead.measure)
    same(shown, 1000 * baseline)
    effects = it.lead.estimate, it.lead.low, it.lead.high
    risks = [_treated_risk(it, baseline, effect) for effect in effects]
    same(treated, 1000 * max(risks[0], 0))
    it.differences = [1000 * (risk - baseline) for risk in risks]
    for change, expected in zip((rest[:2], rest[3:5], rest[5:7]), it.differences, strict=True):
        _same_change(*change, expected)


def _needed(it, way):
    assert way == {"higher": "more", "lower": "fewer"}[it.lead.shows]
    estimate, *limits = (1000 / abs(d) if abs(d) > 1e-9 else math.inf for d in it.differences)
    return estimate, *sorted(limits)


@reads(rf"The number needed to treat for one (more|fewer) event is {N} \({N} to {N}\)\.")
def number_needed(it, way, *shown):
    for text, needed in zip(shown, _needed(it, way), strict=True):
        assert value(text) == needed == math.inf or needed - 1e-6 <= value(text) < needed + 1


@reads(rf"That is one (more|fewer) event for every {N} units of follow-up \({N} to {N}\)\.")
def time_needed(it, way, *shown):
    for text, needed in zip(shown, _needed(it, way), strict=True):
        same(text, needed)


@reads(rf"There were no events in {CONTROL}, and {N} {UNIT} in {TREATED}\.")
def no_control_events(it, treated):
    assert it.totals[2] == 0
    same(treated, 1000 * it.totals[0] / it.totals[1])


@reads(rf"Over all studies there were {N} events {UNIT} in {TREATED}, and {N} in {CONTROL}\.")
def observed_risks(it, treated, control):
    same(treated, 1000 * it.totals[0] / it.totals[1])
    same(control, 1000 * it.totals[2] / it.totals[3])


@reads(r"No absolute effect is derived from an estimate that weighs the studies alike\.")
def no_absolute_effect(it):
    assert it.lead.exact
    assert it.result.statistic == "wald"


@reads(
    rf"In a new study the {MEASURE} could be from {N} to {N} \(exact {N}% prediction interval"
    r"(, which allows for any heterogeneity)?\)\."
)
def new_study(it, measure, low, high, _, allowing):
    same(low, it.result.prediction_low)
    same(high, it.result.prediction_high)
    assert (measure, bool(allowing)) == (it.exact.measure, bool(it.result.tau_prior))


@reads(
    rf"The subgroups (differ|are not shown to differ) \({P}, (exact test|Q test, [^;)]+)"
    rf"(?:; {P}, exact test)?\)(?:, but by the exact test they (differ|are not shown to differ) "
    rf"\({P}\))?\."
)
def subgroups(it, verdict, sign, text, test, *exact):
    name = test.removeprefix("Q test, ")
    pvalue = it.rows[name].subgroup_pvalue if name != test else it.result.subgroup_pvalue
    tests = [(verdict, sign, text, pvalue)]
    tests += [(verdict, *exact[:2], it.result.subgroup_pvalue)] if exact[0] else []
    tests += [(*exact[2:], it.result.subgroup_pvalue)] if exact[2] else []
    for claim, *shown, pvalue in tests:
        same_p(*shown, pvalue)
        assert (claim == "differ") == (pvalue < it.alpha)


@reads(rf"By the review's own method, the {MEASURE} is {N} \({CI}, {P}\)\.")
def published(it, *result):
    it.methods["As published"].are(*result)


@reads(
    r"That shows (?:a )?(higher|lower) \w+(, and the exact analysis points the same way|"
    r", which the exact analysis neither confirms nor disproves|"
    r", and the exact analysis shows the opposite)\."
)
def published_difference(it, way, against):
    assert way == it.methods["As published"].shows
    word = {way: "same way", None: "neither"}.get(it.exact.shows, "opposite")
    assert word in against


@reads(
    r"(Neither that nor the exact analysis shows a difference|That does not show a difference, "
    r"while the exact analysis does)\."
)
def published_without_difference(it, claim):
    assert not it.methods["As published"].shows
    assert claim.startswith("Neither") == (not it.exact.shows)


def _others(it):
    apart = {"As published", it.settings.get("primary") if it.lead is not it.exact else None}
    apart |= {"Exact-CE"} if it.result.tau_prior else set()
    names = [name for name in it.listed if name not in apart]
    return {name: it.methods[name] for name in names if not math.isnan(it.methods[name].estimate)}


@reads(rf"For comparison, the {MEASURE} by .* is {N} \({CI}, {P}\)\.")
def one_comparator(it, *result):
    [numbers] = _others(it).values()
    numbers.are(*result)


@reads(r"Of the classical methods in the table, (.*)\.")
def comparators(it, clauses):
    told = {}
    for clause in clauses.split("; "):
        names, claim = re.fullmatch("(.*) gives? (.*)", clause).groups()
        way = re.search("higher|lower|includes", claim)[0].replace("includes", "") or None
        told |= dict.fromkeys(re.split(", | and ", names), way)
    assert told == {name: numbers.shows for name, numbers in _others(it).items()}


@reads(rf"Their (?:\w+ )?ratios (?:run from {N} to|are all) {N}\.")
def range_of_estimates(it, low, high):
    ratios = [one.estimate for one in _others(it).values() if one.measure != "risk difference"]
    same(low or high, min(ratios))
    same(high, max(ratios))


@reads(r"(?!The review)(.*) cannot be computed\.")
def not_computed(it, names):
    assert all(math.isnan(it.methods[name].estimate) for name in re.split(", | and ", names))


@reads(rf"No study has an event in either arm, so the {MEASURE} cannot be estimated\.")
def no_events(it, _):
    assert it.totals[0] == it.totals[2] == 0


def _upper_bounds(it):
    if it.settings.get("person_time"):
        return [-1000 * math.log(it.alpha / 2) / time for time in it.totals[1::2]]
    return [1000 * (1 - (it.alpha / 2) ** (1 / patients)) for patients in it.totals[1::2]]


@reads(
    rf"That does not show that the arms are alike: the (?:risk|rate) could be up to {N} {UNIT} in "
    rf"{TREATED}, and up to {N} in {CONTROL} \(upper limits of {N}% CIs\)\."
)
def upper_bounds(it, treated, control, _):
    for text, bound in zip((treated, control), _upper_bounds(it), strict=True):
        same(text, bound)


@reads(rf"So {TREATED} could have from {N} fewer to {N} more events per 1,000\.")
def bounded_difference(it, fewer, more):
    treated, control = _upper_bounds(it)
    same(fewer, control)
    same(more, treated)
    limits = it.result.risk_difference_low, it.result.risk_difference_high
    assert limits == pytest.approx((-control / 1000, treated / 1000))


@reads(r"That range is wide because the data set no upper limit on the heterogeneity\.")
def unlimited_heterogeneity(it):
    assert it.result.tau_high == 2
