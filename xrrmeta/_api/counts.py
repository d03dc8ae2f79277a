"""The functions that take the counts of one meta-analysis."""

from collections.abc import Sequence
from numbers import Real
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from xrrmeta._api.keywords import chosen_settings, warn_of
from xrrmeta._errors import InputError, RunError
from xrrmeta._reading.formats.arrays import analysis_from_counts
from xrrmeta._result import Result
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.exact.curve import TableQuestion
from xrrmeta._statistics.exact.model import distribution_of
from xrrmeta._statistics.exact.search import run_search
from xrrmeta._statistics.exact.typical import profile
from xrrmeta._statistics.finding import find
from xrrmeta._statistics.subsets import table_of

_SMALLEST_MU = 1e-9


def exact_meta(
    events_treated: ArrayLike,
    n_treated: ArrayLike,
    events_control: ArrayLike,
    n_control: ArrayLike,
    *,
    labels: ArrayLike | None = None,
    # The settings, as `make generated` writes them.
    preset: Literal["paper", "review"] = "paper",
    confidence_level: float = 0.95,
    statistic: Literal["wald", "likelihood_ratio"] | None = None,
    step: float = 0.001,
    nu_points: int = 11,
    replicates: int = 10000,
    seed: int = 230611907,
    search: Literal["adaptive", "grid", "paper"] = "adaptive",
    model: Literal["beta", "normal"] | None = None,
    measure: Literal["rate_ratio", "odds_ratio"] | None = None,
    max_tau: float | None = None,
    tau_prior: str | None = None,
    person_time: bool = False,
    round_counts: bool = False,
    decimal: Literal["auto", "point", "comma"] = "auto",
    swap_arms: bool = False,
    exclude: str | Sequence[str] | None = None,
    without: str | Sequence[str] | None = None,
    leave_one_out: bool = False,
    cumulative: bool = False,
    comparators: str | Sequence[str] | None = None,
    primary: str = "exact",
    margin: float | None = None,
    baseline_risk: float | None = None,
    **others: Any,
) -> Result:
    """Compute the exact random-effects confidence interval for the ratio of two arms' events.

    Parameters
    ----------
    events_treated, n_treated, events_control, n_control : array_like
        Each arm's events and patients, with one element a study. With `person_time=True` the two
        sizes are follow-up times.
    labels : array_like of str, optional
        The studies' names. They are numbered from 1 by default.

    Returns
    -------
    Result
        `ratio`, `ratio_low` and `ratio_high` are the treated arm against the control. Print it
        for the result in sentences.

    Other Parameters
    ----------------
    preset : Literal["paper", "review"], default "paper"
        Which defaults apply. paper: the published method. review: model=normal, tau_prior=typical,
        subgroups=true, guess_arms=false, and as comparators Exact-CE and the review's own result,
        or else MH-RR. A setting that is given outranks it.
    confidence_level : float, default 0.95
        Level of the interval.
    statistic : Literal["wald", "likelihood_ratio"], optional
        The paper's Wald statistic, or the likelihood ratio. Default: wald, and likelihood_ratio
        under the normal model.
    step : float, default 0.001
        Spacing of the grid of mu.
    nu_points : int, default 11
        Values of the variance nu, both ends included.
    replicates : int, default 10000
        Monte Carlo replicates, where outcomes are not enumerated.
    seed : int, default 230611907
        Seed of the random numbers.
    search : Literal["adaptive", "grid", "paper"], default "adaptive"
        Which mu to test: all (grid), enough for the same limits (adaptive), or the three steps of
        the paper's supplement (paper).
    model : Literal["beta", "normal"], optional
        How the studies' effects vary: the paper's beta distribution of the contrast, or the usual
        normal distribution of the log ratio.
    measure : Literal["rate_ratio", "odds_ratio"], optional
        Default: odds_ratio under the normal model, unless the sizes are follow-up times, and else
        rate_ratio.
    max_tau : float, optional
        The most heterogeneity to allow for, as the standard deviation of the studies' log ratios.
        Default: the model's limit, 1.81 or 2.
    tau_prior : str, optional
        Average the p-value over this distribution of tau, in place of taking its maximum: typical
        (that of Cochrane reviews), lognormal:MEAN,SD (of log tau^2), halfnormal:SCALE (of tau) or
        none. Not with max_tau.
    person_time : bool, default False
        The arm sizes are follow-up times.
    round_counts : bool, default False
        Round fractional counts to the nearest whole number.
    decimal : Literal["auto", "point", "comma"], default "auto"
        The decimal mark, for numbers such as 1,286 that could be either.
    swap_arms : bool, default False
        Exchange the treated and the control arm, labels included.
    exclude : str | Sequence[str], optional
        Studies to leave out of everything, each by its name or as COLUMN=VALUE. The results list
        them.
    without : str | Sequence[str], optional
        Also analyse without these studies, each by its name or as COLUMN=VALUE, such as bias=high.
        Each gives its own sensitivity analysis.
    leave_one_out : bool, default False
        Also analyse without each study in turn.
    cumulative : bool, default False
        Also analyse the studies up to each year.
    comparators : str | Sequence[str], optional
        The classical methods to show: all, or any of MH, MH-CC, Peto-F, Peto-R, DL, MH-OR, IV-OR,
        REML, REML-HK, REML-mHK, GLMM, Exact-CE, MH-RR, IV-RR, DL-RR, REML-RR, REML-HK-RR, REML-mHK-
        RR, MH-RD, IV-RD, DL-RD and As published. Default: the preset's, or else five that suit the
        model and As published.
    primary : str, default "exact"
        The result that leads the figure, the table and the text: exact, a comparator such as MH-RR,
        or As published. The exact result then stands beside it, and stays in summary.csv.
    margin : float, optional
        A ratio to rule out, such as 1.3.
    baseline_risk : float, optional
        The risk without treatment, such as 0.02, at which events per 1,000 are given. Default: that
        of the control arms.

    Raises
    ------
    InputError
        If the counts or a setting cannot be used.

    Notes
    -----
    The method works on μ = ratio/(1 + ratio). The interval spans every μ whose p-value is at least
    α, where that p-value is the largest over the variance ν between studies or, with `tau_prior`,
    the mean over it.

    References
    ----------
    .. [1] Gronsbell J, McCaw ZR, Regis T, Tian L. Exact inference for random effects meta-analyses
       for small, sparse data. Stats 2025;8(1):5.

    Examples
    --------
    >>> result = exact_meta([2, 1], [80, 100], [1, 0], [50, 90])
    >>> [round(it, 2) for it in (result.ratio, result.ratio_low, result.ratio_high)]
    [2.97, 0.26, 54.56]
    >>> result.conclusion
    'inconclusive'
    """
    chosen = chosen_settings(exact_meta, locals(), AnalysisSettings)
    counts = events_treated, n_treated, events_control, n_control
    analysis = analysis_from_counts(*counts, chosen, labels)
    warn_of(analysis.problems)
    finding = next(find([[analysis]], chosen))
    if finding.status == "failed":
        raise RunError(finding.message)
    return Result(finding)


