"""What a Dask worker runs. The kernels load here, and so never in the driver."""

from functools import lru_cache
from typing import TYPE_CHECKING

from xrrmeta._exact.grid import Floats
from xrrmeta._exact.statistic import Estimate
from xrrmeta._exact.table import Table
from xrrmeta._pipeline.jobs import pack
from xrrmeta._settings.method import MethodSettings

if TYPE_CHECKING:
    from xrrmeta._exact.pvalues import ExactTest


def cause(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def evaluate_tables(tables: list[Table], settings: MethodSettings) -> list[Floats | str]:
    """Each table's stored form, or the cause of its failure."""
    from xrrmeta._exact.evaluate import evaluate

    results: list[Floats | str] = []
    for table in tables:
        try:
            results.append(pack(evaluate(table, settings)))
        except Exception as error:
            results.append(cause(error))
    return results


@lru_cache(maxsize=2)
def _test(table: Table, settings: MethodSettings) -> "ExactTest":
    """Kept, because the next chunk is likely of the same table."""
    from xrrmeta._exact.pvalues import ExactTest

    return ExactTest(table, settings)


def estimate(table: Table, settings: MethodSettings) -> Estimate:
    return _test(table, settings).estimate()


def evaluate_chunk(table: Table, settings: MethodSettings, mu: Floats, nu: Floats) -> Floats:
    return _test(table, settings).pvalues(mu, nu)
