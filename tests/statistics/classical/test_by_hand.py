"""The mixed model, Harbord's test and the Q test, against plain calculations with SciPy."""

import numpy as np
import pytest
from scipy import optimize, stats

import xrrmeta
from tests.support import columns, paper_table
from xrrmeta._records import Analysis, Study
from xrrmeta._settings.analysis import AnalysisSettings
from xrrmeta._statistics.classical.findings import classical_findings, with_subgroup_tests
from xrrmeta._statistics.classical.funnel import funnel

TABLE = [(9, 60, 2, 58), (1, 45, 6, 44), (12, 90, 3, 88), (4, 30, 4, 33), (0, 25, 3, 20)]


def analysis(table, subgroup=""):
    return Analysis(
        "r", "1", tuple(Study(str(at), *row) for at, row in enumerate(table)), subgroup=subgroup
    )


def test_the_mixed_models_fit_and_wald_interval():
    nodes, weights = np.polynomial.hermite_e.hermegauss(80)

    def deviance(point):
        total = 0
        for a, n1, c, n2 in TABLE:
            y = np.arange(a + c + 1)[:, None]
            tilted = stats.hypergeom.pmf(y, n1 + n2, n1, a + c) * np.exp(
                y * (point[0] + point[1] * nodes)
            )
            total -= np.log(tilted[a] / tilted.sum(0) @ weights)
        return total

    best = optimize.minimize(deviance, [0, 1], method="Nelder-Mead", options={"xatol": 1e-7}).x
    steps = 1e-3 * np.eye(2)
    hessian = [
        [
            sum(s * t * deviance(best + s * u + t * v) for s in (1, -1) for t in (1, -1)) / 4e-6
            for u in steps
        ]
        for v in steps
    ]
    margin = stats.norm.isf(0.025) * np.linalg.inv(hessian)[0, 0] ** 0.5
    ours = xrrmeta.exact_meta(*columns(TABLE), comparators="GLMM").comparators.iloc[0]
    expected = [*np.exp(best[0] + np.array([0, -margin, margin])), best[1] ** 2]
    assert [ours.estimate, ours.ci_low, ours.ci_high, ours.tau2] == pytest.approx(
        expected, rel=1e-4
    )


def test_harbords_test_is_a_regression_of_the_scores():
    table = [row for row in paper_table("face_masks") if row[0] + row[2]]
    a, n1, c, n2 = np.array(table, float).T
    size, events = n1 + n2, a + c
    root = np.sqrt(n1 * n2 * events * (size - events) / (size**2 * (size - 1)))
    line = stats.linregress(root, (a - events * n1 / size) / root)
    expected = 2 * stats.t.sf(abs(line.intercept / line.intercept_stderr), len(table) - 2)
    many, few = funnel(analysis(table)), funnel(analysis(table[:9]))
    assert (many.pvalue, few) == (pytest.approx(expected), None)


def test_q_between_two_subgroups_is_the_z_test_of_their_difference():
    family = [analysis(TABLE), analysis(TABLE[::2], "odd"), analysis(TABLE[1::2], "even")]
    first, *rest = classical_findings([family], AnalysisSettings(comparators=["DL-RR"]))
    overall, *parts = (it.comparators[0] for it in (with_subgroup_tests(first, rest), *rest))
    errors = [np.log(part.ci_high / part.estimate) / stats.norm.isf(0.025) for part in parts]
    z = np.log(parts[0].estimate / parts[1].estimate) / np.hypot(*errors)
    assert overall.subgroup_pvalue == pytest.approx(2 * stats.norm.sf(abs(z)))
