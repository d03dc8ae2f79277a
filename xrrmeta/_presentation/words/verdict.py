"""What the leading result shows, and what it assumes."""

from xrrmeta._common import rounding
from xrrmeta._findings import Finding
from xrrmeta._methods.priors import TYPICAL
from xrrmeta._presentation.words import heterogeneity, lead, measures
from xrrmeta._presentation.words.arms import arms_of, quantity_is, quoted
from xrrmeta._presentation.words.lead import Shown


def primary_paragraph(finding: Finding) -> list[str]:
    """State the classical result that `primary` puts first, if it does."""
    if not finding.primary:
        return []
    shown = lead.lead_of(finding)
    method = finding.primary.comparator
    whose = "the review's own method, " if method.is_published else ""
    return [
        f"{_about(finding, _verdict(finding, shown))}.",
        f"This is by {whose}{method.description}.",
    ]


def exact_paragraph(finding: Finding) -> list[str]:
    """State the exact result with its assumption, and whatever qualifies it."""
    verdict = _verdict(finding, lead.exact_of(finding)) + _bound(finding)
    opening = (
        f"By the exact random-effects analysis, {verdict}"
        if finding.primary
        else _about(finding, verdict)
    )
    said = [f"{opening}.", *_weights(finding)]
    if finding.settings.prior:
        return [*said, _prior(finding), _dependence(finding)]
    return [*said, *heterogeneity.tipping_point(finding), *_common_effect(finding)]


def margin_sentence(finding: Finding) -> list[str]:
    """Say whether the leading ratio's interval rules out the margin, and ratios beyond it."""
    if not (margin := finding.margin):
        return []
    shown = lead.lead_of(finding)
    shown = shown if shown.is_ratio else lead.exact_of(finding)
    _, low, high = shown.numbers
    # An exact limit is itself a rejected value.
    under, over = (
        (high < margin.ratio, low > margin.ratio)
        if shown.comparator
        else (high <= margin.ratio, low >= margin.ratio)
    )
    upwards = margin.ratio > 1
    ratio = f"{'An' if shown.measure[0] == 'o' else 'A'} {shown.measure} of {margin.ratio:g}"
    interval = f"the {'exact ' * (finding.primary is not None and not shown.comparator)}"
    interval += f"{rounding.level(shown.level)} CI"
    claim = f"{ratio} or {'more' if upwards else 'less'} (the margin) is"
    if under or over:
        side = "below" if under else "above"
        if under != upwards:
            beyond = f"The {shown.measure} is {side} the margin of {margin.ratio:g}"
            return [f"{beyond}, as is all of {interval}."]
        return [f"{claim} ruled out, since {interval} lies wholly {side} it."]
    return [f"{claim} not ruled out, since {interval} includes it."]


def _about(finding: Finding, verdict: str) -> str:
    name = finding.analysis.name
    return f"For {quoted(name)}, {verdict}" if name else verdict[0].upper() + verdict[1:]


def _verdict(finding: Finding, shown: Shown) -> str:
    treated, control = arms_of(finding.analysis)
    result = f"{shown.measure} {shown.estimate.replace('∞', 'infinite')} ({shown.interval})"
    if shown.conclusion == "inconclusive":
        return (
            f"the data do not show whether {quantity_is(shown.measure)} higher or lower in "
            f"{treated} than in {control}: {result}"
        )
    at_limit = ", where the limit of 1 is itself rejected" if 1 in shown.numbers[1:] else ""
    return (
        f"{quantity_is(shown.measure)} {shown.conclusion} in {treated} than in {control}: "
        f"{result}{at_limit if shown.is_ratio else ''}"
    )


def _bound(finding: Finding) -> str:
    """Quote a bound that the user chose, since it is an assumption."""
    if not finding.is_bounded:
        return ""
    found = finding.heterogeneity
    assumed = (
        f", assuming that the heterogeneity τ is at most {found.max_tau:g}"
        if found.max_tau
        else ", assuming no heterogeneity (τ = 0)"
    )
    if finding.bound_rejected:
        return f"{assumed}, but the data reject that bound, so this interval is too narrow"
    return assumed


def _weights(finding: Finding) -> list[str]:
    if not (weighted := finding.weighted):
        return []
    shown = lead.classical(weighted, finding)
    return [
        "That estimate weighs every study alike, however few events it has.",
        f"With Mantel-Haenszel weights, the rate ratio is {shown.estimate} "
        f"({rounding.level(shown.level)} CI {shown.limits}, assuming no heterogeneity).",
    ]


def _prior(finding: Finding) -> str:
    prior = finding.settings.prior
    assert prior
    if prior == TYPICAL:
        return (
            "This assumes typical heterogeneity, which means that the effect varies between "
            "studies about as much as in other meta-analyses. If it varies much more, the "
            "interval is too narrow."
        )
    return (
        f"This assumes the heterogeneity that was stated, {prior.description}. If the effect "
        "varies much more between studies, the interval is too narrow."
    )


def _dependence(finding: Finding) -> str:
    """Say in one sentence whether the other two assumptions lead to the same conclusion."""
    common, typical, widest = lead.three_lines(finding)
    treated, _ = arms_of(finding.analysis)
    if common.conclusion == typical.conclusion == widest.conclusion:
        return "The conclusion is the same with one common effect, and with any heterogeneity."
    clauses = [
        f"{supposing}, no difference is shown"
        if other.conclusion == "inconclusive"
        else f"{supposing}, {quantity_is(other.measure)} {other.conclusion} in {treated}"
        for supposing, other in (
            ("if the effect is the same in every study", common),
            ("if the studies may differ by any amount", widest),
        )
        if other.conclusion != typical.conclusion
    ]
    return f"The conclusion depends on that assumption: {'; and '.join(clauses)}."


def _common_effect(finding: Finding) -> list[str]:
    """Give the common-effect test, where it shows more or the result could be taken for it."""
    if not finding.common_effect:
        return []
    shown = lead.classical(finding.common_effect, finding)
    treated, _ = arms_of(finding.analysis)
    result = f"{shown.measure} {shown.estimate} ({shown.interval})"
    if finding.settings.max_tau == 0:
        return [
            f"That {measures.measure_name(finding)} is the estimate for a typical study, and not "
            f"for one effect common to all, for which the exact test gives: {result}."
        ]
    return [
        f"If the effect is the same in every study, {quantity_is(shown.measure)} "
        f"{shown.conclusion} in {treated}: {result}, by the exact common-effect test."
    ]
