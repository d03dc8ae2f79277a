"""The design of a simulation study. The defaults are the paper's."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from xrrmeta._common.limits import MAX_STUDIES
from xrrmeta._methods.comparators import COMPARATORS, PAPERS_METHODS, RISK_DIFFERENCE
from xrrmeta._methods.models import MODELS, NORMAL_MODEL, PAPERS_MODEL
from xrrmeta._methods.priors import TYPICAL_NAME
from xrrmeta._methods.statistics import STATISTICS
from xrrmeta._settings.base import Settings

# The settings of each exact method: a statistic under the paper's model, or another model.
EXACT_METHODS: dict[str, dict[str, Any]] = {
    name: {"statistic": name}
    for name, it in STATISTICS.items()
    if it.works_under(PAPERS_MODEL.name)
} | {
    name: {"model": name, "statistic": it.default_statistic}
    for name, it in MODELS.items()
    if it is not PAPERS_MODEL
}
EXACT_METHODS[TYPICAL_NAME] = EXACT_METHODS[NORMAL_MODEL.name] | {"tau_prior": TYPICAL_NAME}
PAPERS_DESIGN = ("wald", "likelihood_ratio", *PAPERS_METHODS)
_NORMAL_DESIGN = (*PAPERS_DESIGN[:2], "normal", *PAPERS_METHODS, "REML-HK", "REML-mHK", "GLMM")

Shape = Annotated[float, Field(ge=1, le=1e9)]


class Scenario(Settings):
    """The Beta shapes (α, β) of the contrast, without an effect and with one."""

    no_effect: tuple[Shape, Shape]
    effect: tuple[Shape, Shape]

    @field_validator("no_effect")
    @classmethod
    def _centre_on_no_effect(cls, shapes: tuple[float, float]) -> tuple[float, float]:
        if shapes[0] != shapes[1]:
            raise ValueError("should be two equal shapes")
        return shapes


def _paper_scenarios() -> dict[str, Scenario]:
    return {
        "high": Scenario(no_effect=(1.45, 1.45), effect=(1.10, 1.65)),
        "moderate": Scenario(no_effect=(5.5, 5.5), effect=(4.2, 6.3)),
        "low": Scenario(no_effect=(145, 145), effect=(110, 165)),
    }


class SimulationDesign(Settings):
    generator: Literal["paper", "normal", "treated_arm"] = Field(
        "paper",
        description="The paper's Gamma rates, by the scenarios; or normal log odds ratios, by "
        "taus, with each study's departure split evenly between the arms (normal) or in the "
        "treated arm alone.",
    )
    taus: list[Annotated[float, Field(ge=0, le=2)] | Literal["typical"]] = Field(
        [0.0, 0.5, 1.0],
        min_length=1,
        description="Values of tau for the normal generators. With typical, each "
        "data set draws its own from that prior.",
    )
    methods: list[str] | None = Field(
        None,
        min_length=1,
        description="Any of the exact wald, likelihood_ratio, normal and typical (the normal model "
        "with tau_prior=typical), and of the comparators that give a ratio. Default: the first two "
        "and the paper's five; with a normal generator also normal, REML-HK, REML-mHK and GLMM.",
    )
    heterogeneity: list[str] = Field(
        ["high", "moderate", "low"], min_length=1, description="Which of the scenarios to run."
    )
    scenarios: dict[str, Scenario] = Field(
        default_factory=_paper_scenarios,
        description="For each level of heterogeneity, the Beta shapes of the contrast with "
        "no_effect and with an effect. Yours are added to the paper's.",
    )
    rate_ratio: float | None = Field(
        None,
        ge=1e-3,
        le=1e3,
        description="The effect to detect, in place of the scenarios' own (2/3 in the paper's).",
    )
    event_rates: list[Annotated[float, Field(gt=0, le=0.5)]] = Field(
        [0.01, 0.03], min_length=1, description="Mean event rates in the treated arm."
    )
    studies: list[Annotated[int, Field(ge=1, le=MAX_STUDIES)]] | None = Field(
        None,
        min_length=1,
        description="Numbers of studies, whose arm sizes are drawn with replacement. "
        "Default: 12, 24, 48 and 96, or with arm_sizes exactly that review's studies.",
    )
    arm_sizes: str | None = Field(
        None,
        description="A file with one analysis, whose arm sizes are used. "
        "Default: the 48 rosiglitazone trials.",
    )
    datasets: int = Field(2000, ge=1, le=10**7, description="Data sets in each cell.")
    replicates: int = Field(2000, ge=1, le=10**7, description="Monte Carlo replicates a test.")
    intervals: int = Field(
        20, ge=0, description="Data sets in each cell that also get an interval, for its width."
    )

    @field_validator("heterogeneity", "event_rates", "studies", "taus", "methods", mode="before")
    @classmethod
    def _accept_one_value(cls, value: Any) -> Any:
        return [value] if type(value) in (str, int, float) else value

    @field_validator("methods")
    @classmethod
    def _know_each_method(cls, names: list[str] | None) -> list[str] | None:
        known = [*EXACT_METHODS]
        known += [name for name, it in COMPARATORS.items() if it.measure != RISK_DIFFERENCE]
        if unknown := set(names or ()) - set(known):
            raise ValueError(f"{min(unknown)!r} is not one of {', '.join(known)}")
        return names

    @property
    def chosen_methods(self) -> tuple[str, ...]:
        usual = PAPERS_DESIGN if self.generator == "paper" else _NORMAL_DESIGN
        return tuple(dict.fromkeys(self.methods or usual))

    @field_validator("scenarios")
    @classmethod
    def _keep_paper_scenarios(cls, given: dict[str, Scenario]) -> dict[str, Scenario]:
        return _paper_scenarios() | given

    @model_validator(mode="after")
    def _know_each_level(self) -> Self:
        for name in self.heterogeneity:
            if name not in self.scenarios:
                known = ", ".join(self.scenarios)
                raise ValueError(f"heterogeneity {name!r} is not one of the scenarios: {known}")
        return self
