"""A safety record's trials in words, for the terminal and the report alike."""

from collections.abc import Sequence

from xrrmeta._records import Trial

# The two analyses that every screen has, beside those of its terms.
ANY_SERIOUS = "Any serious adverse event"
DEATHS = "All-cause deaths"
SIDE_NAMES = {"treated": "treated", "control": "control", "both": "both sides", "": "not used"}


def arms_on(trial: Trial, side: str) -> list[str]:
    """List each arm's title, with its patients."""
    return [
        arm.title if arm.patients is None else f"{arm.title} (n = {arm.patients:,})"
        for arm in trial.arms
        if arm.side == side
    ]


def count_trials(trials: Sequence[Trial]) -> str:
    left_out = sum(bool(trial.left_out) for trial in trials)
    return f"Trials: {len(trials) - left_out:,} used, {left_out:,} left out."


def describe_trials(trials: Sequence[Trial]) -> tuple[str, ...]:
    """Give one line a trial, and then their count if any has sides."""
    lines = [_describe(trial) for trial in trials]
    if any(arm.side for trial in trials for arm in trial.arms):
        lines.append(count_trials(trials))
    return tuple(lines)


def _describe(trial: Trial) -> str:
    names = SIDE_NAMES if any(arm.side for arm in trial.arms) else {"": "arms"}
    sides = [
        f"{name.capitalize()}: {'; '.join(arms)}."
        for side, name in names.items()
        if (arms := arms_on(trial, side))
    ]
    fate = f" is left out: {trial.left_out}." if trial.left_out else "."
    return " ".join([trial.id + fate, *sides])
