"""What a screen needs of each term: how small its p could be, and a small p made precise."""

from typing import Any

import numpy as np

from xrrmeta._statistics.exact.curve import TableQuestion
from xrrmeta._statistics.exact.grid import NO_EFFECT, Floats
from xrrmeta._statistics.exact.search import run_search
from xrrmeta._statistics.exact.table import Table
from xrrmeta._statistics.exact.typical import profile

# A p-value from fewer exceeding replicates than this gets ten times as many, up to the most.
_ENOUGH_EXCEEDING, _MOST_REPLICATES = 20, 1_000_000


class ScreenQuestion(TableQuestion):
    """p for no effect, and the least p of the two tables with every event in one arm.

    The second depends on the totals and arm sizes alone. It is 0 where no replicate reaches it.
    """

    def identity(self) -> list[Any]:
        return ["screen", *self._identity("step", "search", "confidence_level")]

    def seconds(self) -> float:
        return 2 * self.cost().setup + 3 * self.settings.nu_points * self.point_seconds(
            self._replicates
        )

    def answer(self) -> Floats:
        replicates = self._replicates
        pvalue = self._pvalue(self.table, replicates)
        while (
            not self.table.enumerable
            and replicates < _MOST_REPLICATES
            and pvalue * replicates < _ENOUGH_EXCEEDING
        ):
            replicates = min(10 * replicates, _MOST_REPLICATES)
            pvalue = self._pvalue(self.table, replicates)
        replicates = self._replicates
        least = min(self._pvalue(self._extreme(end), replicates) for end in (0, -1))
        unreached = not self.table.enumerable and least * replicates < 1
        return np.array([pvalue, 0.0 if unreached else least])

    @property
    def _replicates(self) -> int:
        """The number of replicates, capped as this is a single task, which must stay short."""
        return min(self.settings.replicates, _MOST_REPLICATES)

    def _extreme(self, end: int) -> Table:
        table = self.table
        trials = (
            trial._replace(events_treated=table.possible(trial)[end]) for trial in table.trials
        )
        return Table(tuple(trials), table.person_time, table.odds)

    def _pvalue(self, table: Table, replicates: int) -> float:
        test = TableQuestion(table, self.settings).test()
        asking = profile(np.array([NO_EFFECT]), table, self.settings, replicates)
        return float(run_search(asking, lambda mu, nu, _: test.pvalues(mu, nu, replicates))[0])
