"""The exact p-value of a ratio that a review wants to rule out."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xrrmeta._statistics.exact.curve import TableQuestion
from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.exact.search import run_search
from xrrmeta._statistics.exact.typical import profile


@dataclass(frozen=True)
class MarginQuestion(TableQuestion):
    """The two-sided p-value of one ratio, under the assumption of the settings' interval."""

    ratio: float

    def identity(self) -> list[Any]:
        return ["margin", self.ratio, *self._identity("step", "search", "confidence_level")]

    def seconds(self) -> float:
        points = self.settings.nu_points * self.point_seconds(self.settings.replicates)
        return self.cost().setup + points

    def answer(self) -> Floats:
        mu = np.array([self.ratio / (1 + self.ratio)])
        asking = profile(mu, self.table, self.settings, self.settings.replicates)
        return run_search(asking, self.test().pvalues)
