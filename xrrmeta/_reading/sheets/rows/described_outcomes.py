"""An outcome column that only says how each study defined the one outcome."""

from collections import Counter

from xrrmeta._reading.cells.grid import label_key
from xrrmeta._reading.sheets.layout import Unsettled
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.meaning import outcome_word
from xrrmeta._reading.sheets.naming.words import folded
from xrrmeta._reading.sheets.rows.body import Body

_FEWEST_STUDIES = 5


def drop_described_outcome(body: Body) -> None:
    """The sign is that no study repeats, and that most values have one study only."""
    index = body.labels.get("outcome")
    if index is None or "study" not in body.labels or "review" in body.labels:
        return
    rows = (row for row in body.rows if row.cell(index) and not body.is_header(row))
    year = body.labels.get("year")
    pairs = {((body.label(row), row.cell(year)), label_key(row.cell(index))) for row in rows}
    studies = Counter(outcome for _, outcome in pairs)
    are_single = 2 * sum(times == 1 for times in studies.values()) > len(studies)
    if not are_single or not _FEWEST_STUDIES <= len(dict(pairs)) == len(pairs) <= 3 * len(studies):
        return
    name = body.layout.name(index)
    named = {frozenset(map(outcome_word, v.OUTCOMES.intersection(folded(o)))) for o in studies}
    if len(named) > 1 or not any(named):
        raise Unsettled(
            f"Most values of {name!r} have one study. They may all describe one outcome.",
            [{"columns": {"outcome": column}} for column in ("", name)],
        )
    del body.labels["outcome"]
    body.layout.guesses.append(
        f"The values of {name!r} describe one outcome. If not, set `columns` to outcome={name}."
    )
