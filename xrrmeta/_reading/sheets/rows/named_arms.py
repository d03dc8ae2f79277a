"""From arms with names, in a row each or side by side, to studies of two sides."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from xrrmeta._reading.cells.grid import Row, label_key, quote
from xrrmeta._reading.cells.notation import is_missing
from xrrmeta._reading.outcomes.arm_patterns import SIDES
from xrrmeta._reading.outcomes.outcome import Count, Entry, Outcome
from xrrmeta._reading.problems import guess
from xrrmeta._reading.sheets.layout import Block
from xrrmeta._reading.sheets.naming.sides import arm_words, is_plain_control, side_of
from xrrmeta._reading.sheets.naming.vocabulary import ARM
from xrrmeta._reading.sheets.naming.words import folded
from xrrmeta._reading.sheets.rows.body import Body
from xrrmeta._reading.sheets.rows.comparisons import Comparison
from xrrmeta._reading.sheets.rows.division import named_also
from xrrmeta._reading.sheets.rows.other_columns import merged
from xrrmeta._reading.sheets.rows.summary_rows import is_total_label


class Arm(NamedTuple):
    name: str
    entry: Entry  # With the two counts of this arm.
    details: tuple[str, ...]  # What other columns call it, such as a dose.

    @property
    def key(self) -> str:
        return label_key(self.name)

    @property
    def numbers(self) -> tuple[str, ...]:
        return self.key, *(count.text for count in self.entry.counts)

    @property
    def patients(self) -> tuple[str, str]:
        return self.key, self.entry.counts[1].text


@dataclass
class NamedOutcome:
    outcome: Outcome  # Without entries.
    studies: list[list[Arm]]


def names_contradict_sides(body: Body) -> bool:
    """Whether some row has its arms the other way round from the header, or from other rows."""
    treated, control = body.layout.blocks[0].arms
    pairs = {
        (label_key(row.cell(treated.names)), label_key(row.cell(control.names)))
        for row in body.rows
    }
    return any(
        (first != second and (second, first) in pairs)
        or (is_plain_control(arm_words(first)) and side_of(arm_words(second)) != "control")
        for first, second in pairs
        if not is_missing(first) and not is_missing(second)
    )


def gather_studies(body: Body, block: Block, rows: list[Row], outcome: Outcome) -> NamedOutcome:
    layout = body.layout
    unused = set(range(len(layout.names))) - layout.used
    described = [i for i in sorted(unused) if (ARM | {"dose"}) & {*folded(layout.names[i])}]
    studies: dict[tuple[str, int | None, str], list[list[Arm]]] = {}
    for row in rows:
        arms = []
        for columns in block.arms:
            entry = body.entry(row, [columns])
            name = columns.title if columns.names is None else row.cell(columns.names)
            arm = Arm(name, entry, tuple(map(row.cell, described)))
            is_absent = columns.names is None and not any(count.text for count in entry.counts)
            if not is_absent and _is_arm(arm, outcome, optional=not layout.by_arm):
                arms.append(arm)
        if not arms:
            continue
        first = arms[0].entry
        same_label = studies.setdefault((label_key(first.label), first.year, first.subgroup), [])
        if layout.by_arm and same_label:
            same_label[0] += arms
        else:
            _add_row(same_label, arms)
    found = [study for of_label in studies.values() for study in of_label]
    return NamedOutcome(outcome, sorted(found, key=lambda study: study[0].entry.row or 0))


def _is_arm(arm: Arm, outcome: Outcome, *, optional: bool) -> bool:
    entry = arm.entry
    if entry.fault:
        outcome.report("invalid", f"{outcome.place(entry.row)}: {entry.fault}.", entry.row)
        return False
    if not is_missing(arm.name) and not (is_total_label(arm.name) and arm.key != "combined"):
        return True
    # Unused arms are often padded with a size of 1.
    if not (optional and is_missing(entry.counts[0].text)):
        reason = f"Arm {quote(arm.name)} of {quote(entry.label)} is left out: it is not compared."
        outcome.report("left_out", reason, entry.row)
    return False


def _add_row(same_label: list[list[Arm]], arms: list[Arm]) -> None:
    """Rows of one study that each repeat a shared arm are one study, which has it once."""
    for study in same_label[-50:]:
        known = {arm.numbers for arm in study}
        new = [arm for arm in arms if arm.numbers not in known]
        # With other events among the same patients, the row is of another outcome or time.
        patients = {(arm.patients, arm.details) for arm in study}
        if len(new) < len(arms) and not any((a.patients, a.details) in patients for a in new):
            study += new
            return
    same_label.append(arms)


def compare(named: NamedOutcome, comparisons: Sequence[Comparison]) -> Iterator[Outcome]:
    """One outcome for each comparison that some study makes. The first has the left-out rows."""
    shared = replace(named.outcome, problems=list(named.outcome.problems))
    by_treated: dict[str, list[Comparison]] = {}
    for comparison in comparisons:
        for arm in comparison.treated:
            by_treated.setdefault(arm, []).append(comparison)
    outcomes: dict[Comparison, Outcome] = {}
    for study in named.studies:
        used: set[str] = set()
        for comparison in {it for arm in study for it in by_treated.get(arm.key, ())}:
            sides = [[arm for arm in study if arm.key in side] for side in comparison[:2]]
            if all(sides):
                if comparison not in outcomes:
                    outcomes[comparison] = _outcome(named.outcome, comparison, len(comparisons))
                outcomes[comparison].entries.append(_entry(sides, outcomes[comparison]))
                used |= comparison.treated | comparison.control
        _report_unused(study, used, comparisons, shared)
    found = [outcomes[comparison] for comparison in comparisons if comparison in outcomes]
    if not found:
        found = [_outcome(named.outcome, comparisons[0], 1)]
        found[0].may_be_empty = len(comparisons) > 1 or bool(named.outcome.heading.name)
    for outcome in found:
        at = outcome.heading.analysis
        inherited = [p for p in shared.problems if p.kind == "invalid" or outcome is found[0]]
        outcome.problems[:0] = [problem._replace(analysis=at) for problem in inherited]
        yield outcome


def _outcome(shared: Outcome, comparison: Comparison, comparisons: int) -> Outcome:
    treated, control = comparison.treated_label, comparison.control_label
    heading = replace(shared.heading, treated_label=treated, control_label=control)
    if comparisons > 1:
        heading = named_also(heading, comparison=f"{treated} vs {control}")
    return Outcome(heading, skip_reason=shared.skip_reason, may_be_empty=comparisons > 1)


def _report_unused(
    study: list[Arm], used: set[str], comparisons: Sequence[Comparison], outcome: Outcome
) -> None:
    for arm in study:
        if arm.key in used:
            continue
        label = quote(arm.entry.label)
        sides = [side for side, keys in zip(SIDES, comparisons[0], strict=False) if arm.key in keys]
        reason = f"Arm {quote(arm.name)} of {label} is left out: it is not compared."
        if len(comparisons) == 1 and sides:
            reason = f"{label} is left out: it has only a {sides[0]} arm."
        elif len(comparisons) > 1:
            reason = f"{reason[:-1]} with a control. `control_arms` would choose another."
        outcome.report("left_out", reason, arm.entry.row)


def _entry(sides: list[list[Arm]], outcome: Outcome) -> Entry:
    first = min((arms[0].entry for arms in sides), key=lambda entry: entry.row or 0)
    repeats = [len({(arm.key, arm.details) for arm in arms}) < len(arms) for arms in sides]
    control = sides[1]
    # Written again beside each treated arm.
    if len(control) > 1 and not repeats[0] and len({arm.numbers for arm in control}) == 1:
        sides = [sides[0], control[:1]]
        reason = f"The {len(control)} equal control rows of {quote(first.label)} are one arm."
        outcome.report("warning", guess(reason), control[0].entry.row)
    if all(repeats):
        rows = ", ".join(str(arm.entry.row) for arm in sides[0][:10])
        fault = (
            f"{quote(first.label)} has each of its arms several times (rows {rows}); "
            "tell them apart by an outcome or subgroup column"
        )
        return first._replace(counts=first.counts * 2, fault=fault)
    for side, arms in zip(SIDES, sides, strict=True):
        if len({arm.key for arm in arms}) < len(arms):
            reason = f"The {len(arms)} {side} arms of {quote(first.label)} are different patients"
            outcome.report("warning", guess(f"{reason}, and are summed."), arms[0].entry.row)
    treated, control = (_reported(arms, outcome) for arms in sides)
    more = (_counts(treated[1:]), _counts(control[1:]))
    counts = treated[0].entry.counts + control[0].entry.counts
    others = merged(arm.entry.other_columns for arm in (*treated, *control))
    return first._replace(counts=counts, more_arms=more, other_columns=others)


def _reported(arms: list[Arm], outcome: Outcome) -> list[Arm]:
    """Without those that lack a count, unless all do."""
    complete = [arm for arm in arms if not any(is_missing(c.text) for c in arm.entry.counts)]
    for arm in arms if complete else ():
        if arm not in complete:
            label = quote(arm.entry.label)
            reason = f"Arm {quote(arm.name)} of {label} is left out: it lacks a count."
            outcome.report("left_out", reason, arm.entry.row)
    return complete or arms[:1]


def _counts(arms: list[Arm]) -> tuple[Count, ...]:
    return tuple(count for arm in arms for count in arm.entry.counts)
