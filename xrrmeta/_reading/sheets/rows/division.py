"""The rows of each review, comparison and outcome in one table."""

from collections.abc import Sequence
from dataclasses import replace

from xrrmeta._reading.cells.grid import Row, label_key, quote
from xrrmeta._reading.outcomes.outcome import parse_year
from xrrmeta._reading.sheets.rows.body import Body
from xrrmeta._reading.sheets.rows.summary_rows import is_total_label
from xrrmeta._records import Analysis

_NO_NAME = "(blank)"


def divide(
    body: Body, heading: Analysis, hidden: Sequence[int]
) -> list[tuple[Analysis, list[Row]]]:
    """`hidden` are more columns that name the outcome. Names that differ in case are one name."""
    labels = body.labels
    naming = [*([labels["outcome"]] if "outcome" in labels else []), *hidden]
    if not naming and not labels.keys() & {"review", "comparison"}:
        return _by_headings(body, heading) or [(heading, body.rows)]

    def names(row: Row) -> tuple[str, str, str]:
        parts = [
            f"{body.layout.name(index)} {text}" if index in hidden and text.isdecimal() else text
            for index in naming
            if (text := row.cell(index))
        ]
        return row.cell(labels.get("review")), row.cell(labels.get("comparison")), ", ".join(parts)

    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in body.rows:
        key = tuple(map(label_key, names(row)))
        unplaced = not key[-1] if naming else not any(key)
        unlabelled = "study" in labels and not row.cell(labels["study"])
        label = body.label(row)
        sums_all = is_total_label(label) if unplaced else unlabelled and is_total_label(key[-1])
        if body.is_header(row) or sums_all or (unplaced and body.is_text_only(row)):
            body.loose_rows.append(row)
        else:
            groups.setdefault(key, []).append(row)
    reviews, comparisons, outcomes = ({key[i] for key in groups} for i in range(3))
    spelling: dict[str, str] = {}
    divided = []
    for rows in groups.values():
        review, comparison, name = names(rows[0])
        review = spelling.setdefault(label_key(review), review)
        analysis = name or (_NO_NAME if len(outcomes) > 1 else "")
        if len(comparisons) > 1:
            analysis = ": ".join(filter(None, (comparison or _NO_NAME, analysis)))
        part_heading = replace(
            heading,
            review=review or (_NO_NAME if len(reviews) > 1 else heading.review),
            analysis=analysis or "1",
            name=name,
            comparison=comparison,
        )
        divided.append((part_heading, rows))
    return divided


def _by_headings(body: Body, heading: Analysis) -> list[tuple[Analysis, list[Row]]]:
    """Under headings such as "Death" and "Bleeding", the same patients come again."""
    if not body.layout.sided or "study" not in body.labels:
        return []
    sections: dict[str, list[Row]] = {}
    studies = {body.label(row) for row in body.rows if not body.is_text_only(row)}
    name = ""
    for row in body.rows:
        text = body.label(row) or next(filter(None, row.cells))
        # A study that gave no counts looks like a heading.
        if body.is_text_only(row) and text not in studies and not parse_year(" ".join(row.cells)):
            name = text
        else:
            sections.setdefault(name, []).append(row)
    if "" in sections or len(sections) < 2:
        return []
    treated, control = body.layout.blocks[0].arms
    seen: dict[tuple[str, ...], tuple[str, str]] = {}
    repeats = False
    for name, rows in sections.items():
        for row in rows:
            _, size, events, other_size = (
                c.text for c in body.entry(row, (treated, control)).counts
            )
            earlier = seen.setdefault((body.label(row), size, other_size), (name, events))
            # Doses under different headings share their control's events too.
            repeats |= earlier[0] != name and earlier[1] != events
    if not repeats:
        return []
    body.layout.guesses.append(
        f"Studies repeat under headings such as {quote(name)}, so each is an outcome of its own."
    )
    return [
        (replace(heading, analysis=title, name=title), rows) for title, rows in sections.items()
    ]


def named_also(heading: Analysis, *, outcome: str = "", comparison: str = "") -> Analysis:
    """With the outcome that a column's name gives, or the comparison that its arms make."""
    above = "" if heading.analysis == "1" and not heading.name else heading.analysis
    if outcome:
        name = ", ".join(filter(None, (outcome, heading.name)))
        return replace(heading, name=name, analysis=", ".join(filter(None, (outcome, above))))
    if comparison:
        analysis = ": ".join(filter(None, (comparison, above)))
        return replace(heading, analysis=analysis, comparison=comparison)
    return heading
