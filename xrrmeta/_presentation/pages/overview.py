"""What the front page keeps of each analysis: a line of the list, and its part in the counts."""

from collections import Counter
from typing import Any, NamedTuple

from xrrmeta._common.text import inert
from xrrmeta._findings import Finding
from xrrmeta._presentation.pages.agreement import Agreement, outcome
from xrrmeta._presentation.pages.markup import STATUS_NAMES
from xrrmeta._presentation.words import findings_table, measures, rounded_tables, sentences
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
    # μ sorts as the ratio does, and is never infinite.
    mu: float | None = None
    p: float | None = None
    shown: tuple[str, str, str] | None = None
    measure: str = ""
    # The review's own result, and how it compares with the exact one.
    published: str = ""
    against: str = ""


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
    )
    if not (interval and conclusion):
        return line
    published = measures.published(finding)
    return line._replace(
        mu=round(interval.estimate, 6),
        p=float(f"{interval.pvalue:.6g}"),
        shown=rounded_tables.exact_cells(interval, finding.settings.alpha),
        measure=measures.measure_name(finding),
        published=f"{published.measure} {measures.classical_result(published)}"
        if published and published.conclusion
        else "",
        against=outcome(conclusion, published.conclusion) if published else "",
    )


class Overview:
    """Counts over any number of analyses, which add up from one block to the next."""

    def __init__(self) -> None:
        self.statuses: Counter[str] = Counter()
        self.measures: Counter[str] = Counter()
        self.agreement = Agreement()
        # Only whether there is more than one is of use, so no more than two are kept.
        self.reviews: list[str] = []
        self.findings_header: tuple[str, ...] = ()

    def add(self, finding: Finding) -> None:
        self.statuses[finding.status] += 1
        self.agreement.add(finding)
        self._note_review(inert(finding.analysis.review))
        self.findings_header = self.findings_header or findings_table.header(finding)
        if finding.conclusion:
            self.measures[measures.measure_name(finding)] += 1

    def stored(self) -> Any:
        counts = [[*key, count] for key, count in self.agreement.counts.items()]
        return self.statuses, self.measures, counts, self.reviews, self.findings_header

    def merge(self, stored: Any) -> None:
        statuses, names, counts, reviews, self.findings_header = stored
        self.statuses.update(statuses)
        self.measures.update(names)
        for scope, method, result, count in counts:
            self.agreement.counts[scope, method, result] += count
        for review in reviews:
            self._note_review(review)

    def _note_review(self, review: str) -> None:
        if len(self.reviews) < 2 and review not in self.reviews:
            self.reviews.append(review)
