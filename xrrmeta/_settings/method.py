"""The settings that a p-value or an interval depends on."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from xrrmeta._methods.models import MODELS, PAPERS_MODEL, Measure, Model
from xrrmeta._methods.priors import NO_PRIOR, Prior, prior_named
from xrrmeta._methods.statistics import STATISTICS, Statistic
from xrrmeta._settings.base import Settings

if TYPE_CHECKING:
    ModelName = str
    StatisticName = str
else:
    ModelName, StatisticName = Literal[tuple(MODELS)], Literal[tuple(STATISTICS)]

NO_ODDS_FROM_TIME = (
    "An odds ratio needs numbers of patients, and these sizes are follow-up times. "
    "Choose measure=rate_ratio."
)
# A prior is cut at the model's limit. One that would lose more than half is likely a mistake.
_LEAST_OF_PRIOR = 0.5
# The settings of the first release. Every stored key names them, whatever their values.
_ALWAYS_IN_KEYS = {
    "confidence_level",
    "statistic",
    "step",
    "nu_points",
    "replicates",
    "seed",
    "search",
}


class MethodSettings(Settings):
    confidence_level: float = Field(0.95, gt=0, lt=1, description="Level of the interval.")
    statistic: StatisticName = Field(
        PAPERS_MODEL.default_statistic,
        description="The paper's Wald statistic, or the likelihood ratio. "
        "Default: wald, and likelihood_ratio under the normal model.",
    )
    step: float = Field(0.001, ge=1e-5, le=0.25, description="Spacing of the grid of mu.")
    nu_points: int = Field(
        11, ge=2, le=201, description="Values of the variance nu, both ends included."
    )
    replicates: int = Field(
        10_000,
        ge=1,
        le=100_000_000,
        description="Monte Carlo replicates, where outcomes are not enumerated.",
    )
    seed: int = Field(230611907, ge=0, lt=2**63, description="Seed of the random numbers.")
    search: Literal["adaptive", "grid", "paper"] = Field(
        "adaptive",
        description="Which mu to test: all (grid), enough for the same limits (adaptive), "
        "or the three steps of the paper's supplement (paper).",
    )
    model: ModelName = Field(
        PAPERS_MODEL.name,
        description="How the studies' effects vary: the paper's beta distribution of the contrast, "
        "or the usual normal distribution of the log ratio.",
    )
    measure: Measure | None = Field(
        None,
        description="Default: odds_ratio under the normal model, unless the sizes are "
        "follow-up times, and else rate_ratio.",
    )
    max_tau: float | None = Field(
        None,
        ge=0,
        description="The most heterogeneity to allow for, as the standard deviation of the "
        "studies' log ratios. Default: the model's limit, 1.81 or 2.",
    )
    tau_prior: str = Field(
        NO_PRIOR,
        description="Average the p-value over this distribution of tau, in place of taking its "
        "maximum: typical (that of Cochrane reviews), lognormal:MEAN,SD (of log tau^2), "
        "halfnormal:SCALE (of tau) or none. Not with max_tau.",
    )

    @field_validator("tau_prior")
    @classmethod
    def _know_the_prior(cls, text: str) -> str:
        text = "".join(text.lower().replace("−", "-").split())
        prior_named(text)
        return text

    @model_validator(mode="before")
    @classmethod
    def _take_the_models_statistic(cls, values: Any) -> Any:
        if isinstance(values, dict) and values.get("statistic") is None:
            # An unknown model is refused by its own field.
            model = MODELS.get(str(values.get("model")), PAPERS_MODEL)
            return values | {"statistic": model.default_statistic}
        return values

    @model_validator(mode="after")
    def _refuse_impossible(self) -> Self:
        model, statistic = self.declared_model, self.declared_statistic
        if not statistic.works_under(model.name):
            raise ValueError(
                f"The {model.name} model does not have the {statistic.label} statistic: leave out "
                f"statistic={statistic.name}, or choose model={' or '.join(statistic.kernels)}."
            )
        if self.measure == "odds_ratio" and getattr(self, "person_time", False):
            raise ValueError(NO_ODDS_FROM_TIME)
        if self.measure and self.measure not in model.measures:
            others = " or ".join(name for name, it in MODELS.items() if self.measure in it.measures)
            raise ValueError(
                f"The {model.name} model gives no {self.measure.replace('_', ' ')}: "
                f"that needs model={others}."
            )
        if self.prior and self.max_tau is not None:
            raise ValueError(
                "Give tau_prior or max_tau, not both: the first averages over τ, and the second "
                "allows for every τ up to a bound."
            )
        if self.prior and self.prior.chance_below(model.tau_limit) < _LEAST_OF_PRIOR:
            raise ValueError(
                f"tau_prior={self.tau_prior} lies mostly above τ = {model.tau_limit:.3g}, the "
                f"{model.name} model's limit. Choose a smaller one, or tau_prior=none."
            )
        return self

    @property
    def prior(self) -> Prior | None:
        return prior_named(self.tau_prior)

    @property
    def without_prior(self) -> Self:
        """The settings of the result that allows for any heterogeneity."""
        return self.model_copy(update={"tau_prior": NO_PRIOR}) if self.prior else self

    @property
    def declared_model(self) -> Model:
        return MODELS[self.model]

    @property
    def declared_statistic(self) -> Statistic:
        return STATISTICS[self.statistic]

    def measure_for(self, person_time: bool) -> Measure:
        """The measure that was chosen, or else the model's first that suits the data."""
        if self.measure:
            return self.measure
        return "rate_ratio" if person_time else next(iter(self.declared_model.measures))

    def identity(self, unused: Collection[str] = ()) -> dict[str, Any]:
        """What a stored key holds. A later setting that is left at its default changes no key."""
        return {
            name: getattr(self, name)
            for name, field in MethodSettings.model_fields.items()
            if name not in (*unused, "measure")  # The table holds the measure.
            and (name in _ALWAYS_IN_KEYS or getattr(self, name) != field.default)
        }

    @property
    def alpha(self) -> float:
        # 1 - 0.95 is just above 0.05 in floating point, and would reject p = 0.05.
        return round(1 - self.confidence_level, 15)
