"""Data sets from the paper's Gamma-Poisson model, or with normal log odds ratios."""

import math
from typing import Literal, NamedTuple

import numpy as np
from pydantic import Field

from xrrmeta._common.limits import MAX_STUDIES
from xrrmeta._methods.models import NORMAL_MODEL
from xrrmeta._methods.priors import TYPICAL
from xrrmeta._settings.base import Settings
from xrrmeta._statistics.exact.grid import Floats


class Counts(NamedTuple):
    """The four counts of a simulated meta-analysis, with one element a study."""

    events_treated: Floats
    n_treated: Floats
    events_control: Floats
    n_control: Floats


class GammaGenerator(Settings):
    """The paper's generator: each arm's rate is Gamma, and its count is Poisson."""

    alpha: float = Field(gt=0)
    beta: float = Field(gt=0)
    event_rate: float = Field(gt=0)
    # None uses each of the arm sizes once.
    studies: int | None = Field(ge=1, le=MAX_STUDIES)
    person_time: bool

    @property
    def mu(self) -> float:
        return self.alpha / (self.alpha + self.beta)

    @property
    def ratio(self) -> float:
        return self.alpha / self.beta

    def events(self, sizes: Floats, random: np.random.Generator) -> Floats:
        rates = random.gamma([self.alpha, self.beta], self.event_rate / self.alpha, sizes.shape)
        events = random.poisson(sizes * rates).astype(float)
        return events if self.person_time else np.minimum(events, sizes)


class NormalGenerator(Settings):
    """A study's log ratio is Normal(log `ratio`, τ²). `event_rate` is the typical treated arm's."""

    ratio: float
    # With "typical", each data set draws its τ from that prior, cut at the normal model's limit.
    tau: float | Literal["typical"]
    # Of a study's departure from the typical ratio, the part that falls on its treated arm.
    treated_share: float
    event_rate: float
    studies: int | None
    person_time: bool

    @property
    def mu(self) -> float:
        return self.ratio / (1 + self.ratio)

    def events(self, sizes: Floats, random: np.random.Generator) -> Floats:
        tau = self.tau
        if isinstance(tau, str):
            below_limit = TYPICAL.chance_below(NORMAL_MODEL.tau_limit)
            tau = TYPICAL.quantile((1 - random.random()) * below_limit)
        departures = random.normal(0, tau, (len(sizes), 1)) * (
            self.treated_share - np.array([0, 1])
        )
        typical = self.event_rate / (1 if self.person_time else 1 - self.event_rate)
        odds = typical * np.exp(departures - [0, math.log(self.ratio)])
        if self.person_time:
            return np.asarray(random.poisson(sizes * odds), float)
        return random.binomial(sizes.astype(np.int64), odds / (1 + odds)).astype(float)


def draw(
    model: GammaGenerator | NormalGenerator, arm_sizes: Floats, random: np.random.Generator
) -> Counts:
    """Draw one data set. `arm_sizes` has one row a study: treated, then control."""
    sizes = arm_sizes if model.studies is None else random.choice(arm_sizes, model.studies)
    events = model.events(sizes, random)
    return Counts(events[:, 0], sizes[:, 0], events[:, 1], sizes[:, 1])
