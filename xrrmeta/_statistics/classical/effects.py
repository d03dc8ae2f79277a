"""Each study's cells, and the log ratio and weight that they give."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

CORRECTION = 0.5


class Effects(NamedTuple):
    """Study estimates with their inverse variances. A weight of 0 leaves a study out."""

    log_ratio: Floats
    weight: Floats

    def only(self, kept: Mask) -> "Effects":
        return Effects(np.where(kept, self.log_ratio, 0), np.where(kept, self.weight, 0))


class Cells(NamedTuple):
    """Two-by-two tables: events and non-events of the treated (a, b) and the controls (c, d)."""

    a: Floats
    b: Floats
    c: Floats
    d: Floats

    @property
    def informative(self) -> Mask:
        """Whether each study has patients both with and without the event."""
        return (self.a + self.c > 0) & (self.b + self.d > 0)

    def corrected(self) -> "Cells":
        added = CORRECTION * (self.a * self.b * self.c * self.d == 0)
        return Cells(*(cell + added for cell in self))

    def log_odds_ratios(self) -> Effects:
        a, b, c, d = self
        return Effects(np.log(a * d / (b * c)), 1 / (1 / a + 1 / b + 1 / c + 1 / d))

    def peto_log_odds_ratios(self) -> Effects:
        """Estimate each log odds ratio as (O − E)/V, where V is the hypergeometric variance."""
        a, b, c, d = self
        total = a + b + c + d
        excess = (a * d - b * c) / total
        variance = (a + b) * (c + d) * (a + c) * (b + d) / (total**2 * (total - 1))
        return Effects(excess / variance, variance).only(self.informative)


class Rates(NamedTuple):
    """Events and follow-up time in each arm."""

    events_treated: Floats
    time_treated: Floats
    events_control: Floats
    time_control: Floats

    @property
    def informative(self) -> Mask:
        return self.events_treated + self.events_control > 0

    def corrected_log_rate_ratios(self) -> Effects:
        added = CORRECTION * (self.events_treated * self.events_control == 0)
        treated, control = self.events_treated + added, self.events_control + added
        ratio = treated * self.time_control / (control * self.time_treated)
        return Effects(np.log(ratio), 1 / (1 / treated + 1 / control))
