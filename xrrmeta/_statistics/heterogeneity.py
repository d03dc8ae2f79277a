"""Gathers every exact statement about heterogeneity that a finding has."""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from xrrmeta._common.declarations import load
from xrrmeta._findings import Heterogeneity, Interval
from xrrmeta._records import Analysis
from xrrmeta._settings.method import MethodSettings
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.model import distribution_of
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.exact.tipping import TippingQuestion
from xrrmeta._statistics.questions import Answers, Question
from xrrmeta._statistics.subsets import table_of


class ModelQuestion(Question, Protocol):
    """A question about heterogeneity that only some models can answer."""

    def statements(self, answer: Floats) -> dict[str, float]:
        """Give the fields of `Heterogeneity` that its answer fills in."""

    def reconciled(self, interval: Interval, answers: Answers) -> Floats:
        """Give its answer, made to agree with the ratio's interval."""

    def follow_ups(self) -> Sequence[Question]:
        """List the other questions that `reconciled` may ask."""


def questions(
    table: Table, subgroups: Sequence[Analysis], settings: MethodSettings
) -> list[ModelQuestion]:
    """List the chosen model's questions about the heterogeneity of one analysis."""
    if not (table.trials and (code := settings.declared_model.heterogeneity_questions)):
        return []
    if any(part.invalid_reason for part in subgroups):
        subgroups = ()
    tables = (table_of(part.studies, part.person_time, settings) for part in subgroups)
    return list(load(code)(table, [part for part in tables if part.trials], settings))


def heterogeneity(
    table: Table,
    interval: Interval,
    settings: MethodSettings,
    answers: Answers,
) -> Heterogeneity:
    """Find the tipping point, and whatever else the model can say about τ."""
    limit = settings.declared_model.tau_limit
    found = Heterogeneity(limit if settings.max_tau is None else min(settings.max_tau, limit))
    if not table.trials:
        return found
    tipping = TippingQuestion(table, settings)
    if (tipping_tau := tipping.settled_by(interval.curve)) is None:
        tipping_tau = float(answers(tipping)[0])
    found = found._replace(tipping_tau=tipping_tau)
    for question in questions(table, (), settings):
        answer = question.reconciled(interval, answers)
        found = found._replace(**question.statements(answer))  # type: ignore[arg-type]
    if math.isnan(found.tau_low):
        return found
    tau = distribution_of(settings).tau_at(interval.estimate, np.array(interval.nu))
    return found._replace(tau=round(float(tau), 6))