def pvalue(
    events_treated: ArrayLike,
    n_treated: ArrayLike,
    events_control: ArrayLike,
    n_control: ArrayLike,
    mu: float = 0.5,
    nu: float | None = None,
    *,
    # The settings, as `make generated` writes them.
    preset: Literal["paper", "review"] = "paper",
    statistic: Literal["wald", "likelihood_ratio"] | None = None,
    nu_points: int = 11,
    replicates: int = 10000,
    seed: int = 230611907,
    model: Literal["beta", "normal"] | None = None,
    measure: Literal["rate_ratio", "odds_ratio"] | None = None,
    max_tau: float | None = None,
    tau_prior: str | None = None,
    person_time: bool = False,
    round_counts: bool = False,
    decimal: Literal["auto", "point", "comma"] = "auto",
    swap_arms: bool = False,
    exclude: str | Sequence[str] | None = None,
    **others: Any,
) -> float:
    """Compute the exact p-value of one ratio.

    Parameters
    ----------
    events_treated, n_treated, events_control, n_control : array_like
        As in `exact_meta`.
    mu : float, default 0.5
        The ratio to test, as μ = ratio/(1 + ratio). No effect is 0.5.
    nu : float, optional
        The variance between studies to test it at: that of μ, or τ² under the normal model. By
        default the p-value is the largest over ν or, with `tau_prior`, the mean.

    Returns
    -------
    float
        The chance of a test statistic at least as large as the observed one.

    Other Parameters
    ----------------
    preset : Literal["paper", "review"], default "paper"
        Which defaults apply. paper: the published method. review: model=normal, tau_prior=typical,
        subgroups=true, guess_arms=false, and as comparators Exact-CE and the review's own result,
        or else MH-RR. A setting that is given outranks it.
    statistic : Literal["wald", "likelihood_ratio"], optional
        The paper's Wald statistic, or the likelihood ratio. Default: wald, and likelihood_ratio
        under the normal model.
    nu_points : int, default 11
        Values of the variance nu, both ends included.
    replicates : int, default 10000
        Monte Carlo replicates, where outcomes are not enumerated.
    seed : int, default 230611907
        Seed of the random numbers.
    model : Literal["beta", "normal"], optional
        How the studies' effects vary: the paper's beta distribution of the contrast, or the usual
        normal distribution of the log ratio.
    measure : Literal["rate_ratio", "odds_ratio"], optional
        Default: odds_ratio under the normal model, unless the sizes are follow-up times, and else
        rate_ratio.
    max_tau : float, optional
        The most heterogeneity to allow for, as the standard deviation of the studies' log ratios.
        Default: the model's limit, 1.81 or 2.
    tau_prior : str, optional
        Average the p-value over this distribution of tau, in place of taking its maximum: typical
        (that of Cochrane reviews), lognormal:MEAN,SD (of log tau^2), halfnormal:SCALE (of tau) or
        none. Not with max_tau.
    person_time : bool, default False
        The arm sizes are follow-up times.
    round_counts : bool, default False
        Round fractional counts to the nearest whole number.
    decimal : Literal["auto", "point", "comma"], default "auto"
        The decimal mark, for numbers such as 1,286 that could be either.
    swap_arms : bool, default False
        Exchange the treated and the control arm, labels included.
    exclude : str | Sequence[str], optional
        Studies to leave out of everything, each by its name or as COLUMN=VALUE. The results list
        them.

    Examples
    --------
    >>> round(pvalue([2, 1], [80, 100], [1, 0], [50, 90], mu=0.13, nu=0), 5)
    0.01386
    """
    chosen = chosen_settings(pvalue, locals(), AnalysisSettings)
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
    warn_of(analysis.problems)
    table = table_of(analysis.studies, analysis.person_time, chosen)
    if not table.trials:
        return 1.0
    test = TableQuestion(table, chosen.method).test()
    if nu is None:
        asking = profile(at, table, chosen.method, chosen.replicates)
        return float(run_search(asking, test.pvalues)[0])
    return float(test.pvalues(at, np.array([[min(nu, largest)]], float))[0, 0])
