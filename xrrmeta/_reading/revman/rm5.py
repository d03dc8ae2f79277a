"""RevMan 5 reviews (.rm5)."""

import re
from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote, tidy
from xrrmeta._reading.files.limits import MAX_XML_TAGS, refuse_above
from xrrmeta._reading.outcomes.outcome import Count, Entry, Outcome, Pooling, parse_year
from xrrmeta._reading.outcomes.validation import validate
from xrrmeta._reading.revman import risk_of_bias
from xrrmeta._reading.revman.published import (
    at_level,
    graph_labels,
    stated_analysis,
    stored_result,
    with_result,
)
from xrrmeta._records import Analysis, Reading
from xrrmeta._settings.reading import ReadSettings

_COUNTS = ("EVENTS_1", "TOTAL_1", "EVENTS_2", "TOTAL_2")
_POOLING: dict[str, Pooling] = {"SUB": "subgroups", "NO": "none"}
_OTHER_TYPES = {
    "CONT_OUTCOME": "continuous",
    "IV_OUTCOME": "generic inverse variance",
    "IPD_OUTCOME": "O-E and variance",
}


def read_rm5(text: str, file: str, review: str, settings: ReadSettings) -> Reading:
    root, lines = _parse(text)
    if root.tag != "COCHRANE_REVIEW":
        raise InputError(f"It is XML of type {quote(root.tag)}, not a RevMan 5 review.")
    studies = {study.get("ID", ""): study for study in root.iter("STUDY")}
    outcomes, judged = [], risk_of_bias.in_revman_5(root)
    for position, comparison in enumerate(root.iterfind("*/COMPARISON"), 1):
        elements = [child for child in comparison if child.tag.endswith("_OUTCOME")]
        for index, element in enumerate(elements, 1):
            heading = Analysis(
                review,
                f"{comparison.get('NO', position)}.{element.get('NO', index)}",
                (),
                name=_text(element, "NAME"),
                comparison=_text(comparison, "NAME"),
                treated_label=_text(element, "GROUP_LABEL_1"),
                control_label=_text(element, "GROUP_LABEL_2"),
                file=file,
                favours=graph_labels(*(_text(element, f"GRAPH_LABEL_{side}") for side in "12")),
            )
            outcomes.append(_outcome(heading, element, studies, lines, judged))
    notes = ["A RevMan 5 review. Group 1 is the treated arm; a row is a line of the file."]
    return validate(file, outcomes, settings, notes)


def _parse(text: str) -> tuple[Element, dict[Element, int]]:
    """The tree, and the line of each study's data."""
    refuse_above(MAX_XML_TAGS, text.count("<"), "XML tags")
    lines: dict[Element, int] = {}
    document = text.lstrip()
    lines_skipped = text.count("\n", 0, len(text) - len(document))

    def make_element(tag: str, attributes: dict[str, str]) -> Element:
        element = Element(tag, attributes)
        if tag == "DICH_DATA":
            lines[element] = parser.parser.CurrentLineNumber + lines_skipped
        return element

    parser = DefusedXMLParser(target=TreeBuilder(make_element))
    try:
        parser.feed(document)
        return parser.close(), lines
    except DefusedXmlException:
        raise InputError("It declares XML entities, which are never expanded.") from None
    except (ParseError, ValueError, LookupError) as error:
        raise InputError(f"It is not well-formed XML, as a RevMan 5 file is: {error}.") from None


def _text(parent: Element, tag: str) -> str:
    child = parent.find(tag)
    return "" if child is None else tidy("".join(child.itertext()))


def _outcome(
    heading: Analysis,
    element: Element,
    studies: dict[str, Element],
    lines: dict[Element, int],
    judged: dict[str, risk_of_bias.Judgements],
) -> Outcome:
    if element.tag != "DICH_OUTCOME":
        kind = _OTHER_TYPES.get(element.tag, "other data")
        return Outcome(heading, skip_reason=f"its data type is {kind!r}, not binary")
    published = stated_analysis(
        element.get("EFFECT_MEASURE", ""),
        element.get("METHOD", ""),
        random=element.get("RANDOM") == "YES",
    )
    published = with_result(at_level(published, element.get("CI_TOTAL", "")), _result(element))
    outcome = Outcome(
        replace(heading, published=published),
        pooling=_POOLING.get(element.get("TOTALS", ""), "overall"),
        swap_events=element.get("SWAP_EVENTS") == "YES",
        may_be_empty=True,
    )
    if outcome.pooling == "overall" and not outcome.swap_events:
        outcome.stated_totals = tuple(element.get(name, "") for name in _COUNTS)
    groups = {"": element}
    for number, subgroup in enumerate(element.iterfind("DICH_SUBGROUP"), 1):
        name = _text(subgroup, "NAME") or f"Subgroup {number}"
        groups[f"{name} ({number})" if name in groups else name] = subgroup
    for name, group in groups.items():
        outcome.subgroup_results[name] = stored_result(_result(group))
        for data in group.iterfind("DICH_DATA"):
            study_id = data.get("STUDY_ID", "")
            study = studies.get(study_id, Element("STUDY"))
            label = tidy(study.get("NAME") or _unescape(study_id))
            counts = tuple(Count(tidy(data.get(key, "")), key, lines[data]) for key in _COUNTS)
            year = parse_year(study.get("YEAR", ""))
            entry = Entry(label, counts, lines[data], year, name)
            outcome.entries.append(entry._replace(other_columns=judged.get(study_id, ())))
    risk_of_bias.name_domains(outcome)
    return outcome


def _result(element: Element) -> list[str]:
    names = ("EFFECT_SIZE", "CI_START", "CI_END")
    return [] if element.get("ESTIMABLE") == "NO" else [element.get(name, "") for name in names]


def _unescape(study_id: str) -> str:
    name = study_id.removeprefix("STD-").replace("-", " ")
    return re.sub(r"_x([0-9a-fA-F]{4})_", lambda code: chr(int(code[1], 16)), name)
