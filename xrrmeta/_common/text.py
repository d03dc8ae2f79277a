"""Users' text, made safe to show and measured for layout."""

import re
import unicodedata
from collections.abc import Callable, Sequence

_LINE_BREAKS = re.compile("[\t\n\r\u2028\u2029]+")
# Control codes, direction overrides, lone surrogates, and what XML forbids.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# An equation stays on one line.
_WORD = re.compile(r"\S+(?: = \S+)?")


def inert(text: str) -> str:
    """Put text on one line, and spell out every character that could act on a display."""
    if text.isprintable():
        return text
    return _ACTIVE.sub(lambda match: ascii(match[0])[1:-1], _LINE_BREAKS.sub(" ", text))


def columns(text: str) -> int:
    """Measure the width of text in a terminal."""
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if unicodedata.category(character) not in ("Mn", "Me", "Cf")
    )


def wrap(text: str, width: float, measure: Callable[[str], float] = columns) -> list[str]:
    """Break text into lines of at most `width`. Unlike textwrap, it allows for wide characters."""
    if measure(text) <= width:
        return [text]
    lines = [""]
    for word in _WORD.findall(text):
        if lines[-1] and measure(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
            continue
        if lines[-1]:
            lines.append("")
        for character in word:
            if lines[-1] and measure(lines[-1] + character) > width:
                lines.append("")
            lines[-1] += character
    return lines


def listed(names: Sequence[str]) -> str:
    """Join names as a sentence does: "a, b and c"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
