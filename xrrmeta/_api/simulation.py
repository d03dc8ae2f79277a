"""The function that draws one simulated meta-analysis."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from xrrmeta._errors import InputError
from xrrmeta._reading.formats.arrays import analysis_from_counts
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._statistics.simulation.generate import Counts, GammaGenerator, draw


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
) -> pd.DataFrame:
    """Draw one meta-analysis from the paper's model.

    Parameters
    ----------
    n_treated, n_control : array_like
        The arms' sizes, with one element a study.
    alpha, beta : float
        The shapes of the Gamma distributions of the treated and the control rates, which have one
        scale. So the contrast is Beta(alpha, beta), and the rate ratio is alpha/beta.
    event_rate : float
        The mean rate in the treated arms.
    studies : int, optional
        Draw this many pairs of sizes, with replacement. By default each is used once.
    person_time : bool, default False
        The sizes are follow-up times. Otherwise the Poisson counts are capped at the patients.
    seed : int or numpy.random.Generator, optional
        The source of the random numbers.

    Returns
    -------
    DataFrame
        A column for each of the four counts that `exact_meta` takes.

    Examples
    --------
    >>> simulate_studies([300, 80], [150, 80], alpha=4, beta=6, event_rate=0.01, studies=12).shape
    (12, 4)
    """
    values = {"alpha": alpha, "beta": beta, "event_rate": event_rate, "studies": studies}
    model = GammaGenerator.parse(values | {"person_time": person_time})
    none = np.zeros(np.shape(n_treated), int)
    reading = ReadSettings(person_time=model.person_time)
    analysis = analysis_from_counts(none, n_treated, none, n_control, reading)
    if analysis.problems:
        raise InputError(analysis.problems[0].reason)
    counts = draw(model, np.array(analysis.table, float)[:, 1::2], np.random.default_rng(seed))
    whole = ["events_treated", "events_control"] if person_time else Counts._fields
    return pd.DataFrame(counts._asdict()).astype(dict.fromkeys(whole, int))
