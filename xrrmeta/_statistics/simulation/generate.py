"""Data sets from the paper's Gamma-Poisson model."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from xrrmeta._common.limits import MAX_STUDIES
from xrrmeta._settings.base import Settings
from xrrmeta._statistics.exact.grid import Floats


class Model(Settings):
    alpha: float = Field(gt=0)
    beta: float = Field(gt=0)
    event_rate: float = Field(gt=0)
    # None uses each of the arm sizes once.
    studies: int | None = Field(ge=1, le=MAX_STUDIES)
    person_time: bool

    @property
    def mu(self) -> float:
        return self.alpha / (self.alpha + self.beta)


class Counts(NamedTuple):
    events_treated: Floats
    n_treated: Floats
    events_control: Floats
    n_control: Floats


def draw(model: Model, arm_sizes: Floats, random: np.random.Generator) -> Counts:
    """`arm_sizes` has one row a study: treated, then control."""
    sizes = arm_sizes if model.studies is None else random.choice(arm_sizes, model.studies)
    rates = random.gamma([model.alpha, model.beta], model.event_rate / model.alpha, sizes.shape)
    events = random.poisson(sizes * rates).astype(float)
    if not model.person_time:
        events = np.minimum(events, sizes)
    return Counts(events[:, 0], sizes[:, 0], events[:, 1], sizes[:, 1])
