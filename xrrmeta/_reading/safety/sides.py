"""The side that each of a trial's arms goes to, and whether the trial can then be used."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal

from xrrmeta._reading.cells.grid import label_key, quote, tidy
from xrrmeta._reading.outcomes.arm_patterns import SIDES, BothSidesError, chosen_side, matches
from xrrmeta._reading.safety.registry_periods import in_one_period
from xrrmeta._reading.safety.trial_data import TrialData
from xrrmeta._records import Arm, Trial
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.safety import TrialArms

_INERT = re.compile(r"placebo|\bsham\b|\bvehicle\b|\bpbo\b", re.IGNORECASE)
_SUM_OF_OTHERS = re.compile(r"\b(total|combined|overall|pooled|all)\b", re.IGNORECASE)


def assign_sides(data: TrialData, settings: ReadSettings) -> Trial:
    trial, trial_arms = data.trial, settings.arms_of(data.trial.id)
    if trial_arms.exclude:
        return trial._replace(left_out="`trial_arms` excludes it")
    if trial.left_out:
        return trial
    arms = [arm._replace(side=_side(arm.title, trial_arms, settings)) for arm in trial.arms]
    warnings, fault = list(trial.warnings), ""
    if not data.is_patient_level:
        named = {label_key(tidy(title)) for title in (*trial_arms.treated, *trial_arms.control)}
        titles = {arm.title for arm in arms if label_key(arm.title) in named}
        arms, told, fault = in_one_period(arms, titles)
        warnings += told
    for index in range(len(arms)):
        if _is_sum_of_others(index, arms, data):
            arms[index] = arms[index]._replace(side="")
            warnings.append(f"{quote(arms[index].title)} is not counted: it sums the other arms.")
    fault = next(_faults(trial.id, arms, trial_arms), fault) or _over_enrolment(arms, data.enrolled)
    trial = trial._replace(arms=tuple(arms), left_out=fault)
    if trial.left_out:
        return trial
    return trial._replace(warnings=(*warnings, *_cautions(arms, trial_arms, data)))


def _side(
    title: str, trial_arms: TrialArms, settings: ReadSettings
) -> Literal["treated", "control", "both", ""]:
    """A side that the trial's own setting names takes just those arms, and before any pattern."""
    set_here = {"treated_arms": trial_arms.treated, "control_arms": trial_arms.control}
    general = {name: None for name, patterns in set_here.items() if patterns}
    try:
        return (
            chosen_side(title, settings.model_copy(update=set_here))
            or chosen_side(title, settings.model_copy(update=general))
            or ""
        )
    except BothSidesError:
        return "both"


def _is_sum_of_others(index: int, arms: Sequence[Arm], data: TrialData) -> bool:
    arm = arms[index]
    if arm.side not in SIDES or not arm.patients or not _SUM_OF_OTHERS.search(arm.title):
        return False
    others = [i for i, other in enumerate(arms) if other.side == arm.side and i != index]
    events = [total.events or 0 for total in data.tables["serious"].totals] or [0] * len(arms)
    return (
        len(others) > 1
        and arm.patients == sum(arms[i].patients or 0 for i in others)
        and events[index] == sum(events[i] for i in others)
    )


def _faults(trial: str, arms: Sequence[Arm], trial_arms: TrialArms) -> Iterator[str]:
    for pattern in (*trial_arms.treated, *trial_arms.control):
        if not any(matches(arm.title, [pattern]) for arm in arms):
            yield f"`trial_arms` names {quote(pattern)}, which is none of its arms"
    for arm in arms:
        if arm.side == "both":
            yield (
                f"the arm {quote(arm.title)} matches both sides; settle it with `trial_arms`, "
                f'as in --trial-arms "{trial}:control=TITLE"'
            )
    for side in SIDES:
        chosen = [arm for arm in arms if arm.side == side]
        if not chosen:
            yield f"no arm matches `{side}_arms`"
        elif not any(arm.patients for arm in chosen):
            yield f"the record gives no patients at risk on the {side} side"


def _over_enrolment(arms: Sequence[Arm], enrolled: int | None) -> str:
    chosen = sum(arm.patients or 0 for arm in arms if arm.side)
    if not enrolled or chosen <= enrolled:
        return ""
    return (
        f"its chosen arms have more patients ({chosen:,}) than it enrolled ({enrolled:,}), so some "
        "would count twice; choose one period's groups with `trial_arms`"
    )


def _cautions(arms: Sequence[Arm], trial_arms: TrialArms, data: TrialData) -> Iterator[str]:
    for arm in arms:
        if arm.side == "treated" and _INERT.search(arm.title) and not trial_arms.treated:
            yield f"{quote(arm.title)} counts as treated, though it may be a placebo. Check it."
    at_risk = sum(arm.patients or 0 for arm in arms)
    if data.enrolled and at_risk > data.enrolled:
        mixed = [quote(arm.title) for arm in arms if arm.side and arm.title in data.mixed_groups]
        yield (
            f"It has more patients at risk ({at_risk:,}) than enrolled ({data.enrolled:,}), so "
            "some are in two groups and may be counted twice."
        ) + (f" The record speaks of patients who switched in {', '.join(mixed)}." if mixed else "")
