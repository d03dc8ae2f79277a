"""Every exact statement about heterogeneity that a finding has."""

import math
from collections.abc import Iterator, Sequence

from xrrmeta._findings import Heterogeneity, Interval
from xrrmeta._records import Analysis
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.model import model_of
from xrrmeta._statistics.exact.normal.questions import HeterogeneityQuestion, SubgroupQuestion
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.exact.tipping import TippingQuestion, by_bound
from xrrmeta._statistics.questions import Answers, Question
from xrrmeta._statistics.subsets import table_of


def questions(
    table: Table, subgroups: Sequence[Analysis], settings: MethodSettings
) -> Iterator[Question]:
    """Those that are always asked."""
    if settings.model != "normal" or not table.trials:
        return
    yield HeterogeneityQuestion(table, settings)
    if not any(part.invalid_reason for part in subgroups):
        tables = [table_of(part.studies, part.person_time, settings) for part in subgroups]
        if len(informative := tuple(own for own in tables if own.trials)) > 1:
            yield SubgroupQuestion(informative, settings)


def heterogeneity(
    table: Table,
    interval: Interval,
    subgroups: Sequence[Analysis],
    settings: MethodSettings,
    answers: Answers,
) -> Heterogeneity:
    limit = model_of(settings).TAU_LIMIT
    found = Heterogeneity(limit if settings.max_tau is None else min(settings.max_tau, limit))
    if not table.trials:
        return found
    tipping = TippingQuestion(table, settings)
    if (tipping_tau := tipping.settled_by(interval.curve)) is None:
        tipping_tau = float(answers(tipping)[0])
    found = found._replace(tipping_tau=tipping_tau, by_bound=by_bound(interval, settings))
    for question in questions(table, subgroups, settings):
        numbers = answers(question).tolist()
        if isinstance(question, SubgroupQuestion):
            found = found._replace(subgroup_pvalue=numbers[0])
            continue
        low, high, pvalue, new_low, new_high = numbers
        found = found._replace(
            tau=round(math.sqrt(interval.nu), 6),
            tau_low=low,
            tau_high=high,
            heterogeneity_pvalue=pvalue,
            prediction_low=new_low,
            prediction_high=new_high,
        )
    return found
