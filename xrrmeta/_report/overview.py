"""What the front page keeps of each analysis: a line of the list, and its part in the counts."""

from collections import Counter
from typing import Any

from xrrmeta._report import results, rounding, wording
from xrrmeta._report.agreement import Agreement
from xrrmeta._report.appraisal import Appraisal
from xrrmeta._report.markup import STATUS_NAMES
from xrrmeta._report.naming import identifier
from xrrmeta._report.qvalues import qvalues
from xrrmeta._report.totals import is_rare

_CONCLUSIONS = {"higher": "Higher rate", "lower": "Lower rate", "inconclusive": "Includes 1"}


class Overview:
    def __init__(self) -> None:
        self.statuses: Counter[str] = Counter()
        self.agreement = Agreement()
        self._entries: list[dict[str, Any]] = []
        self._alphas: list[float] = []

    def add(self, appraisal: Appraisal) -> None:
        finding, conclusion = appraisal.finding, appraisal.conclusion
        analysis, interval = finding.analysis, finding.interval
        self.statuses[finding.status] += 1
        self.agreement.add(appraisal)
        entry: dict[str, Any] = {
            "id": identifier(finding),
            "title": wording.title(analysis),
            "source": wording.source(analysis),
            "status": finding.status,
            "studies": None if finding.status == "invalid" else len(analysis.studies),
            "rare": int(finding.status != "invalid" and is_rare(analysis)),
            "conclusion": _CONCLUSIONS[conclusion] if conclusion else STATUS_NAMES[finding.status],
            "differs": [comparator.method for comparator in appraisal.dissenters],
        }
        if interval and conclusion:
            # μ sorts as the rate ratio does, and is never infinite.
            entry["mu"] = round(interval.estimate, 6)
            entry["p"] = interval.pvalue
            entry["shown"] = results.exact_cells(interval, finding.settings.alpha)
        self._entries.append(entry)
        self._alphas.append(finding.settings.alpha)

    def entries(self) -> list[dict[str, Any]]:
        """The list's lines, with the q-values of all that were added."""
        adjusted = qvalues([entry.get("p") for entry in self._entries])
        for entry, qvalue, alpha in zip(self._entries, adjusted, self._alphas, strict=True):
            if qvalue is not None:
                entry["q"] = rounding.pvalue(qvalue, alpha)
        return self._entries
