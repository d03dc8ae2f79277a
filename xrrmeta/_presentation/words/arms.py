"""The arms and the direction of a difference between them, in words."""

import unicodedata

from xrrmeta._common.text import inert
from xrrmeta._findings import Conclusion
from xrrmeta._records import Analysis


def quoted(name: str) -> str:
    text = inert(name)
    # Unless it is isolated, a right-to-left name drags the numbers beside it out of order.
    if not text.isascii() and any(unicodedata.bidirectional(c) in ("R", "AL") for c in text):
        text = f"\u2068{text}\u2069"
    return f"“{text}”"


def arms_of(analysis: Analysis) -> tuple[str, str]:
    """Name the treated and the control arm as a sentence does."""
    treated, control = analysis.treated_label, analysis.control_label
    return (
        f"the {quoted(treated) if treated else 'treated'} arm",
        f"the {quoted(control) if control else 'control'} arm",
    )


def quantity_is(measure: str) -> str:
    """Give "the odds are", "the risk is" or "the rate is"."""
    quantity = measure.split()[0]
    return f"the {quantity} {'are' if quantity == 'odds' else 'is'}"


def direction(measure: str, conclusion: Conclusion) -> str:
    """Give a difference as a noun, such as "higher odds" or "a lower risk"."""
    quantity = measure.split()[0]
    return f"{'' if quantity == 'odds' else 'a '}{conclusion} {quantity}"
