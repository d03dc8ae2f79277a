"""Patterns for the two sides, from the titles found. They are offered, and never applied."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from xrrmeta._reading.cells.grid import quote
from xrrmeta._records import Trial

# In order of preference.
_CONTROLS = ("placebo", "sham", "vehicle", "usual care", "standard care", "control")
_NOT_A_DRUG = re.compile(
    r"(arm|group|cohort|part|phase|period|dose|high|low|week|month|day|pooled|total|treatment"
    r"|active|double|single|blind|open|label|oral|tablet|daily|once|twice|with|plus|baseline"
    r"|through|subject|participant|patient|randomi[sz]ed|only)s?"
)
_SHORTEST_STEM, _LONGEST_STEM = 4, 30
_TITLES_SHOWN = 12


class Suggestion(NamedTuple):
    """Either is empty where the titles give no hint."""

    treated: list[str]
    control: list[str]


def suggest_arms(trials: Sequence[Trial]) -> Suggestion:
    titles = [[arm.title.casefold() for arm in trial.arms] for trial in trials]
    every = [title for of_trial in titles for title in of_trial]
    control = next((word for word in _CONTROLS if any(word in title for title in every)), "")
    if not control:
        return Suggestion([], [])
    # At the start only, where that is enough: "Drug + placebo" is no control.
    leads = all(
        any(title.startswith(control) for title in of_trial)
        for of_trial in titles
        if any(control in title for title in of_trial)
    )
    in_trials: Counter[str] = Counter()
    in_arms: Counter[str] = Counter()
    for of_trial in titles:
        stems = [_stems(title) for title in of_trial if control not in title]
        in_trials.update(set[str]().union(*stems))
        in_arms.update(stem for some in stems for stem in some)
    best = max(sorted(in_trials), key=lambda s: (in_trials[s], in_arms[s], len(s)), default="")
    return Suggestion([f"*{best}*"] if best else [], [f"{'' if leads else '*'}{control}*"])


def _stems(title: str) -> set[str]:
    """Each start of each word, since titles shorten a drug's name, as in "EMPA 25mg"."""
    words = [word for word in re.findall(r"\b[^\W\d]\w+", title) if not _NOT_A_DRUG.fullmatch(word)]
    return {
        word[:end]
        for word in words
        for end in range(_SHORTEST_STEM, min(len(word), _LONGEST_STEM) + 1)
    }


def ask_for_arms(trials: Sequence[Trial]) -> str:
    titles = Counter(arm.title for trial in trials for arm in trial.arms)
    shown = ", ".join(quote(title) for title, _ in titles.most_common(_TITLES_SHOWN))
    if len(titles) > _TITLES_SHOWN:
        shown += f" and {len(titles) - _TITLES_SHOWN:,} more, which `xrrmeta check` lists"
    suggestion = suggest_arms(trials)
    # Double quotes are the only ones that cmd.exe knows. A pattern holds nothing that they expand.
    treated, control = (f'"{patterns[0]}"' if patterns else "TITLE" for patterns in suggestion)
    return (
        "Arm titles are free text, so `treated_arms` and `control_arms` must say which to compare. "
        f"The titles are {shown}. Try: --treated-arms {treated} --control-arms {control}"
    )
