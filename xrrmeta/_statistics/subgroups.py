"""The tests of a difference between subgroups, for each column that divides an outcome."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from xrrmeta._findings import Finding, SubgroupTest
from xrrmeta._records import Analysis
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics import heterogeneity
from xrrmeta._statistics.classical.findings import with_subgroup_tests
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.questions import Answers


def subgroup_questions(
    table: Table, subgroups: Sequence[Analysis], settings: MethodSettings
) -> Iterator[tuple[str, heterogeneity.ModelQuestion | None]]:
    """Give each column with the model's exact test of its subgroups, where there is one."""
    for column, parts in groupby(subgroups, lambda part: part.subgroup_by):
        undivided = heterogeneity.questions(table, (), settings)
        divided = heterogeneity.questions(table, list(parts), settings)
        yield column, next((question for question in divided if question not in undivided), None)


def exact_subgroup_tests(
    table: Table, subgroups: Sequence[Analysis], settings: MethodSettings, answers: Answers
) -> tuple[SubgroupTest, ...]:
    return tuple(
        SubgroupTest(column, it.statements(answers(it))["subgroup_pvalue"] if it else math.nan)
        for column, it in subgroup_questions(table, subgroups, settings)
    )


def with_subgroups(family: Sequence[Finding]) -> list[Finding]:
    """Give an overall finding its subgroups and their tests. The first column's test leads."""
    overall, *subgroups = family
    if overall.analysis.subgroup or not subgroups:
        return list(family)
    exact = {test.column: test.pvalue for test in overall.subgroup_tests}
    tests, tested = [], []
    for column, alike in groupby(subgroups, lambda part: part.analysis.subgroup_by):
        parts = list(alike)
        classical = with_subgroup_tests(overall.classical, [part.classical for part in parts])
        test = SubgroupTest(column, exact.get(column, math.nan), classical.comparators)
        tests.append(test)
        tested += [replace(part, subgroup_tests=(test,)) if column else part for part in parts]
    overall = replace(
        overall,
        subgroups=tuple(tested),
        subgroup_tests=tuple(tests),
        heterogeneity=overall.heterogeneity._replace(subgroup_pvalue=tests[0].pvalue),
        classical=overall.classical._replace(comparators=tests[0].comparators),
    )
    return [overall, *tested]
