"""Keeps (review, analysis, subgroup) unique within a run."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import count

from xrrmeta._records import Analysis, Reading


def name_by_sheet(readings: Mapping[str, Reading]) -> list[Reading]:
    """Where sheets would give one name to their analyses, put in the sheet's name."""
    sheets_with = Counter(
        key for reading in readings.values() for key in {_key(a)[:2] for a in reading.analyses}
    )
    renamed = []
    for sheet, reading in readings.items():
        analyses = []
        for analysis in reading.analyses:
            unnamed = analysis.analysis == "1" and not analysis.name
            if sheets_with[_key(analysis)[:2]] > 1 or (unnamed and len(readings) > 1):
                name = sheet if unnamed else f"{sheet}: {analysis.analysis}"
                analysis = _rename(replace(analysis, name=analysis.name or sheet), analysis=name)
            analyses.append(analysis)
        renamed.append(replace(reading, analyses=tuple(analyses)))
    return renamed


class Register:
    """The names given so far."""

    def __init__(self) -> None:
        self._taken: set[tuple[str, str, str]] = set()
        self._owners: dict[tuple[str, str], str] = {}

    def enter(self, reading: Reading) -> Reading:
        """The reading, with a number after any name that is already taken."""
        by_origin: dict[tuple[str, str], list[Analysis]] = {}
        for analysis in reading.analyses:
            by_origin.setdefault((analysis.file, analysis.review), []).append(analysis)
        reviews = {origin: self._claim(*origin, group) for origin, group in by_origin.items()}
        analyses = []
        for analysis in reading.analyses:
            analysis = _rename(analysis, review=reviews[analysis.file, analysis.review])
            names = (f"{analysis.analysis} ({number})" for number in count(2))
            unique = analysis
            while _key(unique) in self._taken:
                unique = _rename(analysis, analysis=next(names))
            self._taken.add(_key(unique))
            analyses.append(unique)
        problems = tuple(
            problem._replace(review=reviews.get((problem.file, problem.review), problem.review))
            for problem in reading.problems
        )
        return replace(reading, analyses=tuple(analyses), problems=problems)

    def _claim(self, file: str, review: str, analyses: list[Analysis]) -> str:
        """Two files may share a review's name as long as their analyses differ."""
        names = (f"{review} ({number})" for number in count(2))
        name = review
        while any(self._owners.get((name, a.analysis), file) != file for a in analyses):
            name = next(names)
        self._owners.update({(name, analysis.analysis): file for analysis in analyses})
        return name


def _key(analysis: Analysis) -> tuple[str, str, str]:
    return analysis.review, analysis.analysis, analysis.subgroup


def _rename(original: Analysis, *, review: str = "", analysis: str = "") -> Analysis:
    review, analysis = review or original.review, analysis or original.analysis
    if (review, analysis) == _key(original)[:2]:
        return original
    problems = tuple(p._replace(review=review, analysis=analysis) for p in original.problems)
    return replace(original, review=review, analysis=analysis, problems=problems)
