"""What the front page keeps of each analysis: a line of the list, and its part in the counts."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from xrrmeta._common import rounding
from xrrmeta._common.text import inert
from xrrmeta._findings import Finding
from xrrmeta._methods.comparators import COMPARATORS
from xrrmeta._presentation.pages.agreement import Agreement, against_published
from xrrmeta._presentation.pages.markup import STATUS_NAMES
from xrrmeta._presentation.words import findings_table, lead, measures, rounded_tables, sentences
from xrrmeta._presentation.words.naming import identifier


class Entry(NamedTuple):
    """A line of the list. The page takes the names of its fields from here."""

    id: str
    review: str
    title: str
    source: str
    status: str
    conclusion: str
    studies: int | None
    rare: int
    differs: list[str]
    # How the review's own result compares with the exact one.
    against: str
    # The labels of its cautions.
    caution: str
    # The rest is of the result that leads. `effect` sorts as its estimate does, and is finite.
    effect: float | None = None
    p: float | None = None
    exact_p: float | None = None
    shown: tuple[str, str, str] | None = None
    measure: str = ""
    # The published and the exact result in words, where they do not lead.
    beside: tuple[str, ...] = ()


class Basis(NamedTuple):
    """What a run's numbers rest on, in the words of the front page."""

    assumed: str = ""
    about_results: str = ""
    interval_heading: str = "CI"
    has_primary: bool = False


def entry(finding: Finding) -> Entry:
    analysis, interval, conclusion = finding.analysis, finding.interval, finding.conclusion
    valid = finding.status != "invalid"
    line = Entry(
        identifier(finding),
        inert(analysis.review),
        sentences.title(analysis),
        sentences.source(analysis),
        finding.status,
        sentences.conclusion_name(finding) if conclusion else STATUS_NAMES[finding.status],
        len(analysis.studies) if valid else None,
        int(valid and finding.rare),
        [comparator.method for comparator in finding.dissenters],
        against_published(finding),
        "".join(lead.cautions_of(finding)) if valid else "",
    )
    if not (interval and conclusion):
        return line
    shown = lead.lead_of(finding)
    estimate = shown.numbers[0]
    level = shown.comparator and measures.other_level(shown.comparator, finding)
    return line._replace(
        # Both are 0.5 at no effect.
        effect=round(1 - 1 / (1 + estimate) if shown.is_ratio else (1 + estimate) / 2, 8),
        p=float(f"{shown.pvalue:.6g}"),
        exact_p=float(f"{interval.pvalue:.6g}"),
        shown=(
            shown.estimate,
            f"{shown.limits} ({level})" if level else shown.limits,
            rounding.pvalue(shown.pvalue, shown.alpha),
        ),
        measure=shown.measure,
        beside=tuple(_beside(finding)),
    )


def _beside(finding: Finding) -> Iterator[str]:
    others, published = [], measures.published(finding)
    if finding.primary:
        others.append(lead.exact_of(finding)._replace(label="Exact"))
    if published and published.conclusion and finding.primary_name != published.method:
        others.append(lead.classical(published, finding))
    for it in others:
        level = it.comparator and measures.other_level(it.comparator, finding)
        limits = f"{level} CI {it.limits}" if level else it.limits
        yield f"{it.label}: {it.measure} {it.estimate} ({limits})"


def _basis(finding: Finding) -> Basis:
    assumed, name = lead.assumed(finding), finding.primary_name
    about = f"exact, and assumes {assumed}."
    if finding.settings.prior:
        about += " If the studies differ much more than that, its interval is too narrow."
    if name:
        method = COMPARATORS[name].description if name in COMPARATORS else "the review's own method"
        about = f"by {method}. The one beneath its name is {about}"
    heading = rounded_tables.interval_heading(finding)
    return Basis(assumed, f"Each analysis's result is {about}", heading, bool(name))


class Overview:
    """Counts over any number of analyses, which add up from one block to the next."""

    def __init__(self) -> None:
        self.statuses: Counter[str] = Counter()
        self.measures: Counter[str] = Counter()
        self.agreement = Agreement()
        # Only whether there is more than one is of use, so no more than two are kept.
        self.reviews: list[str] = []
        self.findings_header: tuple[str, ...] = ()
        self.basis = Basis()

    def add(self, finding: Finding) -> None:
        self.statuses[finding.status] += 1
        self.agreement.add(finding)
        self._note_review(inert(finding.analysis.review))
        self.findings_header = self.findings_header or findings_table.header(finding)
        if finding.conclusion:
            self.measures[lead.lead_of(finding).measure] += 1
            self.basis = self.basis if self.basis.assumed else _basis(finding)

    def stored(self) -> Any:
        counts = [[*key, count] for key, count in self.agreement.counts.items()]
        return self.statuses, self.measures, counts, self.reviews, self.findings_header, self.basis

    def merge(self, stored: Any) -> None:
        statuses, names, counts, reviews, self.findings_header, basis = stored
        self.basis = self.basis if self.basis.assumed else Basis(*basis)
        self.statuses.update(statuses)
        self.measures.update(names)
        for scope, method, result, count in counts:
            self.agreement.counts[scope, method, result] += count
        for review in reviews:
            self._note_review(review)

    def _note_review(self, review: str) -> None:
        if len(self.reviews) < 2 and review not in self.reviews:
            self.reviews.append(review)
