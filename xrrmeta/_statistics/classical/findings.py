"""The classical part of each finding. Analyses of one shape are pooled in one vectorised call."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from xrrmeta._findings import Classical, Comparator
from xrrmeta._findings.classical import AS_PUBLISHED
from xrrmeta._methods.comparators import COMPARATORS, ClassicalMethod, by_revman
from xrrmeta._records import Analysis, Published
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.classical import published
from xrrmeta._statistics.classical.effects import Floats
from xrrmeta._statistics.classical.methods import Tables
from xrrmeta._statistics.classical.pooled import Pooled

_NUMBERS = ("estimate", "ci_low", "ci_high", "pvalue", "tau2", "i2", "reason")
_EXTRAS: tuple[str, ...] = (
    "tau2_low",
    "tau2_high",
    "prediction_low",
    "prediction_high",
    "centre",
    "variance",
)
_EXTRAS += ("i2_of_tau2",)
_NEEDS_PATIENTS = "It needs numbers of patients, and these sizes are follow-up times."


def classical_findings(
    families: Sequence[Sequence[Analysis]], settings: AnalysisSettings
) -> list[Classical]:
    """Compute the comparators of each analysis of each family, in order."""
    analyses = [_after_exclusions(analysis) for family in families for analysis in family]
    found = _of_any_shape(analyses, settings)
    # A subgroup's few weights can fit several methods, so it is given that of its family.
    again, start = {}, 0
    for family in families:
        places = range(start, start := start + len(family))
        if len(family) > 1 and family[0].published:
            method = _method_of_family(family, [found[at] for at in places])
            for at in places:
                if analyses[at].subgroup and _way(_repeated(found[at])) != _way(method):
                    again[at] = _by_method(analyses[at], method)
    for at, classical in zip(again, _of_any_shape(list(again.values()), settings), strict=True):
        found[at] = classical
    return found


def _repeated(classical: Classical) -> Comparator | None:
    return next((it for it in classical.comparators if it.is_published), None)


def _way(method: Comparator | None) -> tuple[str, ...]:
    return (method.weighting, method.estimator, method.adjustment) if method else ()


def _method_of_family(family: Sequence[Analysis], found: Sequence[Classical]) -> Comparator | None:
    """Give the overall result's method or, where there is none, the one that tells most."""
    if not (family[0].subgroup or family[0].invalid_reason):
        return _repeated(found[0])
    # Random effects look like a fixed effect in a subgroup without heterogeneity.
    methods = filter(None, map(_repeated, found))
    return max(methods, key=lambda it: (it.adjustment, it.estimator, len(it.weights)), default=None)


def _by_method(analysis: Analysis, method: Comparator | None) -> Analysis:
    """State the analysis's published method, so that nothing is inferred from its weights."""
    if not (method and analysis.published):
        return replace(analysis, published=None)
    stated = analysis.published._replace(
        method=method.weighting, estimator=method.estimator, hartung_knapp=bool(method.adjustment)
    )
    return replace(analysis, published=stated)


def _after_exclusions(analysis: Analysis) -> Analysis:
    """Find the published method from all the file's studies, and forget its result for them."""
    if not (analysis.published and analysis.published.table) or analysis.person_time:
        return analysis
    counts = np.array([analysis.published.table], float)
    method = _Repeater(Tables(np.moveaxis(counts, -1, 0), False))(0, analysis.published)
    return _by_method(replace(analysis, published=analysis.published._replace(stored=())), method)


def _of_any_shape(analyses: Sequence[Analysis], settings: AnalysisSettings) -> list[Classical]:
    alike = defaultdict(list)
    for position, analysis in enumerate(analyses):
        if analysis.studies and not analysis.invalid_reason:
            alike[len(analysis.studies), analysis.person_time].append(position)
    found = [Classical()] * len(analyses)
    for positions in alike.values():
        for position, classical in zip(
            positions, _of_one_shape([analyses[at] for at in positions], settings), strict=True
        ):
            found[position] = classical
    return found


