"""What the published analysis and the other classical methods show, beside the exact one."""

from xrrmeta._common.text import listed
from xrrmeta._findings import Finding
from xrrmeta._presentation.words import lead, measures
from xrrmeta._presentation.words.arms import direction
from xrrmeta._presentation.words.lead import Shown


def as_published(finding: Finding) -> list[str]:
    """Give the review's own result unless it leads, and say how its conclusion compares."""
    published = measures.published(finding)
    if not published or (finding.primary and finding.primary.comparator.is_published):
        return []
    if not published.conclusion:
        return [f"The review's own analysis cannot be computed. {published.reason}"]
    shown = lead.classical(published, finding)
    found = shown.conclusion != "inconclusive" and direction(shown.measure, shown.conclusion)
    if shown.conclusion == finding.conclusion:
        verdict = (
            f"That shows {found}, and the exact analysis points the same way"
            if found
            else "Neither that nor the exact analysis shows a difference"
        )
    elif not found:
        verdict = "That does not show a difference, while the exact analysis does"
    elif finding.conclusion == "inconclusive":
        verdict = f"That shows {found}, which the exact analysis neither confirms nor disproves"
    else:
        verdict = f"That shows {found}, and the exact analysis shows the opposite"
    return [
        f"By the review's own method, the {shown.measure} is {shown.estimate} ({shown.interval}).",
        f"{verdict}.",
    ]


def other_methods(finding: Finding) -> list[str]:
    """Say what the remaining classical methods show, and how far their estimates range."""
    first = finding.primary and finding.primary.comparator.method
    others = [
        it for it in lead.other_comparators(finding) if not it.is_published and it.method != first
    ]
    computed = [lead.classical(it, finding) for it in others if it.conclusion]
    if not computed:
        return [f"{listed([it.method for it in others])} cannot be computed."] if others else []
    if len(computed) == 1 and (method := computed[0].comparator):
        [shown] = computed
        return [
            f"For comparison, the {shown.measure} by {method.description} is {shown.estimate} "
            f"({shown.interval})."
        ]
    groups: dict[str, list[str]] = {}
    for shown in computed:
        groups.setdefault(_finds(shown), []).append(shown.label)
    clauses = "; ".join(
        f"{listed(names)} {'gives' if len(names) == 1 else 'give'} {phrase}"
        for phrase, names in groups.items()
    )
    return [f"Of the classical methods in the table, {clauses}.", *_estimates(computed)]


def _finds(shown: Shown) -> str:
    if shown.conclusion == "inconclusive":
        return f"an interval that includes {int(shown.is_ratio)}"
    return direction(shown.measure, shown.conclusion)


def _estimates(computed: list[Shown]) -> list[str]:
    """Give the range of the ratios, since one conclusion can hide very different estimates."""
    ratios = sorted((it for it in computed if it.is_ratio), key=lambda it: it.numbers[0])
    if len(ratios) < 2:
        return []
    kinds = {it.measure for it in ratios}
    name, low, high = kinds.pop() if len(kinds) == 1 else "ratio", ratios[0], ratios[-1]
    if low.estimate == high.estimate:
        return [f"Their {name}s are all {low.estimate}."]
    return [f"Their {name}s run from {low.estimate} to {high.estimate}."]
