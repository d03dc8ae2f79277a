"""The page's boxes for the settings, made from the settings' own definitions."""

from functools import cache
from typing import Any, NamedTuple, get_args

from xrrmeta._app import places
from xrrmeta._app.state import State
from xrrmeta._app.wording import in_screen_words, label_of, role_name
from xrrmeta._app.work import FOREST, Work
from xrrmeta._methods.comparators import COMPARATORS
from xrrmeta._methods.models import MODELS
from xrrmeta._methods.presets import PRESETS, REVIEW_PRESET
from xrrmeta._records import AS_PUBLISHED
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.comparators import CLASSICAL_METHODS, EXACT
from xrrmeta._settings.reading import ColumnRole, ReadSettings
from xrrmeta._settings.safety import SafetySettings

# Those that most reviews need. The others are folded away.
_MAIN = (
    "preset",
    "subgroups",
    "leave_one_out",
    "cumulative",
    "primary",
    "margin",
    "without",
    "exclude",
)
# A method that is chosen by name stands for these.
OF_THE_METHOD = ("model", "tau_prior", "max_tau", "measure", "statistic")
# The route `controls` gives these as the main ones, as it did when it was released.
_RELEASED_MAIN = ("model", "max_tau", "subgroups", "leave_one_out", "cumulative")
_ARMS = ("treated_arms", "control_arms")
_FIRST = (*_MAIN, *_ARMS, *OF_THE_METHOD, "confidence_level", "baseline_risk")
# The settings whose choices are declared, each with a sentence.
_DECLARED: dict[str, dict[str, str]] = {
    "preset": {it.name: it.summary for it in (REVIEW_PRESET, *PRESETS.values())},
    "model": {it.name: it.summary for it in MODELS.values()},
}
# Each file has these to itself.
FILE_SETTINGS = ("person_time", "round_counts", "decimal", "encoding", "sheet")
RECORD_SETTINGS = (*_ARMS, "subgroup_by", *SafetySettings.model_fields)
# The page does their work in another way.
_WITHOUT_BOX = ("swap_arms", "guess_arms", "strict")
# Where a setting's own description speaks of values that the page shows in other words.
_HELP = {
    "confidence_level": "Such as 95% or 0.9.",
    "baseline_risk": "The risk without treatment, such as 2%, at which events per 1,000 are "
    "given. Left empty, it is that of the control arms.",
    "preset": "",
    "model": "",
    "primary": "Your protocol's method can lead, with the exact result beside it.",
    "margin": "Such as 1.3. The report says whether the interval rules it out.",
    "without": "A study's name, or a column and its value such as Bias = high, with ; between "
    "several. Each gives a sensitivity analysis.",
    "exclude": "Written in the same way. The report lists the studies.",
    "subgroup_by": "For ADaM data: columns such as SEX, with ; between several.",
    "tau_prior": "How much the studies are expected to differ: typical (as in Cochrane reviews), "
    "none (to allow for any amount), lognormal:MEAN,SD of log τ², or halfnormal:SCALE of τ.",
    "step": "The spacing of the values of μ that are tested.",
    "nu_points": "How many values of the variance ν are tested, both ends included.",
    "search": "Which values of μ are tested: all (grid), enough for the same limits (adaptive), "
    "or the three steps of the paper's supplement (paper).",
    "statistic": "What the exact test is based on.",
    "measure": "The ratio that is reported.",
    "comparators": "With none ticked, those that suit the method.",
    "treated_arms": "Names or patterns, such as *empa*, with ; between several.",
    "control_arms": "Such as placebo*. A trial's arms on one side are summed.",
    "sheet": "Its name, or its number from 1. A hidden sheet is read only when it is named here.",
}


class Box(NamedTuple):
    """How one setting is asked for. `kind` is "choice", or a type of JSON Schema."""

    name: str
    kind: str
    choices: list[str]
    description: str
    default: Any

    @property
    def group(self) -> str:
        if self.name in _RELEASED_MAIN:
            return "main"
        if self.name in _ARMS:
            return "arms"
        return "reading" if self.name in ReadSettings.model_fields else "more"

    @property
    def words(self) -> dict[str, str] | None:
        """A sentence for each choice, where the choices are declared with one."""
        return _DECLARED.get(self.name)


@cache
def _every_box() -> list[Box]:
    found = []
    for name, schema in AnalysisSettings.model_json_schema()["properties"].items():
        form = schema.get("anyOf", [schema])[0]
        if form.get("type", "object") == "object":  # The lists beside a sheet or a trial set these.
            continue
        choices = [choice for choice in form.get("enum", []) if choice]
        kind = "choice" if choices else form["type"]
        if name == "comparators":
            choices = [*CLASSICAL_METHODS, AS_PUBLISHED]
        found.append(Box(name, kind, choices, schema["description"], schema.get("default")))
    return sorted(found, key=lambda box: [*_FIRST, box.name].index(box.name))


