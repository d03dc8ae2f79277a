"""The models of how the studies' effects vary."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from xrrmeta._common.declarations import Register
from xrrmeta._methods.comparators import PAPERS_METHODS

Measure = Literal["rate_ratio", "odds_ratio"]


@dataclass(frozen=True, kw_only=True)
class Model:
    """A distribution of the studies' effects, with a centre μ and a variance ν."""

    name: str
    # What a user who is choosing a model is told.
    summary: str
    # Each measure that it gives, with the end of the methods paragraph's "The method conditions on
    # each study's total events, ... and". The first is the default for patients.
    measures: Mapping[Measure, str]
    # What μ and ν are, for the technical note.
    mu_name: str
    nu_name: str
    # The largest standard deviation τ of the studies' log ratios that it permits.
    tau_limit: float
    default_statistic: str
    default_comparators: tuple[str, ...]
    # A module with the functions of `exact.model.Distribution`.
    distribution: str
    # A subclass of `exact.outcomes.Outcomes`, made from a table.
    outcomes: str
    # A function that gives the model's questions about heterogeneity, if it has any.
    heterogeneity_questions: str | None

    def __post_init__(self) -> None:
        if "rate_ratio" not in self.measures:
            raise TypeError(f"The model {self.name!r} lacks rate_ratio, which person-time needs.")


MODELS = Register[Model]()
_EXACT = "xrrmeta._statistics.exact"

PAPERS_MODEL = MODELS.declare(
    Model(
        name="beta",
        summary="Rate ratio, by the published XRRmeta method. For rare events.",
        measures={
            "rate_ratio": "gives the treatment contrast, the treated arm's share of the event "
            "rate, a beta distribution. We report the rate ratio at the mean contrast."
        },
        mu_name="the mean contrast",
        nu_name="the variance of the contrast",
        # That of the uniform distribution: √(2·ψ′(1)).
        tau_limit=math.pi / math.sqrt(3),
        default_statistic="wald",
        default_comparators=PAPERS_METHODS,
        distribution=f"{_EXACT}.beta.model",
        outcomes=f"{_EXACT}.beta.pmf:BetaOutcomes",
        heterogeneity_questions=None,
    )
)

NORMAL_MODEL = MODELS.declare(
    Model(
        name="normal",
        summary="Odds ratio, by the usual random-effects model, with τ, a prediction interval and "
        "a test of subgroups. For rare or common events.",
        measures={
            "odds_ratio": "gives the studies' log odds ratios a normal distribution with standard "
            "deviation τ (the hypergeometric-normal model; Stijnen 2010).",
            "rate_ratio": "gives the studies' log rate ratios a normal distribution with standard "
            "deviation τ (the binomial-normal model; Stijnen 2010).",
        },
        mu_name="the median contrast",
        nu_name="τ², the variance of the log ratios",
        tau_limit=2.0,
        default_statistic="likelihood_ratio",
        default_comparators=("MH", "DL", "REML-HK", "REML-mHK", "GLMM"),
        distribution=f"{_EXACT}.normal.model",
        outcomes=f"{_EXACT}.normal.pmf:NormalOutcomes",
        heterogeneity_questions=f"{_EXACT}.normal.questions:questions",
    )
)
