"""What a screen of adverse events found, and what each of its numbers rests on."""

from collections.abc import Sequence

from xrrmeta._common import rounding
from xrrmeta._presentation.words.screen_terms import HIGHER, LOWER, Basis, Screened, by_pvalue

CAUTION = (
    "A signal is a hypothesis, to be checked against other evidence. A term without a signal is "
    "not shown to be safe: its interval says how much harm the trials leave possible."
)
_BY_MOMENTS = (
    " It is the paper's moment estimate, in which a trial with one event counts as much as one "
    "with hundreds, so it can lie on the other side of 1 from a signal. With the setting "
    "preset=review, each trial counts by its information."
)
_SIGNALS_NAMED = 10


def overview(terms: Sequence[Screened]) -> list[str]:
    """Say how many terms could be tested, and name the signals."""
    testable = sum(it.is_testable for it in terms)
    rate = f"a false discovery rate of {rounding.level(terms[0].term.basis.alpha)}"
    start = f"Of {rounding.counted(len(terms), 'term', 'terms')},"
    if not testable:
        return [f"{start} none had events enough ever to be a signal, at {rate}."]
    signals = [it for it in by_pvalue(terms) if it.is_signal]
    found = {0: "is no signal", 1: "is 1 signal"}.get(len(signals), f"are {len(signals):,} signals")
    said = [f"{start} {testable:,} had events enough to be tested. At {rate}, there {found}."]
    for kind, way in ((HIGHER, "Higher"), (LOWER, "Lower")):
        if names := [it.term.name for it in signals if it.kind == kind]:
            more = f"; and {len(names) - _SIGNALS_NAMED:,} more" if names[_SIGNALS_NAMED:] else ""
            said.append(f"{way} with treatment: {'; '.join(names[:_SIGNALS_NAMED])}{more}.")
    return said


def assumptions(basis: Basis) -> dict[str, str]:
    """Say, for each kind of number, which test it comes from and what it assumes."""
    return {
        "p, q and the signals": (
            "The exact conditional test that treatment has no effect in any trial. It assumes "
            "nothing about heterogeneity. A signal shows that treatment did something in some "
            "trial, and not that it does so in general. q adjusts p for the many terms."
        ),
        f"The {basis.measure} and its interval": (
            "The exact random-effects result, which says what to expect in general. "
            f"{_heterogeneity(basis)} It can include 1 beside a signal, above all when one trial "
            f"has most of the events.{_BY_MOMENTS * basis.by_moments}"
        ),
        "The difference per 1,000": (
            "That ratio and its limits, applied to the risk with control, which is taken as known."
        ),
    }


def about_term(screened: Screened) -> str:
    """Say what the screen makes of a term, for the place where its result stands in full."""
    term, alpha = screened.term, screened.term.basis.alpha
    if term.pvalue is None:
        return ""
    test = (
        f"The exact test of no effect in any trial gives {rounding.p_statement(term.pvalue, alpha)}"
    )
    if screened.qvalue is None:
        return f"No signal: among so many terms, this one has too few events to be one. {test}."
    test += f", and q{rounding.p_statement(screened.qvalue, alpha)[1:]} among the screen's terms."
    if not screened.is_signal:
        return f"No signal. {test}"
    return (
        f"{screened.kind} with treatment. {test} That shows an effect in some trial. The "
        "random-effects interval says what to expect in general."
    )


def _heterogeneity(basis: Basis) -> str:
    if basis.prior:
        return (
            f"It allows for {basis.heterogeneity}: {basis.prior}. If the trials differ much more "
            "than that, it is too narrow."
        )
    return f"It allows for {basis.heterogeneity} between the trials."
