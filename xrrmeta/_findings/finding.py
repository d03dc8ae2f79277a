"""All that is known of one analysis."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, NamedTuple

from xrrmeta._findings.cautions import Caution
from xrrmeta._findings.classical import Classical, Comparator
from xrrmeta._findings.exact import Conclusion, Heterogeneity, Interval, Ratios
from xrrmeta._findings.screening import Adjusted, Evidence
from xrrmeta._methods.models import Measure
from xrrmeta._records import Analysis, Problem

if TYPE_CHECKING:
    from xrrmeta._settings.forest import ForestSettings
    from xrrmeta._settings.method import MethodSettings

Status = Literal["ok", "no_events", "invalid", "failed"]

# Above this proportion of patients with an event, the Poisson model is conservative.
COMMON_EVENTS = 0.1


class Totals(NamedTuple):
    events_treated: int = 0
    n_treated: float = 0
    events_control: int = 0
    n_control: float = 0


class Risks(NamedTuple):
    """Events per 1,000 patients, or per 1,000 units of follow-up."""

    baseline: float
    # The baseline is the setting `baseline_risk`, and not the control arms' own.
    stated: bool
    observed_treated: float
    observed_control: float
    # At the baseline, by the ratio and its limits. None at a baseline of 0, and where equal weights
    # have moved the estimate.
    treated: Ratios | None
    # The ratio would have given more events than patients.
    capped: bool = False

    @property
    def differences(self) -> Ratios | None:
        """Treated less control, with its limits, as a proportion or a rate and not per 1,000."""
        if not self.treated:
            return None
        estimate, low, high = ((risk - self.baseline) / 1000 for risk in self.treated)
        return estimate, low, high


class UpperBounds(NamedTuple):
    """With no events at all: the upper confidence limit of each arm's events per 1,000."""

    treated: float
    control: float


class Primary(NamedTuple):
    """The classical result that the setting `primary` puts first."""

    comparator: Comparator
    risks: Risks
    # Each study's estimate and limits by that method. Only figures need them.
    study_effects: tuple[Ratios | None, ...] = ()


class Margin(NamedTuple):
    """A ratio to rule out, and its exact p-value."""

    ratio: float
    pvalue: float


class SubgroupTest(NamedTuple):
    """Whether the subgroups that one column forms differ."""

    # As `Analysis.subgroup_by` has it.
    column: str
    # Of the exact test. NaN where there is none.
    pvalue: float
    # The overall result's comparators, each with the Q test of these subgroups.
    comparators: tuple[Comparator, ...] = ()


@dataclass(frozen=True)
class Finding:
    """An analysis with its results. `interval` is None when it is invalid or failed."""

    analysis: Analysis
    settings: "MethodSettings"
    interval: Interval | None
    # Why there is no interval.
    message: str = ""
    # (label of the study left out, result) and (last year included, result), when asked for.
    leave_one_out: tuple[tuple[str, Interval], ...] = ()
    cumulative: tuple[tuple[str, Interval], ...] = ()
    # (selector, result) for each of the setting `without` that leaves a study out.
    without: tuple[tuple[str, Interval], ...] = ()
    heterogeneity: Heterogeneity = Heterogeneity()
    # The method that `primary` names, and its result where that can be computed.
    primary_name: str = ""
    primary: Primary | None = None
    margin: Margin | None = None
    upper_bounds: UpperBounds | None = None
    # Under a prior on τ, `interval` averages over it, and this allows for every τ.
    any_heterogeneity: Interval | None = None
    # The exact test of one common effect, wherever a sentence speaks of that.
    common_effect: Comparator | None = None
    # A weighted estimate, where weighing the studies alike has moved the exact one from it.
    weighted: Comparator | None = None
    # On an overall result, when `subgroups` is set. Each is also a finding of the run by itself.
    subgroups: tuple["Finding", ...] = ()
    # One for each column that forms `subgroups`. A subgroup from `subgroup_by` has its column's.
    subgroup_tests: tuple[SubgroupTest, ...] = ()
    classical: Classical = Classical()
    totals: Totals = Totals()
    # At most COMMON_EVENTS of the patients had the event, or the sizes are times.
    rare: bool = False
    # Each study's ratio and exact interval. None where it says nothing about the ratio.
    study_ratios: tuple[Ratios | None, ...] = ()
    risks: Risks | None = None
    # What was wrong with the rows, followed by what to know about the result.
    problems: tuple[Problem, ...] = ()
    cautions: tuple[Caution, ...] = ()
    evidence: Evidence = Evidence()
    # How its figures are laid out, where that is set. No number depends on it.
    forest: "ForestSettings | None" = None
    # Filled in after the shards.
    adjusted: Adjusted = Adjusted()

    @property
    def status(self) -> Status:
        if self.interval is None:
            return "invalid" if self.analysis.invalid_reason else "failed"
        return "ok" if self.interval.studies_used else "no_events"

    @property
    def measure(self) -> Measure:
        return self.settings.measure_for(self.analysis.person_time)

    @property
    def at_any_tau(self) -> Interval | None:
        """The result whose level holds at every τ that the settings allow."""
        return self.any_heterogeneity or self.interval

    @property
    def is_bounded(self) -> bool:
        """Whether the result assumes a `max_tau` that is below the model's limit."""
        return self.heterogeneity.max_tau < self.settings.declared_model.tau_limit

    @property
    def bound_rejected(self) -> bool:
        """Whether τ is shown to be above a `max_tau` that is below the model's limit."""
        found = self.heterogeneity
        return self.is_bounded and found.tau_low >= found.max_tau and found.tau_low > 0

    @property
    def divisions(self) -> list[tuple[SubgroupTest, list["Finding"]]]:
        """Each column's test, with the subgroups that it forms."""
        return [
            (test, [part for part in self.subgroups if part.analysis.subgroup_by == test.column])
            for test in (self.subgroup_tests if self.subgroups else ())
        ]

    def level_of(self, comparator: Comparator) -> float:
        """Give a classical result's confidence level, which a review's file may have set."""
        stated = comparator.confidence_level
        return self.settings.confidence_level if math.isnan(stated) else stated

    @property
    def comparators(self) -> tuple[Comparator, ...]:
        return self.classical.comparators

    @property
    def conclusion(self) -> Conclusion | None:
        return self.interval.conclusion if self.interval else None

    @property
    def dissenters(self) -> list[Comparator]:
        """The classical results whose conclusion is not the exact one."""
        exact = self.conclusion
        return [c for c in self.comparators if exact and c.conclusion not in (None, exact)]
