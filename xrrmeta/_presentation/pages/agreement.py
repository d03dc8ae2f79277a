"""How often each classical method reaches the exact conclusion, over many analyses."""

from collections import Counter

from xrrmeta._findings import COMMON_EVENTS, Conclusion, Finding
from xrrmeta._findings.classical import AS_PUBLISHED

BOTH = "Both show a difference"
CLASSICAL_ONLY = "Only classical shows one"
EXACT_ONLY = "Only exact shows one"
OPPOSITE = "Opposite directions"
NEITHER = "Neither shows one"
NOT_ESTIMABLE = "Classical not estimable"
OUTCOMES = (BOTH, CLASSICAL_ONLY, EXACT_ONLY, OPPOSITE, NEITHER, NOT_ESTIMABLE)
UNPUBLISHED, NO_EXACT = "No published result", "No exact result"
# The same where the classical result is the review's own, and then the analyses that remain.
AGAINST_PUBLISHED = {
    BOTH: "Published difference, confirmed",
    CLASSICAL_ONLY: "Published difference, not confirmed",
    EXACT_ONLY: "Difference shown only by the exact analysis",
    OPPOSITE: "Differences in opposite directions",
    NEITHER: "Neither shows a difference",
    NOT_ESTIMABLE: "Published result not estimable",
    UNPUBLISHED: "No published result in the file",
    NO_EXACT: "No exact result",
}

ALL = "All analyses"
RARE = f"Rare events (at most {COMMON_EVENTS:.0%} of patients)"


def outcome(exact: Conclusion, classical: Conclusion | None) -> str:
    if classical is None:
        return NOT_ESTIMABLE
    if exact == "inconclusive":
        return NEITHER if classical == "inconclusive" else CLASSICAL_ONLY
    if classical == "inconclusive":
        return EXACT_ONLY
    return BOTH if classical == exact else OPPOSITE


def against_published(finding: Finding) -> str:
    """Give the one key of AGAINST_PUBLISHED under which an analysis is counted."""
    if not finding.conclusion:
        return NO_EXACT
    published = next((it for it in finding.comparators if it.is_published), None)
    return outcome(finding.conclusion, published.conclusion) if published else UNPUBLISHED


class Agreement:
    def __init__(self) -> None:
        # By scope, method and outcome. Without the last two, it counts the scope's analyses.
        self.counts: Counter[tuple[str, str, str]] = Counter()

    def add(self, finding: Finding) -> None:
        if exact := finding.conclusion:
            results = [(it.method, outcome(exact, it.conclusion)) for it in finding.comparators]
            for scope in (ALL, RARE) if finding.rare else (ALL,):
                self.counts.update((scope, *result) for result in [("", ""), *results])

    def total(self, scope: str) -> int:
        return self.counts[scope, "", ""]

    def published(self, size: int) -> dict[str, int]:
        """Count a run's analyses under each key of AGAINST_PUBLISHED, if any has such a result."""
        if not (counts := self.row(ALL, AS_PUBLISHED)):
            return {}
        rest = [self.total(ALL) - sum(counts), size - self.total(ALL)]
        return dict(zip(AGAINST_PUBLISHED, counts + rest, strict=True))

    @property
    def methods(self) -> list[str]:
        names = dict.fromkeys(method for _, method, _ in self.counts if method)
        return sorted(names, key=lambda name: name != AS_PUBLISHED)

    def row(self, scope: str, method: str) -> list[int]:
        """The counts of OUTCOMES, or nothing if all are 0."""
        counts = [self.counts[scope, method, name] for name in OUTCOMES]
        return counts if any(counts) else []

    def table(self) -> dict[str, dict[str, list[int]]]:
        """The rows of each scope that has analyses."""
        table: dict[str, dict[str, list[int]]] = {}
        for scope in (ALL, RARE):
            for method in self.methods:
                if counts := self.row(scope, method):
                    table.setdefault(scope, {})[method] = counts
        return table
