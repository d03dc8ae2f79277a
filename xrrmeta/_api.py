"""The public functions."""

import warnings
from collections.abc import Iterable, Sequence
from numbers import Real
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from xrrmeta._errors import InputError, InputWarning
from xrrmeta._reading.dispatch import read_files, read_frame
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._reading.formats.arrays import analysis_from_counts
from xrrmeta._reading.formats.dataframe import studies_frame
from xrrmeta._reading.problems import needing_attention, refuse_unusable
from xrrmeta._records import Analysis, Problem
from xrrmeta._result import Result
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._statistics.exact.evaluations import bounded_request
from xrrmeta._statistics.exact.model import distribution_of
from xrrmeta._statistics.exact.search import run_search
from xrrmeta._statistics.finding import families, find
from xrrmeta._statistics.subsets import table_of

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "str | PathLike[str] | Sequence[str | PathLike[str]] | pd.DataFrame"

_SMALLEST_MU = 1e-9
_WARNINGS_SHOWN = 10


def exact_meta(
    events_treated: ArrayLike,
    n_treated: ArrayLike,
    events_control: ArrayLike,
    n_control: ArrayLike,
    **settings: Any,
) -> Result:
    """The exact random-effects interval for μ, the treated arm's mean share of the event rate.

    Each argument has one element a study. With `person_time=True` the two sizes are follow-up
    times. The interval is the hull of the μ with max over ν of p(μ, ν) ≥ α, and μ/(1-μ) is the
    rate ratio at the mean contrast. The settings are those of `xrrmeta analyze --help`.

    >>> result = exact_meta([2, 1], [80, 100], [1, 0], [50, 90])
    >>> round(result.estimate, 3), result.ci_low, result.ci_high, round(result.pvalue, 3)
    (0.748, 0.205, 0.982, 0.716)
    """
    chosen = AnalysisSettings.parse(settings)
    analysis = analysis_from_counts(events_treated, n_treated, events_control, n_control, chosen)
    _warn(analysis.problems)
    return Result(next(find([[analysis]], chosen)))


def pvalue(
    events_treated: ArrayLike,
    n_treated: ArrayLike,
    events_control: ArrayLike,
    n_control: ArrayLike,
    mu: float = 0.5,
    nu: float | None = None,
    **settings: Any,
) -> float:
    """p(μ, ν) = P(T ≥ the observed T), or with `nu=None` its maximum over ν.

    Under the normal model, ν is τ².

    >>> round(pvalue([2, 1], [80, 100], [1, 0], [50, 90], mu=0.13, nu=0), 5)
    0.01386
    """
    chosen = AnalysisSettings.parse(settings)
    if not (isinstance(mu, Real) and _SMALLEST_MU <= mu <= 1 - _SMALLEST_MU):
        raise InputError(f"mu is {mu!r}: it should lie between 0 and 1, at least 1e-9 from each.")
    at = np.array([mu], float)
    largest = float(
        distribution_of(chosen).variance_at(at, 10 * chosen.declared_model.tau_limit)[0]
    )
    # The slack admits a ν_sup that the caller has rounded.
    if nu is not None and not (isinstance(nu, Real) and 0 <= nu <= largest * (1 + 1e-6)):
        raise InputError(f"nu is {nu!r}: at mu = {mu} it should be from 0 to {largest:.7g}.")
    analysis = analysis_from_counts(events_treated, n_treated, events_control, n_control, chosen)
    _warn(analysis.problems)
    table = table_of(analysis.studies, analysis.person_time, chosen)
    if not table.trials:
        return 1.0
    from xrrmeta._statistics.exact.pvalues import ExactTest

    test = ExactTest(table, chosen.method)
    if nu is None:
        return float(run_search(bounded_request(at, table, chosen.method), test.pvalues).max())
    return float(test.pvalues(at, np.array([[min(nu, largest)]], float))[0, 0])


def read(path: Source, **settings: Any) -> "pd.DataFrame":
    """One row a study, from a file, folder or glob, a list of them, or a DataFrame.

    Each guess, and what is left out or cannot be read, gives an InputWarning. An InputError means
    that nothing remains.
    """
    chosen = ReadSettings.parse(settings)
    analyses, problems = _read(path, chosen)
    valid = [analysis for analysis in analyses if not analysis.invalid_reason]
    refuse_unusable(len(valid), problems, chosen.strict)
    _warn(problems)
    return studies_frame(valid)


def analyze(path: Source, **settings: Any) -> list[Result]:
    """One result for each analysis in whatever `read` accepts, computed in this process."""
    chosen = AnalysisSettings.parse(settings)
    analyses, problems = _read(path, chosen)
    refuse_unusable(sum(not a.invalid_reason for a in analyses), problems, chosen.strict)
    _warn(problems)
    return [Result(finding) for finding in find(families(analyses), chosen)]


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

    from xrrmeta._statistics.simulation.generate import Counts, GammaGenerator, draw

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


def _read(source: Any, settings: ReadSettings) -> tuple[list[Analysis], list[Problem]]:
    if hasattr(source, "columns"):
        readings = [read_frame(source, settings)]
    else:
        paths = source if isinstance(source, list | tuple) else [source]
        if not all(isinstance(path, str | PathLike) for path in paths):
            raise InputError("Give a path, a list of paths, or a DataFrame.")
        files = find_files([fspath(path) for path in paths])
        readings = list(read_files(files, settings))
    analyses = [analysis for reading in readings for analysis in reading.analyses]
    problems = [problem for reading in readings for problem in reading.problems]
    return analyses, problems + [p for analysis in analyses for p in analysis.problems]


def _warn(problems: Iterable[Problem]) -> None:
    lines = needing_attention(problems)
    if len(lines) > _WARNINGS_SHOWN:
        lines[_WARNINGS_SHOWN:] = [f"And {len(lines) - _WARNINGS_SHOWN} more."]
    if lines:
        warnings.warn("\n".join(lines), InputWarning, stacklevel=3)
