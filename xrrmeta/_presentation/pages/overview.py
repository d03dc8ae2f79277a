"""What the front page keeps of each analysis: a line of the list, and its part in the counts."""

from collections import Counter
from typing import Any

from xrrmeta._common import rounding
from xrrmeta._findings import Finding
from xrrmeta._presentation.pages.agreement import Agreement
from xrrmeta._presentation.pages.markup import STATUS_NAMES
from xrrmeta._presentation.words import rounded_tables, sentences
from xrrmeta._presentation.words.naming import identifier

_CONCLUSIONS = {"higher": "Higher rate", "lower": "Lower rate", "inconclusive": "Includes 1"}


class Overview:
    def __init__(self) -> None:
        self.statuses: Counter[str] = Counter()
        self.agreement = Agreement()
        self.entries: list[dict[str, Any]] = []

    def add(self, finding: Finding) -> None:
        conclusion = finding.conclusion
        analysis, interval = finding.analysis, finding.interval
        self.statuses[finding.status] += 1
        self.agreement.add(finding)
        entry: dict[str, Any] = {
            "id": identifier(finding),
            "title": sentences.title(analysis),
            "source": sentences.source(analysis),
            "status": finding.status,
            "studies": None if finding.status == "invalid" else len(analysis.studies),
            "rare": int(finding.status != "invalid" and finding.rare),
            "conclusion": _CONCLUSIONS[conclusion] if conclusion else STATUS_NAMES[finding.status],
            "differs": [comparator.method for comparator in finding.dissenters],
        }
        if interval and conclusion:
            # μ sorts as the rate ratio does, and is never infinite.
            entry["mu"] = round(interval.estimate, 6)
            entry["p"] = interval.pvalue
            entry["shown"] = rounded_tables.exact_cells(interval, finding.settings.alpha)
        if finding.adjusted.qvalue is not None:
            entry["q"] = rounding.pvalue(finding.adjusted.qvalue, finding.settings.alpha)
        self.entries.append(entry)
