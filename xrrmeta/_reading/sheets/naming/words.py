"""A name as words, also where they are run together, as in `Tevent` or `试验组事件数`."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from functools import cache, lru_cache

from xrrmeta._reading.sheets.naming import vocabulary as v

Words = tuple[str, ...]

_HAN = "\u3040-\u30ff\u4e00-\u9fff"  # With Japanese kana.
_ASCII_WORD = re.compile(r"[0-9]+|[A-Za-z]+")
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_ACRONYM = re.compile(r"([A-Z]{2,})([a-z]{3,})")
_NUMBER_OF = re.compile(r"(?i)\bno(\.\s|[ ._]+of(?![a-z]))|#|\bn[°º]|\(n ?= ?[\d,]+\)")
# The last letter of metafor's n1i, xti and n.ci.
_INDEX = re.compile(r"(?:(?<=\d)|(?<=\b[xn][tc])|(?<=\b[xn]\.[tc]))i\b")
_SIGN = re.compile(r"(?<=\w) ?\(?([-+−])(?:ve)?\)?(?=$|[ _](?!\s))")
_MEASURES = v.EVENTS | v.NONEVENTS | v.OUTCOMES | v.SIZE | v.TIME | v.NUMBER
_COUNTED = v.EVENTS | v.OUTCOMES
_LONG_MEASURES = tuple(sorted(word for word in _MEASURES if len(word) > 3))
_ARMS = v.TREATED | v.CONTROL
_PARTS = _MEASURES | _ARMS | v.GROUP | v.NEGATIONS | v.ENTERED | v.NOT_A_COUNT - {"to", "se"}
_PARTS -= {"co", "tr", "si", "ja", "sim"}  # They begin too many other words.
_LETTERS = frozenset("nerdxytci")
_FORMULA = re.compile("[nerdx][tcie]|[tci][nerdx]")
_LONGEST_RUN = 30
_OFTEN_MISTYPED = ("control", "placebo", "treatment", "intervention", "experimental", "comparator")


@lru_cache(maxsize=10_000)
def words(name: str) -> Words:
    """In their own letter case, since n and N can differ."""
    plain = v.unaccented(_NUMBER_OF.sub(" number ", name[:200]))
    plain = _INDEX.sub("", plain)
    plain = _CAMEL.sub(" ", _ACRONYM.sub(_after_acronym, plain))
    return tuple((_ASCII_WORD if plain.isascii() else _any_word()).findall(plain))


@cache
def _any_word() -> re.Pattern[str]:
    """Slow to compile, and most names do without it."""
    known = sorted((word for word in v.KNOWN if re.match(f"[{_HAN}]", word)), key=len)[::-1]
    return re.compile("|".join([r"\d+", *known, f"[{_HAN}]", rf"[^\W\d_{_HAN}]+"]))


def _after_acronym(match: re.Match[str]) -> str:
    """`PLCdeaths` divides after its capitals, and `PLCDeaths` before the last."""
    capitals, rest = match.groups()
    if match[0].casefold() in v.KNOWN or (capitals[-1] + rest).casefold() in v.KNOWN:
        return match[0]
    known = capitals.casefold() in v.KNOWN or rest.startswith(_LONG_MEASURES)
    return f"{capitals} {rest}" if known else match[0]


def folded(name: str) -> Words:
    return tuple(word.casefold() for word in words(name))


def header_words(names: Sequence[str]) -> list[Words]:
    """The words of each name. A part that we do not know is cut off if another name has it too."""
    names = _with_signs_spelled(names)
    every = {word for name in names for word in folded(name)}

    def parts(word: str) -> Words:
        if word in ("xi", "ni") and not every & {"xc", "nc", "ci"}:  # metafor's one arm a row.
            return (word[0],)
        if word.casefold() == "nexp" and "exp" in every:
            return ("unexposed",)
        # Beside `totalc`, `totalt` and `totale` are not Swedish and Italian.
        stem, letter = word[:-1].casefold(), word[-1].casefold()
        if letter in "tei" and stem in _MEASURES and f"{stem}c" in every:
            return word[:-1], word[-1]
        if len(word) == 2 and not _has_fellow(word.casefold(), every):
            return (word,)
        return _known_parts(word)

    split = [tuple(part for word in words(name) for part in parts(word)) for name in names]
    for _ in range(2):
        seen = Counter(
            part
            for name in split
            for part in {
                *(word.casefold() for word in name),
                *(unknown for word in name for unknown, _ in _cuts(word)),
            }
        )
        split = [tuple(part for word in name for part in _best_cut(word, seen)) for name in split]
    return split


def _has_fellow(pair: str, every: Set[str]) -> bool:
    """`rc` is two words beside `rt` or `nc`. Alone it is short for something."""
    if pair[0] == "n":
        return True
    fellows = (word for word in every if len(word) == 2 and word != pair)
    return any(
        (word[0] == pair[0] or word[1] == pair[1]) and _FORMULA.fullmatch(word) for word in fellows
    )


def _with_signs_spelled(names: Sequence[str]) -> list[str]:
    """As `TB+` beside `TB-`. A sign that has no opposite is only punctuation."""
    spelled = [_SIGN.sub(lambda m: " pos " if m[1] == "+" else " neg ", n[:200]) for n in names]
    pairs = zip(names, spelled, strict=True)
    if any(
        _COUNTED.intersection(folded(name)) for name, spelling in pairs if spelling == name[:200]
    ):
        return list(names)  # Then the signs describe the patients, as in `ER+`.
    unsigned = {
        spelling: _SIGN.sub(" ", name[:200]) for name, spelling in zip(names, spelled, strict=True)
    }
    times = Counter(bare for spelling, bare in unsigned.items() if spelling != bare)
    return [
        spelling if times[unsigned[spelling]] > 1 else n
        for n, spelling in zip(names, spelled, strict=True)
    ]


@lru_cache(maxsize=10_000)
def _known_parts(word: str) -> Words:
    if word.casefold() in v.KNOWN or not 1 < len(word) <= _LONGEST_RUN:
        return (word,)
    if len(word) == 2:
        return (word[0], word[1]) if _FORMULA.fullmatch(word.casefold()) else (word,)
    for most in (2, 3, 4):
        for parts in _divisions(word, most):
            if sum(len(part) == 1 for part in parts) <= 1:
                return parts
    return (
        next((meant for meant in _OFTEN_MISTYPED if _is_slip_for(word.casefold(), meant)), word),
    )


def _is_slip_for(word: str, meant: str) -> bool:
    """Whether one inner letter is missing, or two neighbours are exchanged."""
    inner = range(1, len(meant) - 1)
    return abs(len(word) - len(meant)) < 2 and any(
        word in (meant[:i] + meant[i + 1 :], meant[:i] + meant[i + 1] + meant[i] + meant[i + 2 :])
        for i in inner
    )


def _divisions(word: str, most: int) -> Iterator[Words]:
    for end in range(len(word), 0, -1):
        head, tail = word[:end], word[end:]
        if head.casefold() in _PARTS or head.casefold() in _LETTERS:
            if not tail:
                yield (head,)
            elif most > 1:
                # German and Dutch join words with an s.
                for rest in (tail, tail[1:]) if tail[0] == "s" and end > 6 else (tail,):
                    yield from ((head, *parts) for parts in _divisions(rest, most - 1))


@lru_cache(maxsize=10_000)
def _cuts(word: str) -> tuple[tuple[str, Words], ...]:
    """Each way to take a known word off one end, as what is left and the two parts."""
    lower = word.casefold()
    if lower in v.KNOWN or not 3 < len(word) == len(lower) <= _LONGEST_RUN or word.isdigit():
        return ()
    found = []
    for end in range(1, len(word)):
        head, tail = lower[:end], lower[end:]
        for known, unknown in ((head, tail), (tail, head)):
            is_letter = known in ("n", "e", "r") and known is head and len(unknown) > 2
            if len(unknown) > 1 and (is_letter or (len(known) > 1 and known in _PARTS)):
                found.append((unknown, (word[:end], word[end:])))
    return tuple(found)


def _best_cut(word: str, seen: Counter[str]) -> Words:
    # A word that recurs whole is a word, unless it begins with a negation.
    recurs = seen[word.casefold()] > 1
    cuts = [
        (seen[unknown], -len(unknown), parts)
        for unknown, parts in _cuts(word)
        if seen[unknown] > 1 and (not recurs or parts[0].casefold() in v.NEGATIONS)
    ]
    return max(cuts)[2] if cuts else (word,)
