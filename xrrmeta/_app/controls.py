"""The page's controls, from the settings' own definitions."""

from typing import Any, get_args

from xrrmeta._records import AS_PUBLISHED
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.comparators import CLASSICAL_METHODS
from xrrmeta._settings.reading import ColumnRole, ReadSettings

# The settings that most reviews need, under plain names. The others follow, folded away.
_MAIN = {
    "model": "Model",
    "max_tau": "Most heterogeneity to allow for (τ)",
    "subgroups": "Subgroups",
    "leave_one_out": "Leave one out",
    "cumulative": "Cumulative analysis",
}
_ARMS = ("treated_arms", "control_arms")
_MODELS = {
    "beta": "Rate ratio, by the published XRRmeta method. For rare events.",
    "normal": "Odds ratio, by the usual random-effects model, with τ, a prediction interval and a "
    "test of subgroups. For rare or common events.",
}
_ROLE_WORDS = {"n": "patients", "nonevents": "non-events", "time": "follow-up time"}
_WHOLE_ROLES = {"treated": "Treated: events/patients", "control": "Control: events/patients"}


def controls() -> dict[str, Any]:
    found = []
    for name, schema in AnalysisSettings.model_json_schema()["properties"].items():
        kind = schema.get("anyOf", [schema])[0]
        if kind["type"] == "object":  # The lists beside a sheet or a trial set these.
            continue
        group = (
            "main"
            if name in _MAIN
            else "arms"
            if name in _ARMS
            else "reading"
            if name in ReadSettings.model_fields
            else "more"
        )
        choices = [choice for choice in kind.get("enum", []) if choice]
        found.append(
            {
                "name": name,
                "group": group,
                "label": _MAIN.get(name, name.replace("_", " ").capitalize()),
                "help": schema["description"],
                "type": "choice" if choices else kind["type"],
                "choices": [*CLASSICAL_METHODS, AS_PUBLISHED] if name == "comparators" else choices,
                "words": _MODELS if name == "model" else None,
                "default": schema.get("default"),
            }
        )
    found.sort(key=lambda control: [*_MAIN, control["name"]].index(control["name"]))
    return {"controls": found, "roles": {role: _role_name(role) for role in get_args(ColumnRole)}}


def _role_name(role: str) -> str:
    count, _, arm = role.partition("_")
    count = "name" if count == "arm" and arm else _ROLE_WORDS.get(count, count)
    if role in _WHOLE_ROLES or not arm:
        return _WHOLE_ROLES.get(role, count.capitalize())
    return f"Arm {arm}: {count}" if arm.isdecimal() else f"{arm.capitalize()}: {count}"
