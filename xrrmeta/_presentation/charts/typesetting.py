"""The width of a chart's text, and where its lines break."""

import re
import unicodedata
from functools import lru_cache

from xrrmeta._common.text import inert

FONT = "Liberation Sans, Arial, Helvetica, sans-serif"
FONT_SIZE = 12
LINE_HEIGHT = 14

# In ems, regular and bold. The three fonts have the same widths.
_MEASURED = {
    "'": (0.191, 0.238),
    "ijl’": (0.223, 0.278),
    " \N{NO-BREAK SPACE},./I\\|": (0.278, 0.28),
    "!:;[]ft": (0.278, 0.333),
    "()-`²": (0.334, 0.334),
    "r{}*": (0.39, 0.39),
    '“”"τ': (0.396, 0.5),
    "Jcksvxyzν": (0.5, 0.557),
    "#$0123456789_ae–≥≤": (0.557, 0.557),
    "?Lbdghnopqu": (0.557, 0.611),
    "+<=>~−×^": (0.584, 0.584),
    "FTZμαχ": (0.611, 0.615),
    "EPSVXY": (0.667, 0.667),
    "&ABK": (0.667, 0.723),
    "CDHNRU∞": (0.723, 0.723),
    "w": (0.723, 0.778),
    "GOQ": (0.778, 0.778),
    "Mm": (0.833, 0.89),
    "%": (0.89, 0.89),
    "W": (0.944, 0.944),
}
_WIDE_LETTERS = "æœÆŒЉЊЖМШЩЫЮмфшщыюљњωψΜΨ"
# An equation, and a number with its unit of "CI", stay on one line.
_WORD = re.compile(r"[^ ]+(?: [=<] [^ ]+| CI\b[^ ]*)?")
# A compound may break after a hyphen, a dash or a slash, and Chinese or Japanese anywhere.
_PART = re.compile(r".+?(?:(?<=\w[-–/_])(?=[^\W\d])|(?<=[\u2e80-\u9fff])|$)")


class _Widths(dict[str, float]):
    """Each character's width in ems. That of one not measured is a generous estimate."""

    def __init__(self, bold: bool) -> None:
        super().__init__({one: ems[bold] for group, ems in _MEASURED.items() for one in group})

    def __missing__(self, character: str) -> float:
        base = unicodedata.normalize("NFD", character)[0]
        if unicodedata.category(character) in ("Mn", "Me", "Cf"):
            width = 0.0
        elif base.isascii() and base != character:
            width = self[base] + 0.06
        elif unicodedata.east_asian_width(character) in "WF" or not character.isalpha():
            width = 1.05
        elif character in _WIDE_LETTERS:
            width = 1.09 if character.isupper() else 0.95
        else:
            width = 0.82 if character.isupper() else 0.66
        return self.setdefault(character, width)


_EMS = _Widths(bold=False), _Widths(bold=True)


@lru_cache(maxsize=8192)
def pixels(text: str, bold: bool = False) -> float:
    return FONT_SIZE * sum(map(_EMS[bold].__getitem__, text))


@lru_cache(maxsize=4096)
def narrowest(text: str, bold: bool = False) -> float:
    """Give the least width in which the text can be set with no word cut."""
    parts = (part for word in _WORD.findall(text) for part in _PART.findall(word))
    return max((pixels(part, bold) for part in parts), default=0)


@lru_cache(maxsize=4096)
def lines(text: str, width: float, bold: bool = False) -> tuple[str, ...]:
    """Break text between words, or within a word that is wider than a whole line."""
    text, width = inert(text), width + 1e-6
    if pixels(text, bold) <= width:
        return (text,)
    made, used, space = [""], 0.0, pixels(" ")
    for word in _WORD.findall(text):
        for at, piece in enumerate(_pieces(word, width, bold)):
            is_spaced, size = not at and bool(made[-1]), pixels(piece, bold)
            if made[-1] and used + is_spaced * space + size > width:
                made.append(piece)
                used = size
            else:
                made[-1] += " " * is_spaced + piece
                used += is_spaced * space + size
    return tuple(made)


def balanced_lines(text: str, width: float, bold: bool = False) -> tuple[str, ...]:
    """Break a heading into as few lines as fit, of about one length."""
    fewest = lines(text, width, bold)
    if len(fewest) == 1:
        return fewest
    even = max(1.15 * pixels(text, bold) / len(fewest), narrowest(text, bold))
    shorter = lines(text, min(even, width), bold)
    return shorter if len(shorter) == len(fewest) else fewest


def widest(texts: tuple[str, ...], bold: bool = False) -> float:
    return max(pixels(text, bold) for text in texts)


def _pieces(word: str, width: float, bold: bool) -> list[str]:
    if pixels(word, bold) <= width:
        return [word]
    parts = _PART.findall(word)
    return [piece for part in parts for piece in ([part] if pixels(part, bold) <= width else part)]
