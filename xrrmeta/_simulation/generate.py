"""Data sets from the paper's Gamma-Poisson model."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from xrrmeta._errors import InputError
from xrrmeta._exact.grid import Floats
from xrrmeta._limits import MAX_STUDIES
from xrrmeta._settings.base import Settings

if TYPE_CHECKING:
    import pandas as pd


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


def simulate_studies(
    n_treated: ArrayLike,
    n_control: ArrayLike,
    *,
    alpha: float,
    beta: float,
    event_rate: float,
    studies: int | None = None,
    person_time: bool = False,
    seed: int | np.random.Generator | None = None,
) -> "pd.DataFrame":
    """One simulated meta-analysis, with a column for each argument of `exact_meta`.

    The treated rates are Gamma(alpha) with mean `event_rate`, and the control rates Gamma(beta) on
    the same scale, so the contrast is Beta(alpha, beta) and the rate ratio is alpha/beta. Counts
    are Poisson, capped at the arm's patients. With `studies`, that many pairs of arm sizes are
    drawn with replacement; without, each is used once.

    >>> simulate_studies([300, 80], [150, 80], alpha=4, beta=6, event_rate=0.01, studies=12).shape
    (12, 4)
    """
    import pandas as pd

    from xrrmeta._readers import analysis_from_counts
    from xrrmeta._settings.reading import ReadSettings

    values = {"alpha": alpha, "beta": beta, "event_rate": event_rate, "studies": studies}
    model = Model.parse(values | {"person_time": person_time})
    none = np.zeros(np.shape(n_treated), int)
    reading = ReadSettings(person_time=model.person_time)
    analysis = analysis_from_counts(none, n_treated, none, n_control, reading)
    if analysis.problems:
        raise InputError(analysis.problems[0].reason)
    counts = draw(model, np.array(analysis.table, float)[:, 1::2], np.random.default_rng(seed))
    whole = ["events_treated", "events_control"] if person_time else Counts._fields
    return pd.DataFrame(counts._asdict()).astype(dict.fromkeys(whole, int))
