"""A review's own analysis: which method it was, and whether its stored result follows from it."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from xrrmeta._findings import Comparator
from xrrmeta._methods.comparators import ClassicalMethod, by_revman
from xrrmeta._records import AS_PUBLISHED, Published
from xrrmeta._statistics.classical.effects import Floats

# In percentage points. Files give weights to at least a tenth.
_WEIGHT_TOLERANCE = 0.06
_RESULT_TOLERANCE = 1e-3


def method_of(
    published: Published, weights: Callable[[ClassicalMethod], Floats]
) -> ClassicalMethod | None:
    """Find the review's method: the one that its file states, or one that gives its weights."""
    measure, adjustment = (
        published.measure,
        "HK" if published.hartung_knapp and published.estimator else "",
    )
    if published.method:
        return by_revman(AS_PUBLISHED, measure, published.method, published.estimator, adjustment)
    stated = np.nan_to_num(np.array(published.weights, float))
    if not stated.sum():
        return None
    stated *= 100 / stated.sum()
    gaps = {}
    for method in _candidates(measure):
        computed = weights(method)
        gaps[method] = (
            float(np.abs(computed - stated).max()) if len(computed) == len(stated) else math.inf
        )
        if gaps[method] < _WEIGHT_TOLERANCE / 100:
            return method
    closest = min(gaps, key=gaps.__getitem__)
    return closest if gaps[closest] < _WEIGHT_TOLERANCE else None


def _candidates(measure: str) -> Iterator[ClassicalMethod]:
    for way in (("MH", ""), ("MH", "DL"), ("IV", ""), ("IV", "DL"), ("IV", "REML")):
        yield by_revman(AS_PUBLISHED, measure, *way)


def agrees(published: Published, ours: Comparator) -> bool:
    """Tell whether our result is the one that the file stores, as far as its digits go."""
    for stored, computed in zip(
        published.stored, (ours.estimate, ours.ci_low, ours.ci_high), strict=False
    ):
        digits = next((places for places in (2, 3, 4) if round(stored, places) == stored), 6)
        if not math.isclose(
            stored, computed, rel_tol=_RESULT_TOLERANCE, abs_tol=0.51 * 10.0**-digits
        ):
            return False
    return True


def disagreement(published: Published, ours: Comparator) -> str:
    """Word the warning that the file's stored result does not follow from its counts."""

    def shown(values: tuple[float, ...]) -> str:
        estimate, *limits = (f"{value:.4g}" for value in values)
        return f"{estimate} ({' to '.join(limits)})" if limits else estimate

    computed = "none" if ours.reason else shown((ours.estimate, ours.ci_low, ours.ci_high))
    return (
        f"The file stores a {published.measure} of {shown(published.stored)}, but its own method "
        f"gives {computed} from the counts that were read. Check the counts and the review's "
        "settings."
    ).replace("a odds", "an odds")
