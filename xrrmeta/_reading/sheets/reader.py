"""Plain tables, as people lay them out: one outcome or many, one row a study or an arm."""

from dataclasses import replace

from xrrmeta._common.limits import MAX_STUDIES
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import Row, name_key, quote
from xrrmeta._reading.cells.notation import Notation
from xrrmeta._reading.files.limits import MAX_CELLS, refuse_above
from xrrmeta._reading.outcomes.arm_patterns import SIDES, chosen_side
from xrrmeta._reading.outcomes.outcome import Outcome
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._reading.problems import guess
from xrrmeta._reading.sheets.columns.arm_order import BUGS
from xrrmeta._reading.sheets.header import Header
from xrrmeta._reading.sheets.layout import Block, Layout
from xrrmeta._reading.sheets.naming.vocabulary import LABEL_NAMES
from xrrmeta._reading.sheets.preview import SheetPreview
from xrrmeta._reading.sheets.rows import named_arms
from xrrmeta._reading.sheets.rows.body import Body
from xrrmeta._reading.sheets.rows.comparisons import Network
from xrrmeta._reading.sheets.rows.described_outcomes import drop_described_outcome
from xrrmeta._reading.sheets.rows.division import divide, named_also
from xrrmeta._reading.sheets.rows.hidden_outcomes import hidden_outcome_columns
from xrrmeta._reading.sheets.rows.marked_rows import drop_excluded_rows
from xrrmeta._reading.sheets.rows.mixed_controls import report_mixed_controls
from xrrmeta._reading.sheets.rows.other_columns import headings_to_keep
from xrrmeta._reading.sheets.rows.shared_controls import report_shared_controls
from xrrmeta._reading.sheets.rows.summary_rows import WHOLE_STUDY, drop_totals
from xrrmeta._records import Analysis, Problem, Reading
from xrrmeta._settings.reading import ReadSettings

# Even with arms and headings among them, so many rows are too many studies.
_MOST_ROWS_OF_OUTCOME = 10 * MAX_STUDIES
_BLOCKS_DESCRIBED = 10

NO_STUDIES = "It has a header and no studies."

Part = tuple[Outcome, Block, list[Row]]