def _of_one_shape(analyses: Sequence[Analysis], settings: AnalysisSettings) -> Iterator[Classical]:
    """Compute the comparators of analyses that have the same number of studies and kind of size."""
    person_time, level = analyses[0].person_time, settings.confidence_level
    counts = np.moveaxis(np.array([analysis.table for analysis in analyses], dtype=float), -1, 0)
    tables = Tables(np.ascontiguousarray(counts), person_time)
    names = {known: settings.comparators_for(person_time, known) for known in (False, True)}
    columns = {}
    for name in set(names[False]) - {AS_PUBLISHED}:
        method = COMPARATORS[name].for_time() if person_time else COMPARATORS[name]
        if method.with_time or not person_time:
            columns[name] = _comparators(method, tables.pooled(method, level))
        elif settings.comparators or name == settings.primary:
            absent: list[Any] = [name, method.measure, *[math.nan] * 6, _NEEDS_PATIENTS]
            columns[name] = [Comparator(*absent)] * len(analyses)
    repeat, repeated = _Repeater(tables), AS_PUBLISHED in names[True] and not person_time
    for at, analysis in enumerate(analyses):
        by_name = {name: column[at] for name, column in columns.items()}
        warnings: tuple[str, ...] = ()
        if (stated := analysis.published) and repeated and (ours := repeat(at, stated)):
            by_name[AS_PUBLISHED] = ours
            if not published.agrees(stated, ours):
                warnings = (published.disagreement(stated, ours),)
        shown = names[AS_PUBLISHED in by_name]
        yield Classical(tuple(by_name[name] for name in shown if name in by_name), None, warnings)


class _Repeater:
    """Repeats published analyses. Each method is computed once for all the tables."""

    def __init__(self, tables: Tables) -> None:
        self._tables, self._fit = tables, cache(tables.fit)
        self._results: dict[tuple[ClassicalMethod, float], list[Comparator]] = {}

    def __call__(self, at: int, stated: Published) -> Comparator | None:
        def weights(method: ClassicalMethod) -> Floats:
            computed = np.asarray(self._fit(method).weights)[at]
            return np.asarray(100 * computed / (computed.sum() or 1))

        if not (method := published.method_of(stated, weights)):
            return None
        plain = self._result(_adjusted(method, ""), stated.confidence_level)[at]
        unsure = (
            stated.hartung_knapp is None
            and method.estimator
            and not published.agrees(stated, plain)
        )
        if not (method.adjustment or unsure):
            return plain
        adjusted = self._result(_adjusted(method, "HK"), stated.confidence_level)[at]
        # With one study, RevMan gives the usual interval.
        return (
            plain
            if adjusted.reason or (unsure and not published.agrees(stated, adjusted))
            else adjusted
        )

    def _result(self, method: ClassicalMethod, level: float) -> list[Comparator]:
        if (method, level) not in self._results:
            pooled = self._tables.infer(method, self._fit(method), level)
            self._results[method, level] = _comparators(method, pooled, level)
        return self._results[method, level]


def _adjusted(method: ClassicalMethod, adjustment: str) -> ClassicalMethod:
    return by_revman(method.name, method.measure, method.weighting, method.estimator, adjustment)


def _comparators(
    method: ClassicalMethod, pooled: Pooled, level: float = math.nan
) -> list[Comparator]:
    """Split one method's arrays into a result for each table."""
    count = len(pooled.estimate)
    numbers = zip(*(getattr(pooled, field).tolist() for field in _NUMBERS), strict=True)
    columns = (getattr(pooled, field) for field in _EXTRAS)
    extras = zip(
        *([math.nan] * count if it is None else it.tolist() for it in columns), strict=True
    )
    weights = [()] * count if pooled.weights is None else pooled.weights.tolist()
    described = method.estimator, method.description, method.sources, level
    rest = math.nan, method.weighting, method.adjustment
    return [
        Comparator._make([*method[:2], *values, *described, *more, percent, *rest])
        for values, more, row in zip(numbers, extras, weights, strict=True)
        for percent in [() if values[-1] else tuple(row)]
    ]


def with_subgroup_tests(overall: Classical, subgroups: Sequence[Classical]) -> Classical:
    """Add to each overall result Cochran's Q test of a difference between the subgroups."""
    if len(subgroups) < 2:
        return overall
    from scipy.special import chdtrc

    def tested(comparator: Comparator) -> Comparator:
        parts = [
            (part.centre, 1 / part.variance)
            for subgroup in subgroups
            for part in subgroup.comparators
            if part[:2] == comparator[:2] and part.variance > 0
        ]
        if len(parts) < 2:
            return comparator
        centres, weights = np.array(parts).T
        q = (weights * (centres - np.average(centres, weights=weights)) ** 2).sum()
        return comparator._replace(subgroup_pvalue=float(chdtrc(len(parts) - 1, q)))

    return overall._replace(comparators=tuple(map(tested, overall.comparators)))
