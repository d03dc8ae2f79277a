"""Outcomes stacked under a column of any name. The sign is a study that repeats under it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from xrrmeta._reading.cells.grid import Row, label_key, name_key
from xrrmeta._reading.cells.notation import is_missing, looks_numeric, split_fraction
from xrrmeta._reading.sheets.naming import vocabulary as v
from xrrmeta._reading.sheets.naming.words import folded
from xrrmeta._reading.sheets.rows.body import GROUPING, Body
from xrrmeta._reading.sheets.rows.summary_rows import WHOLE_STUDY

_MOST_COLUMNS = 3
_MOST_CELLS = 2_000_000

Key = tuple[str, ...]


class _Repeats(NamedTuple):
    # The rows that nothing yet tells apart, under their study.
    groups: list[tuple[Key, list[Row]]]
    share: float  # Of the studies.
    same_patients: bool


class _Candidate(NamedTuple):
    """The least is the likeliest."""

    sounds_like_no_outcome: bool
    is_not_shared: bool
    rows_not_told_apart: int
    is_number: bool
    values: int
    name: str
    position: int


def hidden_outcome_columns(
    body: Body, subgroup_by: Sequence[str], *, may_add_subgroup: bool
) -> list[int]:
    layout, labels = body.layout, body.labels
    rows = list(filter(body.has_counts, body.rows))[: _MOST_CELLS // len(layout.names)]
    known = [labels[role] for role in (*GROUPING, "year") if role in labels]
    found: list[int] = []
    if "subgroup" in labels:
        across = _repeats(body, rows, known)
        is_outcome = across.same_patients and across.share >= 0.5
        is_outcome &= not _repeats(body, rows, [*known, labels["subgroup"]]).groups
        (found if is_outcome else known).append(labels["subgroup"])
    while len(found) < _MOST_COLUMNS and (repeats := _repeats(body, rows, known + found)).groups:
        unused = set(range(len(layout.names))) - layout.used - {*found, *known}
        candidates = [each for i in unused if (each := _candidate(body, i, rows, repeats))]
        if not candidates:
            break
        best = min(candidates)
        if (
            may_add_subgroup
            and "subgroup" not in labels
            and _has_whole_studies(best.position, repeats)
        ):
            labels["subgroup"] = best.position
            known.append(best.position)
            layout.guesses.append(f"{best.name!r} names subgroups, beside rows for all patients.")
            continue
        if name_key(best.name) in map(name_key, subgroup_by) and not repeats.same_patients:
            known.append(best.position)
            continue
        if not _is_outcome(best, repeats, len(rows)):
            layout.guesses.append(
                f"The rows of one study that differ in {best.name!r} are of one outcome. "
                f"If not, set `columns` to outcome={best.name}."
            )
            break
        found.append(best.position)
    if not found and all(body.label(row).isdecimal() for row in rows) and layout.sided:
        found = _among_numbered_rows(body, rows, known)
    for index in found:
        name = layout.name(index)
        layout.guesses.append(
            f"Studies repeat under the values of {name!r}, so each value is analysed apart. "
            f"If they are different patients, `columns` outcome=,subgroup={name} pools them."
        )
    return found


def _has_whole_studies(index: int, repeats: _Repeats) -> bool:
    """Under "total" and "fatal", the same patients would have two outcomes instead."""
    cells = (row.cell(index) for _, rows in repeats.groups for row in rows)
    return not repeats.same_patients and any(map(WHOLE_STUDY.fullmatch, cells))


def _among_numbered_rows(body: Body, rows: list[Row], known: list[int]) -> list[int]:
    """Where the labels only count the rows, a study shows by its sizes."""
    repeats = _repeats(body, rows, known, by_size=True)
    unused = set(range(len(body.layout.names))) - body.layout.used if repeats.share > 0.5 else ()
    found = filter(None, (_candidate(body, index, rows, repeats) for index in unused))
    sure = [c for c in found if not (c.is_not_shared or c.rows_not_told_apart or c.is_number)]
    return [min(sure).position] if sure else []


def _repeats(
    body: Body, rows: Sequence[Row], columns: Sequence[int], *, by_size: bool = False
) -> _Repeats:
    arms, by_arm = body.layout.blocks[0].arms, body.layout.by_arm

    def sizes(row: Row) -> Key:
        cells = (row.cell(arm.counts[-1]) for arm in arms)
        found = [(split_fraction(cell) or [cell])[-1] for cell in cells]
        for position, arm in enumerate(arms):
            if arm.kind == "nonevents" and (row.cell(arm.events) + found[position]).isdecimal():
                cells = (row.cell(index)[:15] for index in arm.counts)
                found[position] = str(sum(int(cell or 0) for cell in cells))
        return tuple(sorted(found))

    studies: dict[Key, dict[Key, list[Row]]] = defaultdict(lambda: defaultdict(list))
    label = ""
    for row in rows:
        label = label if body.continues_study(row) else label_key(body.label(row))
        identity = (label,) if label and not by_size else sizes(row)
        study = (*identity, *(label_key(row.cell(index)) for index in columns))
        names = () if body.layout.sided else sorted(label_key(row.cell(a.names)) for a in arms)
        studies[study][tuple(names)].append(row)
    groups = []
    for study, by_names in studies.items():
        repeated = [group for group in by_names.values() if len(group) > 1]
        # One arm alone repeats where a study has two doses.
        if len(repeated) > by_arm:
            groups += [(study, group) for group in repeated]

    def same_patients(group: list[Row]) -> bool:
        control = {tuple(map(row.cell, arms[-1].counts)) for row in group}
        shares_control = not by_arm and len(control) == 1 and group[0].cell(arms[-1].events) != "0"
        return len(set(map(sizes, group))) < len(group) and not shares_control

    same = 2 * sum(same_patients(group) for _, group in groups) > len(groups)
    return _Repeats(groups, len({study for study, _ in groups}) / max(len(studies), 1), same)


def _parts_arms(body: Body, index: int, rows: list[Row]) -> bool:
    """Whether it describes the arms: under its values, most rows would have no other arm."""
    sizes = Counter((body.label(row), label_key(row.cell(index))) for row in rows)
    return 3 * sum(size == 1 for size in sizes.values()) > 2 * len(rows)


def _candidate(body: Body, index: int, rows: list[Row], repeats: _Repeats) -> _Candidate | None:
    cells = [[label_key(row.cell(index)) for row in group] for _, group in repeats.groups]
    written = [text for row in rows if not is_missing(text := label_key(row.cell(index)))]
    values = set(written)
    if 1 < len(values) == len(written) < len(rows) / 2 + 1 and rows[0].cell(index):
        return _merged_cells(body, index, rows, repeats)
    if 2 * sum(len(set(texts)) > 1 for texts in cells) <= len(cells) or len(values) < 2:
        return None
    if body.layout.by_arm and _parts_arms(body, index, rows):
        return None
    pairs = zip(repeats.groups, cells, strict=True)
    studies = Counter(
        text for _, text in {(s[0], text) for (s, _), texts in pairs for text in texts}
    )
    is_number = 2 * sum(map(looks_numeric, values)) > len(values)
    is_shared = sum(times > 1 for times in studies.values()) > 1
    # Other counts and effects differ from row to row too.
    if is_number and not (is_shared and len(values) <= 2 * max(map(len, cells))):
        return None
    name = body.layout.name(index)
    outcomes = {frozenset(v.OUTCOMES.intersection(folded(text))) for text in sorted(values)[:200]}
    sounds_like_one = len(outcomes) > 1 or bool(v.OUTCOME.intersection(folded(name)))
    left = sum(len(texts) - len(set(texts)) for texts in cells)
    return _Candidate(
        is_number or not sounds_like_one, not is_shared, left, is_number, len(values), name, index
    )


def _merged_cells(body: Body, index: int, rows: list[Row], repeats: _Repeats) -> _Candidate | None:
    """A name that is written once, over the rows that it stands for."""
    section, sections = 0, {}
    for row in rows:
        section += bool(row.cell(index))
        sections[row.number] = section
    if any(
        len({sections[row.number] for row in group}) < len(group) for _, group in repeats.groups
    ):
        return None
    return _Candidate(True, False, 0, False, section, body.layout.name(index), index)


def _is_outcome(best: _Candidate, repeats: _Repeats, rows: int) -> bool:
    if repeats.same_patients and (repeats.share >= 0.5 or best.values <= rows / 2 + 1):
        return True
    if not best.sounds_like_no_outcome and best.values <= rows / 2 + 1:
        return True
    is_stratum = v.STRATUM.intersection(folded(best.name))
    return repeats.share >= 1 / 3 and not best.is_not_shared and not is_stratum
