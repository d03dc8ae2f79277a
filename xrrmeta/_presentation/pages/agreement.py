"""How often each classical method reaches the exact conclusion, over many analyses."""

from collections import Counter, defaultdict

from xrrmeta._findings import COMMON_EVENTS, Conclusion, Finding

BOTH = "Both exclude 1"
CLASSICAL_ONLY = "Only classical excludes 1"
EXACT_ONLY = "Only exact excludes 1"
OPPOSITE = "Opposite directions"
NEITHER = "Both include 1"
NOT_ESTIMABLE = "Classical not estimable"
OUTCOMES = (BOTH, CLASSICAL_ONLY, EXACT_ONLY, OPPOSITE, NEITHER, NOT_ESTIMABLE)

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


class Agreement:
    def __init__(self) -> None:
        self._counts: defaultdict[tuple[str, str], Counter[str]] = defaultdict(Counter)

    def add(self, finding: Finding) -> None:
        if exact := finding.conclusion:
            for scope in (ALL, RARE) if finding.rare else (ALL,):
                for comparator in finding.comparators:
                    counts = self._counts[scope, comparator.method]
                    counts[outcome(exact, comparator.conclusion)] += 1

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(method for _, method in self._counts))

    def table(self) -> dict[str, dict[str, list[int]]]:
        """For each scope that has analyses and each method, the counts of OUTCOMES."""
        table: dict[str, dict[str, list[int]]] = {}
        for scope in (ALL, RARE):
            for method in self.methods:
                if counts := self._counts.get((scope, method)):
                    table.setdefault(scope, {})[method] = [counts[name] for name in OUTCOMES]
        return table
