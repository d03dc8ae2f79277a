"""The page's names for settings and roles, and the readers' messages put in those names."""

import re
from collections.abc import Sequence

from xrrmeta._app import places
from xrrmeta._common.text import inert
from xrrmeta._settings.analysis import AnalysisSettings

_LABELS = {
    "preset": "Method",
    "primary": "Result that leads",
    "margin": "Ratio to rule out",
    "without": "Also analyse without",
    "exclude": "Leave out of everything",
    "subgroup_by": "Form subgroups by",
    "max_tau": "Most heterogeneity to allow for (τ)",
    "tau_prior": "Expected heterogeneity",
    "leave_one_out": "Leave one out",
    "cumulative": "Cumulative analysis",
    "comparators": "Methods to compare with",
    "step": "Grid step",
    "nu_points": "Points of the variance",
    "person_time": "Sizes are follow-up times",
    "round_counts": "Round the counts",
    "decimal": "Decimal mark",
    "encoding": "Text encoding",
    "sheet": "Read only this sheet",
    "forest": "Forest plot",
    "forest.title": "Title",
    "forest.caption": "Caption",
    "forest.left": "Label on the left",
    "forest.right": "Label on the right",
    "forest.limits": "Ends of the axis",
    "forest.width": "Width in millimetres",
    "forest.font_size": "Text size in points",
    "forest.dpi": "Dots an inch",
    "forest.sort": "Order of the studies",
    "forest.columns": "Columns of the plot",
    "forest.rows": "Rows of the plot",
    "forest.parts": "Words around the plot",
    "forest.greyscale": "Black, white and grey",
}
# What the page has in place of the settings that have no box.
_INSTEAD = {
    "columns": "the columns' roles",
    "trial_arms": "the list of trials",
    "swap_arms": "“Swap the arms”",
}
_SETTING = re.compile(r"(?:[Tt]he )?`([a-z_]+)(?:=[^`]*)?`(?: setting)?")
_FOR_A_SHELL = re.compile(r"(?<!\S)--[a-z]|`(xrrmeta|guess_arms|per_file)|`columns`[^.]*=")
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z`])")
_ROLE_WORDS = {"n": "patients", "nonevents": "non-events", "time": "follow-up time"}
_WHOLE_ROLES = {"treated": "Treated: events/patients", "control": "Control: events/patients"}


def label_of(setting: str) -> str:
    return _LABELS.get(setting, setting.replace("_", " ").capitalize())


def role_name(role: str) -> str:
    count, _, arm = role.partition("_")
    count = "name" if count == "arm" and arm else _ROLE_WORDS.get(count, count)
    if role in _WHOLE_ROLES or not arm:
        return _WHOLE_ROLES.get(role, count.capitalize())
    return f"Arm {arm}: {count}" if arm.isdecimal() else f"{arm.capitalize()}: {count}"


def counted(number: int, one: str, many: str) -> str:
    return f"{number:,} {one if number == 1 else many}"


def some_of(names: Sequence[str], most: int = 5, between: str = ", ") -> str:
    """List the first of many names, and count the rest."""
    more = f" and {len(names) - most:,} more" if names[most:] else ""
    return between.join(names[:most]) + more


def with_labels(message: str) -> str:
    """Put the page's labels in place of the bare names in a refusal of a setting."""

    def label(match: re.Match[str]) -> str:
        name, equals = match[1], match[2]
        is_setting = name in AnalysisSettings.model_fields and (equals or "_" in name)
        return f"“{label_of(name)}”{equals and ' = '}" if is_setting else match[0]

    return re.sub(r"(?<![`'\w])([a-z_]+)(=?)", label, message)


def in_screen_words(message: str, place: str = "") -> str:
    """Drop a message's advice for a shell, and name each setting as the page does.

    `place` is the file or sheet that the message is shown under, which it then need not name.
    """
    text = message.partition("\n")[0]
    if place:
        text = text.replace(f"Cannot read {inert(place)}. ", "").replace(f"In {place}, ", "In ")
        text = text.replace(f"In {place}: ", "")
    sentences = []
    for sentence in _SENTENCE_END.split(text.replace(f"{places.INPUT}/", "")):
        if re.search(r"`exclude=|--exclude|name it in `exclude`", sentence):
            sentences.append("Untick a study to leave it out.")
        elif not _FOR_A_SHELL.search(sentence):
            worded = _SETTING.sub(_on_screen, sentence)
            sentences.append(worded[:1].upper() + worded[1:])
    return inert(" ".join(sentences))


def _on_screen(match: re.Match[str]) -> str:
    name = match[1]
    if name not in AnalysisSettings.model_fields:
        return match[0]
    return _INSTEAD.get(name, f"“{label_of(name)}”")
