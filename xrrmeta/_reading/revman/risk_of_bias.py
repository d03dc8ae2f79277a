"""The authors' judgements of each study's risk of bias, which become its other columns."""

import re
from collections.abc import Iterable
from dataclasses import replace
from xml.etree.ElementTree import Element

from xrrmeta._reading.cells.grid import Grid, Row, tidy
from xrrmeta._reading.cells.named_table import NamedTable
from xrrmeta._reading.outcomes.outcome import Outcome

# Each domain's name, with the judgement in the file's words.
Judgements = tuple[tuple[str, str], ...]

_IN_REVMAN_5 = {"YES": "Low risk", "UNKNOWN": "Unclear risk", "NO": "High risk"}
# A study's judgements are headed in the first way, and those of one result in the second.
_HEADING = re.compile(r"Domain \(judgement\): (.+)|(.+) \(judgement\)")
_NOT_JUDGED = ("", "na", "not applicable")


def in_revman_5(root: Element) -> dict[str, Judgements]:
    """Give each study's judgements by its ID."""
    found: dict[str, Judgements] = {}
    for item in root.iter("QUALITY_ITEM"):
        groups = {it.get("ID"): _name(it) for it in item.iter("QUALITY_ITEM_DATA_ENTRY_GROUP")}
        for entry in item.iter("QUALITY_ITEM_DATA_ENTRY"):
            if judgement := _IN_REVMAN_5.get(entry.get("RESULT", "")):
                # A domain may be judged separately for each group of outcomes.
                group = groups.get(entry.get("GROUP_ID"), "") if len(groups) > 1 else ""
                domain, study = ": ".join(filter(None, [_name(item), group])), entry.get("STUDY_ID")
                found[study or ""] = (*found.get(study or "", ()), (domain, judgement))
    return found


def domains_of(table: NamedTable) -> dict[int, str]:
    """Give the domains that a package's table judges, by the position of each one's column."""
    matches = enumerate(map(_HEADING.fullmatch, table.header.cells))
    return {position: match[1] or match[2] for position, match in matches if match}


def in_row(row: Row, domains: dict[int, str]) -> Judgements:
    cells = ((domain, row.cell(position)) for position, domain in domains.items())
    return tuple(cell for cell in cells if cell[1].casefold() not in _NOT_JUDGED)


def in_package(grid: Grid | None) -> dict[str, Judgements]:
    """Give each study's judgements by its name, from a package's risk-of-bias.csv."""
    if not (table := grid and NamedTable.find(grid, ["Study"])):
        return {}
    domains = domains_of(table)
    return {table.get(row, "Study"): in_row(row, domains) for row in table.rows}


def name_domains(outcome: Outcome) -> None:
    """Tell the outcome which of its studies' other columns are judgements: so far, all."""
    domains = _in_order(entry.other_columns for entry in outcome.entries)
    if domains:
        outcome.heading = replace(outcome.heading, bias_domains=domains)


def _in_order(studies: Iterable[Judgements]) -> tuple[str, ...]:
    """List the domains, in the order of the studies that were judged on the most."""
    fullest = sorted(studies, key=len, reverse=True)
    return tuple(dict.fromkeys(domain for study in fullest for domain, _ in study))


def _name(element: Element) -> str:
    return tidy(element.findtext("NAME") or "")