def boxes() -> dict[str, Box]:
    return {box.name: box for box in _every_box() if box.name not in _WITHOUT_BOX}


def role_names() -> dict[str, str]:
    return {role: role_name(role) for role in get_args(ColumnRole)}


def controls() -> dict[str, Any]:
    """Describe every setting with its released default, for the route `controls`."""
    described = [
        {
            "name": box.name,
            "group": box.group,
            "label": label_of(box.name),
            "help": box.description,
            "type": box.kind,
            "choices": box.choices,
            "words": box.words,
            "default": box.default,
        }
        for box in _every_box()
    ]
    return {"controls": described, "roles": role_names()}


def filled_boxes(state: State) -> dict[str, list[dict[str, Any]]]:
    """Give the boxes of the whole analysis, by the part of the page that shows them."""
    work, in_force = state.work, AnalysisSettings.parse(state.work.settings)
    groups: dict[str, list[dict[str, Any]]] = {"main": [], "more": [], "record": []}
    for name, box in boxes().items():
        if name not in FILE_SETTINGS:
            group = "record" if name in RECORD_SETTINGS else "main" if name in _MAIN else "more"
            filled = _filled(box, work, "", work.settings, in_force)
            filled["refusal"] = filled["refusal"] or state.unmatched.get(name, "")
            groups[group].append(filled)
    return groups


def filled_file_boxes(work: Work, file: str, settings: ReadSettings) -> list[dict[str, Any]]:
    place = places.place_of(file)
    chosen, in_force = places.choices_for(work.settings, place), settings.for_file(place)
    return [_filled(boxes()[name], work, file, chosen, in_force) for name in FILE_SETTINGS]


def settings_without_box(work: Work) -> list[str]:
    """Name the settings that a script or a saved zip gave, and that no box shows."""
    shown = {*boxes(), "per_file", "trial_arms", "guess_arms", FOREST} - {*FILE_SETTINGS}
    unshown = {name: value for name, value in work.settings.items() if name not in shown}
    return [f"{label_of(name)}: {_text(name, value)}" for name, value in unshown.items()]


def departures(chosen: dict[str, Any]) -> str:
    """List the labels of the settings that differ from the method that was chosen by name."""
    in_force = AnalysisSettings.parse(chosen)
    plain = AnalysisSettings.parse({"preset": in_force.preset})
    differing = (name for name in OF_THE_METHOD if getattr(in_force, name) != getattr(plain, name))
    return ", ".join(f"“{label_of(name)}”" for name in differing if name in chosen)


def _filled(
    box: Box, work: Work, file: str, chosen: dict[str, Any], in_force: ReadSettings
) -> dict[str, Any]:
    name, value = box.name, getattr(in_force, box.name)
    refused = next((it for it in work.refused if (it.file, it.name) == (file, name)), None)
    is_chosen = chosen.get(name) is not None
    default = "" if is_chosen else _text(name, value)
    kind, choices = box.kind, [(it, it.replace("_", " ")) for it in box.choices]
    held: Any = _text(name, value) if is_chosen else ""
    help_text = _HELP.get(name, in_screen_words(box.description))
    if box.words:
        kind, choices, held = "one", list(box.words.items()), value
    elif name == "primary":
        kind, choices, held = "choice", [(EXACT, "The exact result"), *_method_choices()], value
    elif kind == "boolean":
        held = value
    elif kind == "array" and choices:
        kind, choices = "several", _method_choices()
        held = box.choices if "all" in (value or []) else value or []
    elif kind == "choice":
        usual = f"Default: {default.replace('_', ' ')}" if default else "Default"
        choices = [("", usual), *choices]
    if name == "preset" and (changed := departures(chosen)):
        help_text = f"You have departed from this method under More settings: {changed}."
    return {
        "name": name,
        "label": label_of(name),
        "help": help_text,
        "kind": kind,
        "choices": choices,
        "value": refused.typed if refused else held,
        "default": default,
        "refusal": refused.reason if refused else "",
    }


def _method_choices() -> list[tuple[str, str]]:
    described = [
        (it.name, f"{it.name}: {it.measure} by {it.description}") for it in COMPARATORS.values()
    ]
    return [(AS_PUBLISHED, f"{AS_PUBLISHED}: the method in a RevMan file"), *described]


def _text(name: str, value: Any) -> str:
    if name in ("confidence_level", "baseline_risk") and value:
        return f"{value * 100:.10g}%"
    if isinstance(value, list):
        return "; ".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int) and name != "seed":
        return f"{value:,}"
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