def read_rows(
    seen: SheetPreview, header: Header, layout: Layout, review: str, settings: ReadSettings
) -> Reading:
    grid, file = seen.grid, seen.place
    seen.show_roles(layout)
    body = Body(grid, layout, header.positions) if header.sample(grid) else None
    if not body or not body.rows:
        raise InputError(NO_STUDIES)
    refuse_above(MAX_CELLS // 10, len(body.rows) * len(layout.arms), "arms")
    marking = drop_excluded_rows(body)
    if layout.sided and _names_decide(body, settings):
        layout.sided, layout.question = False, None
    if "outcome" not in settings.columns:
        drop_described_outcome(body)
    hidden = []
    if settings.columns.get("outcome") != "":
        hidden = hidden_outcome_columns(
            body, settings.subgroup_by, may_add_subgroup="subgroup" not in settings.columns
        )
    for index in hidden:
        body.fill_down_group(index)
        body.continue_studies()
    seen.show_roles(layout)
    seen.roles |= dict.fromkeys(hidden[: "outcome" not in layout.labels], "outcome")
    notes = _describe(layout, hidden + marking, settings)
    body.other_headings = headings_to_keep(layout, body.rows, layout.used | set(hidden))
    heading = Analysis(review, "1", (), file=file)
    if settings.person_time or layout.arms[0].kind == "time":
        heading = replace(heading, person_time=True)
        notes.append("The sizes are follow-up times.")
    divided = divide(body, heading, hidden)
    parts = [_part(body, block, *group) for block in layout.blocks for group in divided]
    if layout.sided:
        outcomes = [outcome for outcome, _, _ in parts]
        for outcome, block, rows in parts:
            outcome.entries = [body.entry(row, block.arms) for row in rows]
    else:
        outcomes = _compare_named_arms(body, parts, seen, settings, notes)
    # The first release read BUGS's layout, but from no data file.
    is_bugs = grid.is_data_file and layout.order and layout.order.why == BUGS
    if layout.question and (is_bugs or not settings.guess_arms):
        raise layout.question
    if settings.swap_arms:
        seen.swap_arms()
    for outcome in outcomes:
        cells = (count.text for entry in outcome.entries for count in entry.counts)
        notation = Notation.infer(cells, settings, grid.separator)
        drop_totals(outcome, notation)
        _separate_whole_studies_from_parts(outcome)
        if "subgroup" in layout.labels:
            outcome.subgroup_column = layout.name(layout.labels["subgroup"])
        if layout.sided:
            report_shared_controls(outcome, notation, swapped=settings.swap_arms)
    reading = validate(file, outcomes, settings, notes, grid.separator)
    if layout.sided and "comparison" not in layout.labels:
        report_mixed_controls(body)
    # Counts that the user's own `columns` passes over are no guess of ours.
    is_chosen = settings.columns.keys() - LABEL_NAMES.keys()
    notices = [text if is_chosen else guess(text) for text in layout.passed_over]
    reasons = dict.fromkeys([*map(guess, layout.guesses), *notices])
    warnings = [Problem("warning", reason, file, review) for reason in reasons]
    for row in body.loose_rows:
        reason = f"{quote(' '.join(' '.join(row.cells).split()))} is left out: it is not a study."
        warnings.append(Problem("left_out", reason, file, review, row=row.number))
    return replace(reading, problems=(*warnings, *reading.problems))


def _names_decide(body: Body, settings: ReadSettings) -> bool:
    """Whether each row's names outrank the sides that the header gives."""
    arms = body.layout.arms
    choosing = settings.treated_arms or settings.control_arms
    if all(arm.names is not None for arm in arms):
        names = {row.cell(arm.names) for row in body.rows for arm in arms[:2]}
        chosen = choosing and any(chosen_side(name, settings) for name in names)
        if chosen or named_arms.names_contradict_sides(body):
            return True
    if choosing and not any(arm.title and chosen_side(arm.title, settings) for arm in arms):
        body.layout.guesses.append(
            "The header decides which arm is treated, since no arm here fits "
            "`treated_arms` or `control_arms`."
        )
    return False


def _describe(layout: Layout, hidden: list[int], settings: ReadSettings) -> list[str]:
    notes = []
    for block in layout.blocks[:_BLOCKS_DESCRIBED]:
        names = {role: layout.name(i) for role, i in [*layout.roles(block), *layout.labels.items()]}
        used = ", ".join(r if r == name else f"{r} = {name!r}" for r, name in names.items())
        notes.append(f"Columns{block.outcome and ' of ' + quote(block.outcome)}: {used}.")
    selected = (text.partition("=")[0] for text in (*settings.exclude, *settings.without))
    named = set(map(name_key, (*settings.subgroup_by, *selected)))
    taken = layout.used | set(hidden)
    taken |= {index for index, name in enumerate(layout.names) if name_key(name) in named}
    rest = [quote(name) for index, name in enumerate(layout.names) if name and index not in taken]
    return notes + ([f"Not used: {', '.join(rest[:40])}."] if rest else [])


def _part(body: Body, block: Block, heading: Analysis, rows: list[Row]) -> Part:
    outcome = Outcome(named_also(heading, outcome=block.outcome))
    # With outcomes side by side, some are reported by no study.
    outcome.may_be_empty = len(body.layout.blocks) > 1
    if len(rows) > _MOST_ROWS_OF_OUTCOME:
        why = f"{len(rows):,} rows are over the limit of {MAX_STUDIES:,} studies"
        outcome.report("invalid", f"{outcome.place()}: {why}.")
        return outcome, block, []
    rows = body.study_rows(rows, outcome)
    if body.is_continuous(rows, block):
        outcome.skip_reason = "it has standard deviations and no events, so it is not binary"
    return outcome, block, rows


def _compare_named_arms(
    body: Body, parts: list[Part], seen: SheetPreview, settings: ReadSettings, notes: list[str]
) -> list[Outcome]:
    named = [
        named_arms.gather_studies(body, block, rows, heading) for heading, block, rows in parts
    ]
    studies = [study for gathered in named for study in gathered.studies]
    if not studies:
        return [gathered.outcome for gathered in named]
    spelling: dict[str, str] = {}
    for arm in (arm for study in studies for arm in study):
        spelling.setdefault(arm.key, arm.name)
    seen.arms = dict.fromkeys(spelling.values(), "")
    designs = (frozenset(arm.key for arm in study) for study in studies)
    comparisons = Network(spelling, designs, body.layout).comparisons(settings)
    for comparison in comparisons:
        for side, arms in zip(SIDES, comparison[:2], strict=True):
            for name in map(spelling.__getitem__, arms):
                seen.arms[name] = side if seen.arms[name] in ("", side) else "both"
    shape = "One row an arm" if body.layout.by_arm else "The arms have names"
    treated, control = comparisons[0][2:]
    found = f"treated = {treated!r}, control = {control!r}"
    notes.append(f"{shape}: {found if len(comparisons) == 1 else 'one analysis a pair'}.")
    return [outcome for gathered in named for outcome in named_arms.compare(gathered, comparisons)]


def _separate_whole_studies_from_parts(outcome: Outcome) -> None:
    """A study may have an "Overall" row beside its subgroups, with the same patients."""
    whole = {(e.label, e.year) for e in outcome.entries if WHOLE_STUDY.fullmatch(e.subgroup)}
    for position, entry in enumerate(outcome.entries):
        if WHOLE_STUDY.fullmatch(entry.subgroup):
            outcome.entries[position] = entry._replace(subgroup="", scope="overall")
        elif (entry.label, entry.year) in whole:
            outcome.entries[position] = entry._replace(scope="subgroup")
            reason = f"{quote(entry.label)} is left out of the overall result: its row for all "
            outcome.report("left_out", reason + "patients is used instead.", entry.row)
