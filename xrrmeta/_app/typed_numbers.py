"""Numbers as people type them into a box: 95, 90%, 0,975, 100,000 and 10.000."""

import re
from decimal import Decimal

from xrrmeta._errors import InputError

_LONGEST = 40
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'’ ])[0-9]{3}(\1[0-9]{3})*")
_DECIMAL = re.compile(r"([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,2})?")


def whole_number(typed: str) -> int:
    """Read a count. A mark before three digits is a thousands mark, since a count is whole."""
    text = _tidy(typed)
    if _GROUPED.fullmatch(text):
        return int(re.sub(r"\D", "", text))
    value = _decimal(text)
    # 10.00 and 10.0000 are as likely a slip for 10.000 as they are 10.
    if value != int(value) or re.search(r"[.,][0-9]{2,}$", text):
        raise InputError(f"“{text}” is not a whole number.")
    return int(value)


def small_number(typed: str) -> float:
    """Read a number that is never in the thousands, so that any mark is a decimal mark."""
    return float(_decimal(typed))


def follow_up_time(typed: str) -> float:
    """Read a number that may be large and may have a fraction, or ask which is meant."""
    text = _tidy(typed)
    if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", text):
        whole, fraction = re.split("[.,]", text)
        raise InputError(
            f"“{text}” could mean two things. Write {whole}{fraction}, or {whole}.{fraction}0."
        )
    if _GROUPED.fullmatch(text):
        return whole_number(text)
    parts = re.fullmatch(r"(.+)([.,])([0-9]+)", text)
    if parts and _GROUPED.fullmatch(parts[1]) and parts[2] not in parts[1]:
        return float(f"{whole_number(parts[1])}.{parts[3]}")
    return small_number(typed)


def confidence_level(typed: str) -> float:
    """Read 95, 95% and 0.95 alike."""
    text = _tidy(typed)
    value = _decimal(text.removesuffix("%"))
    if text.endswith("%") or value >= 50:
        value /= 100
    if not 0 < value < 1:
        raise InputError(f"“{text}” is not a level. Write one such as 95% or 0.95.")
    return float(value)


def risk(typed: str) -> float:
    """Read 2% and 0.02 alike. A bare 2 could be per 100 or per 1,000, and is refused."""
    text = _tidy(typed)
    value = _decimal(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if not 0 < value < 1:
        raise InputError(f"“{text}” is not a risk. Write one such as 2% or 0.02.")
    return float(value)


def _tidy(typed: str) -> str:
    if len(typed) > _LONGEST:
        raise InputError("That is too long for a number.")
    return " ".join(typed.split())


def _decimal(typed: str) -> Decimal:
    text = _tidy(typed)
    if not text:
        raise InputError("A number is needed.")
    if text[0] in "-−":
        raise InputError(f"“{text}” is below zero.")
    if not _DECIMAL.fullmatch(text):
        raise InputError(f"“{text}” is not a number.")
    return Decimal(text.replace(",", "."))
