"""A ClinicalTrials.gov record as a trial's data."""

import re
from typing import Any

from pydantic import ValidationError

from xrrmeta._common.limits import MAX_ARM_SIZE
from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote, tidy
from xrrmeta._reading.cells.notation import is_missing
from xrrmeta._reading.files.limits import refuse_above
from xrrmeta._reading.outcomes.outcome import parse_year
from xrrmeta._reading.safety import registry_schema as schema
from xrrmeta._reading.safety.terms import NOT_CODED
from xrrmeta._reading.safety.trial_data import EventTable, Listing, Tallies, Tally, TrialData
from xrrmeta._records import Arm, Trial

MAX_GROUPS = 500
_MOST_ABSENT_FOR_ONE_GIVEN = 10
_SWITCHED = re.compile(r"switched|crossed.over|re-?randomi[sz]|rescued", re.IGNORECASE)
# Not a trial "with an extension", which has patients of its own.
_EXTENSION_TITLE = re.compile(
    r"^(?!.*\b(with|and|followed by|plus) an? ).*\b(extension|roll.?over) (study|trial|to|of)\b",
    re.IGNORECASE,
)
_MAY_REPEAT_PATIENTS = (
    "Its title calls it an extension. If its parent trial is also used, patients count twice: "
    "leave it out with `trial_arms`."
)


def read_record(content: Any, file: str) -> TrialData:
    record = _validate(content)
    protocol, module = record.protocol_section, record.results_section.adverse_events_module
    names, status = protocol.identification_module, protocol.status_module
    groups = module.event_groups
    refuse_above(MAX_GROUPS, len(groups), "groups in a record")
    _refuse_sparse(module)
    if len({group.id for group in groups}) < len(groups):
        raise InputError("Two of its `eventGroups` have the same `id`.")
    deaths, serious, other = (_totals(groups, kind) for kind in ("deaths", "serious", "other"))
    arms = tuple(
        Arm(tidy(group.title or group.id), _patients(*tallies))
        for group, *tallies in zip(groups, serious, other, deaths, strict=True)
    )
    title = ": ".join(filter(None, (names.acronym, names.brief_title)))
    unfit = _unfit(protocol.design_module, len(groups))
    enrollment = protocol.design_module.enrollment_info
    ids = [sponsor.id for sponsor in (names.org_study_id_info, *names.secondary_id_infos)]
    warnings = (_MAY_REPEAT_PATIENTS,) if _EXTENSION_TITLE.search(names.brief_title) else ()
    return TrialData(
        Trial(tidy(names.nct_id).upper(), tidy(title), file, arms, unfit, warnings),
        {
            "serious": _table(module.serious_events, groups, serious),
            "other": _table(
                module.other_events, groups, other, _threshold_gap(module.frequency_threshold)
            ),
        },
        deaths,
        parse_year(status.completion_date_struct.date),
        None if enrollment.type.upper() == "ESTIMATED" else enrollment.count,
        tuple(filter(None, map(tidy, (*ids, names.acronym)))),
        status.last_update_post_date_struct.date,
        tuple(tidy(alias).upper() for alias in names.nct_id_aliases),
        mixed_groups=tuple(
            arm.title
            for arm, group in zip(arms, groups, strict=True)
            if _SWITCHED.search(group.description)
        ),
    )


def _validate(content: Any) -> schema.Record:
    try:
        return schema.Record.model_validate(content)
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"])) or "the record"
        wrong = "should be an object" if first["type"] == "model_type" else first["msg"]
        why = "is missing" if first["type"] == "missing" else wrong.removeprefix("Input ")
        raise InputError(f"It is not as the registry writes it: {where} {why}.") from None


def _unfit(design: schema.Design, groups: int) -> str:
    allocation = design.design_info.allocation.upper()
    if not groups:
        return "it has no adverse-event results"
    if groups == 1:
        return "it reports one group, so there is nothing to compare"
    if design.design_info.intervention_model.upper() == "CROSSOVER":
        return "it is a crossover trial, whose arms hold the same patients"
    if not allocation and design.study_type.upper() != "OBSERVATIONAL":
        return "the record does not say that it was randomised (`designInfo.allocation`)"
    return "" if allocation == "RANDOMIZED" else "it was not randomised"


