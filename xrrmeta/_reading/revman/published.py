"""A review's own analysis, from the words in which RevMan's formats state it."""

import re
from collections.abc import Iterable

from xrrmeta._reading.cells.grid import name_key
from xrrmeta._reading.cells.notation import plain_number
from xrrmeta._reading.outcomes import effects
from xrrmeta._records import Published

_MEASURES = {
    **dict.fromkeys(("rr", "riskratio", "relativerisk"), effects.RISK_RATIO),
    **dict.fromkeys(("or", "oddsratio", "petoor", "petooddsratio"), effects.ODDS_RATIO),
    **dict.fromkeys(("rd", "riskdifference"), effects.RISK_DIFFERENCE),
}
_METHODS = {
    **dict.fromkeys(("mh", "mantelhaenszel"), "MH"),
    **dict.fromkeys(("iv", "inversevariance"), "IV"),
    "peto": "Peto",
}


def stated_analysis(
    measure: str, method: str, *, random: bool, estimator: str = "", interval: str = ""
) -> Published | None:
    """None if the measure or the method is not one that we know."""
    known_method = "Peto" if "peto" in name_key(measure) else _METHODS.get(name_key(method))
    if name_key(measure) not in _MEASURES or not known_method:
        return None
    if not random or known_method == "Peto":
        return Published(_MEASURES[name_key(measure)], known_method)
    restricted = re.search("reml|restricted", name_key(estimator))
    return Published(
        _MEASURES[name_key(measure)],
        known_method,
        "REML" if restricted else "DL",
        hartung_knapp=bool(re.search("hk|hartung", name_key(interval))),
    )


def at_level(published: Published | None, level: str) -> Published | None:
    """With a level written as 95, 95% or, after a spreadsheet, 0.95."""
    value = plain_number(level.rstrip("% ")) or 0
    value = value / 100 if value > 1 else value
    return published._replace(confidence_level=value) if published and 0 < value < 1 else published


def graph_labels(left: str, right: str) -> tuple[str, ...]:
    """Give the labels beneath a forest plot, without the brackets of those left as RevMan's own."""
    labels = (re.sub(r"^(Favours) \[(.*)\]$", r"\1 \2", label) for label in (left, right))
    return tuple(labels) if left or right else ()


def stored_result(texts: Iterable[str]) -> tuple[float, ...]:
    """The estimate and its limits. RevMan writes zeros for a result that it did not compute."""
    values = [plain_number(text) for text in texts]
    return tuple(v for v in values if v is not None) if any(values) and None not in values else ()


def with_result(published: Published | None, texts: Iterable[str]) -> Published | None:
    return published and published._replace(stored=stored_result(texts))
