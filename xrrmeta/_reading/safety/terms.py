"""When two spellings are one term. No dictionary is used: MedDRA is licensed."""

import re
from collections.abc import Mapping
from functools import lru_cache

ANY_OTHER = "Any non-serious adverse event"
ANY_EVENT = "Any adverse event"
# In the place of an organ class.
GROUPS = "Groups of terms"
NOT_CODED = "Not coded"

_RULES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"ae|æ|œ", "e"),  # anaemia
        (r"(?<=[a-z]{2})our", "or"),  # tumour
        (r"(?<=[a-z]{3})is(?=(e|ed|ing|ations?)\b)", "iz"),  # localised
        (r"(?<=[bt])re(?=s?\b)", "er"),  # goitre
        (r"sulph", "sulf"),
        (r"leuc", "leuk"),
        # A hyphen beside a digit or at the end may be a range or a sign, as in "HER2-".
        (r"(?<=[a-z]) ?[-\u2010-\u2013] ?(?=[a-z0-9])", ""),
        (r"(?<!\d) | (?!\d)", ""),
        # Last, so that "gastro-oesophageal" meets "gastroesophageal".
        (r"(?<!o)o+e", "e"),
    )
]


@lru_cache(maxsize=50_000)
def term_key(term: str) -> str:
    """The same for tidied terms that differ in case, spacing, or British and American spelling."""
    key = term.casefold()
    for pattern, replacement in _RULES:
        key = pattern.sub(replacement, key)
    return key


def usual_spelling(spellings: Mapping[str, int]) -> str:
    """The commonest, and among those the one with the fewest capitals after its first."""
    if len(spellings) == 1:
        return next(iter(spellings))

    def rank(text: str) -> tuple[int, bool, int, str]:
        return -spellings[text], text[:1].islower(), sum(map(str.isupper, text)), text

    return min(spellings, key=rank, default="")