def _threshold_gap(threshold: str | None) -> str:
    stated = (threshold or "").strip(" %")
    if re.fullmatch(r"0+([.,]0*)?", stated):
        return ""
    if not re.fullmatch(r"\d{0,3}[.,]?\d{1,6}", stated):
        return "the record does not say how frequent a term had to be for it to be listed"
    return (
        f"it lists only terms above a threshold of {stated}%, so an unlisted term is not 0 "
        "and a listed one was chosen by its outcome"
    )


def _patients(*tallies: Tally) -> int | None:
    sizes = [int(tally.size) for tally in tallies if tally.size is not None]
    return next(filter(None, sizes), 0) if sizes else None


def _totals(groups: list[schema.Group], kind: str) -> Tallies:
    return tuple(
        _tally(getattr(group, f"{kind}_num_affected"), getattr(group, f"{kind}_num_at_risk"), kind)
        for group in groups
    )


def _table(
    events: list[schema.Event], groups: list[schema.Group], totals: Tallies, gap: str = ""
) -> EventTable:
    if gap:
        # The totals too count only the patients who had a listed term.
        return EventTable((), gap=gap)
    if not events and any(total.events for total in totals):
        return EventTable(totals, gap="patients had them, but the record lists no terms")
    if not events and any(total.events is None and not total.fault for total in totals):
        return EventTable(totals, gap="the record gives neither terms nor the patients affected")
    listings = []
    for event in events:
        stats = {stat.group_id: stat for stat in event.stats}
        tallies = tuple(
            _term_tally(stats.get(group.id), total)
            for group, total in zip(groups, totals, strict=True)
        )
        if len(stats) < len(event.stats):
            tallies = (Tally(fault="the term's `stats` give one group twice"),) * len(groups)
        listings.append(Listing(tidy(event.term) or NOT_CODED, tidy(event.organ_system), tallies))
    return EventTable(totals, tuple(listings))


def _refuse_sparse(module: schema.AdverseEvents) -> None:
    """Each term takes room for every group, so a small file could otherwise fill the memory."""
    events = [*module.serious_events, *module.other_events]
    given = sum(len(event.stats) for event in events)
    absent = len(events) * len(module.event_groups) - given
    if absent > _MOST_ABSENT_FOR_ONE_GIVEN * (given + len(events)):
        raise InputError(f"Its terms lack {absent:,} of their groups' `stats`, and give {given:,}.")


def _term_tally(stat: schema.Stat | None, total: Tally) -> Tally:
    if stat is None:
        return Tally(None, total.size)
    # Events are not patients, except that no events means no patients.
    affected = 0 if stat.num_affected is None and stat.num_events == 0 else stat.num_affected
    return _tally(affected, total.size if stat.num_at_risk is None else stat.num_at_risk)


def _tally(affected: Any, at_risk: Any, kind: str = "") -> Tally:
    names = (f"{kind}NumAffected", f"{kind}NumAtRisk") if kind else ("numAffected", "numAtRisk")
    try:
        events, size = _count(affected, names[0]), _count(at_risk, names[1])
    except InputError as error:
        return Tally(fault=str(error))
    if events is not None and size is not None and events > size:
        return Tally(fault=f"`{names[0]}` is {events}, more than the {size} at risk")
    return Tally(0 if size == 0 else events, size)


def _count(value: Any, name: str) -> int | None:
    if type(value) is int and 0 <= value <= MAX_ARM_SIZE:
        return value
    if value is None or is_missing(text := str(value).strip()):
        return None
    if whole := re.fullmatch(r"([0-9]{1,12})(\.0)?", text):
        return int(whole[1])
    raise InputError(f"`{name}` is {quote(text)}, which is not a number of patients")
