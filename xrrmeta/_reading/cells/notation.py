"""Numbers as people write them: missing values, decimal commas, thousands marks, 12/345."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from xrrmeta._reading.cells.grid import StoredNumber
from xrrmeta._settings.reading import ReadSettings

_MISSING = re.compile(
    r"[-‐‑‒–—―−.?…]*|#?n[./]? ?[ard]\.?|<na>|nan|null|missing|unknown|unclear"
    r"|not (reported|available|applicable|stated|given)",
    re.IGNORECASE,
)
_LONGEST_NUMBER = 40
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_SPACED = re.compile(r"[1-9]\d{0,2}([ '’]\d{3})+([.,]\d+)?")
_WITH_DECIMAL = {
    point: re.compile(
        rf"([1-9]\d{{0,2}}([{group}]\d{{3}})+|[1-9]\d?([{group}]\d\d)+[{group}]\d{{3}}|\d+|"
        rf"(?=[{point}]\d))([{point}]\d*)?([eE][-+]?\d+)?"
    )
    for point, group in (".,", ",.")
}
_FRACTION = re.compile(r"([^/()]+?) ?(?:/|⁄| out of | of ) ?([^/()]+?)(?: ?\([\d., ]+%?\))?")
_OTHER_MARK = {".": ",", ",": "."}


def is_missing(text: str) -> bool:
    return len(text) <= _LONGEST_NUMBER and _MISSING.fullmatch(text) is not None


def is_false(text: str) -> bool:
    # A spreadsheet saves the word in its own language.
    return text.casefold() in ("false", "no", "0", "f", "n", "falsch", "faux", "falso", "onwaar")


def plain_number(text: str) -> float | None:
    """A statistic that a program wrote, which has a decimal mark and no thousands mark."""
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def split_fraction(text: str) -> tuple[str, str] | None:
    """The two counts of `12/345`."""
    match = None if len(text) > _LONGEST_NUMBER or is_missing(text) else _FRACTION.fullmatch(text)
    if match and all(is_missing(part) or _values(part) for part in match.groups()):
        return match[1], match[2]
    return None


def looks_numeric(text: str) -> bool:
    return len(text) <= _LONGEST_NUMBER and _is_number_or_fraction(text)


@lru_cache(maxsize=4096)  # Finding the separator asks this of the same few words, row after row.
def _is_number_or_fraction(text: str) -> bool:
    return bool(_values(text) or split_fraction(text))


def _values(text: str) -> dict[str, float]:
    """What the text is worth, by each decimal mark under which it is a number."""
    if len(text) > _LONGEST_NUMBER:
        return {}
    sign = -1 if text.startswith(("-", "−", "–")) else 1
    text = re.sub(r"^[-−–+']", "", text)
    if _SPACED.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    return {
        point: sign * float(text.replace(_OTHER_MARK[point], "").replace(point, "."))
        for point, pattern in _WITH_DECIMAL.items()
        if pattern.fullmatch(text)
    }


class NotANumberError(ValueError):
    """The message completes a sentence that begins with the value."""


@dataclass(frozen=True)
class Notation:
    """How one table writes its numbers."""

    decimal: str = ""  # Empty where nothing shows it.
    imposed: bool = False
    separator: str = ""
    has_ungrouped_thousands: bool = False
    expects_fractions: bool = False

    @classmethod
    def infer(cls, cells: Iterable[str], settings: ReadSettings, separator: str = "") -> "Notation":
        if settings.decimal != "auto":
            return cls("." if settings.decimal == "point" else ",", imposed=True)
        marks: set[str] = set()
        ungrouped = False
        for cell in cells:
            if cell.isdigit():
                ungrouped |= len(cell) > 3
            elif cell and not isinstance(cell, StoredNumber) and len(found := _values(cell)) == 1:
                marks.update(found)
        decimal = marks.pop() if len(marks) == 1 else ""
        return cls(decimal, False, separator, ungrouped, settings.round_counts)

    def read(self, text: str, *, whole: bool) -> tuple[float | None, bool]:
        """The value, or None if it is missing, and whether a thousands mark was assumed."""
        if text.isdecimal() and len(text) < 16:
            return int(text), False
        if isinstance(text, StoredNumber):
            return float(text), False
        if is_missing(text):
            return None, False
        values = _values(text)
        if self.decimal in values:
            return values[self.decimal], False
        if not values:
            raise NotANumberError("is not a number")
        if self.imposed:
            raise NotANumberError("does not fit the `decimal` setting")
        match = _EITHER_WAY.search(text)
        if len(set(values.values())) == 1 or not match:
            return next(iter(values.values())), False
        mark = match[1]
        grouped = values[_OTHER_MARK[mark]]
        if not whole and self.separator == ",":
            return values["."], mark == ","
        # A count is whole, which leaves one reading unless the table suggests otherwise.
        doubtful = self.expects_fractions or (mark == "." and self.has_ungrouped_thousands)
        if whole and not doubtful:
            return grouped, True
        raise NotANumberError(
            f"could mean {grouped:g} or {values[mark]:g}; set `decimal` to point or comma"
        )

    def value(self, text: str) -> float | None:
        """The value, or None if there is none; for sums that only inform."""
        try:
            return self.read(text, whole=True)[0]
        except NotANumberError:
            return None
