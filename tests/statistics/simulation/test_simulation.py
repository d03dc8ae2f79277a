import numpy as np
import pandas as pd
import pytest
from scipy import stats

import xrrmeta
from tests.support import ROOT, paper_table, run, stored_pieces, write_table
from xrrmeta._presentation.simulation.chart import chart
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.simulation import PAPERS_DESIGN as METHODS
from xrrmeta._settings.simulation import SimulationDesign
from xrrmeta._statistics.simulation.cells import Block, blocks, cells
from xrrmeta._statistics.simulation.generate import draw
from xrrmeta._statistics.simulation.summary import summarise
from xrrmeta._statistics.simulation.trials import run_block

QUICK = MethodSettings(replicates=199, nu_points=3, step=0.01)

ARM_SIZES = np.array(sorted(row[1::2] for row in paper_table("rosiglitazone_mi")), float)


def design_cells(**design):
    return cells(SimulationDesign(**design), ARM_SIZES, False)


def test_the_generator_has_the_stated_rates_and_contrast():
    frame = xrrmeta.simulate_studies(
        [10**7], [2 * 10**7], alpha=4.2, beta=6.3, event_rate=0.01, studies=2000, seed=1
    )
    treated, control = (
        frame.events_treated / frame.n_treated,
        frame.events_control / frame.n_control,
    )
    assert (treated.mean(), control.mean()) == pytest.approx((0.01, 0.015), rel=0.04)
    assert stats.kstest(treated / (treated + control), stats.beta(4.2, 6.3).cdf).pvalue > 0.01


def test_generated_studies_are_arguments_of_exact_meta():
    model = {"alpha": 2, "beta": 2, "event_rate": 0.05, "seed": 3}
    frame = xrrmeta.simulate_studies([50, 200], [60, 100], **model)
    assert frame.equals(xrrmeta.simulate_studies([50, 200], [60, 100], **model))
    assert xrrmeta.exact_meta(**frame).studies == 2
    with pytest.raises(ValueError, match="alpha"):
        xrrmeta.simulate_studies([50], [60], **model | {"alpha": 0})


def test_the_default_design_is_the_papers():
    found = design_cells()
    assert len(found) == 3 * 2 * 2 * 4
    assert {round(cell.model.mu, 9) for cell in found} == {0.4, 0.5}
    assert {cell.arm_sizes.shape for cell in found} == {(48, 2)}


@pytest.mark.parametrize("ratio", [0.1, 0.5, 3])
def test_a_rate_ratio_sets_the_effect_within_the_model(ratio):
    for cell in design_cells(rate_ratio=ratio)[1::2]:
        assert cell.model.alpha / cell.model.beta == pytest.approx(ratio)
        assert min(cell.model.alpha, cell.model.beta) >= 1


def test_outcomes_do_not_depend_on_the_blocks():
    cell = design_cells(studies=[6])[1]

    def outcomes(*ranges):
        return np.concatenate(
            [
                run_block(Block(cell.model, cell.arm_sizes, QUICK, r, True, (*METHODS, "normal")))
                for r in ranges
            ]
        )

    whole = outcomes(range(6))
    assert np.array_equal(whole, outcomes(range(1), range(1, 4), range(4, 6)), equal_nan=True)
    assert len(set(whole[:, 0, 3])) > 3


def small_study(level, datasets):
    design = SimulationDesign(
        heterogeneity=[level], event_rates=[0.01], studies=[24], datasets=datasets, intervals=3
    )
    pair = cells(design, ARM_SIZES, False)
    outcomes = [np.concatenate(list(map(run_block, blocks(cell, design, QUICK)))) for cell in pair]
    return {row["method"]: row for row in summarise(*pair, outcomes, METHODS, 0.05)}


def test_at_high_heterogeneity_the_exact_tests_keep_their_level_and_mh_does_not():
    rows = small_study("high", 300)
    assert [rows[name]["keeps_level"] for name in METHODS[:3]] == [True, True, False]
    assert min(rows[name]["coverage_effect"] for name in METHODS[:2]) > 0.92
    assert rows["MH"]["width_effect"] < rows["wald"]["width_effect"]
    bars = chart(list(rows.values()), 0.05)["vconcat"][0]["hconcat"][1]["data"]["values"]
    assert [bar["opacity"] < 1 for bar in bars[:3]] == [False, False, True]


def test_at_low_heterogeneity_the_likelihood_ratio_has_more_power():
    rows = small_study("low", 200)
    assert rows["likelihood_ratio"]["power"] > 1.5 * rows["wald"]["power"] > 0


@pytest.mark.slow
def test_a_users_own_review_through_the_command_and_the_snakemake_target(tmp_path):
    write_table(tmp_path / "mine.csv", [(1, 300, 2, 150), (0, 900, 4, 880), (2, 120, 2, 120)])
    design = "--arm-sizes mine.csv --event-rates 0.02 --rate-ratio 0.4 --heterogeneity low"
    flags = f"{design} --datasets 60 --replicates 199 --intervals 2".split()
    run("xrrmeta", "simulate", *flags, "--cores", 1, cwd=tmp_path)
    out = tmp_path / "results"
    table = (out / "simulation/simulation.csv").read_bytes()
    rows = pd.read_csv(out / "simulation/simulation.csv")
    assert list(rows.method) == list(METHODS)
    assert set(zip(rows.studies, rows.rate_ratio, strict=True)) == {(3, 0.4)}
    assert (rows.power > rows.type_i_error).all()
    assert "Power at a ratio of 0.4" in (out / "simulation/event-rate-0.02.svg").read_text()

    # As if interrupted: half the pieces are missing. Two workers finish it, to the same table.
    [pack] = out.glob("store/*")
    pack.write_bytes(pack.read_bytes()[: pack.stat().st_size // 2])
    (out / "simulation/simulation.csv").unlink()
    kept = stored_pieces(out)
    config = (
        "simulation={arm_sizes: mine.csv, event_rates: [0.02], rate_ratio: 0.4, "
        "heterogeneity: [low], datasets: 60, replicates: 199, intervals: 2}"
    )
    words = ["--snakefile", ROOT / "Snakefile", "--cores", 2, "simulation", "--config", config]
    run("snakemake", *words, cwd=tmp_path)
    assert (out / "simulation/simulation.csv").read_bytes() == table
    assert kept.items() < stored_pieces(out).items()


@pytest.mark.parametrize(("generator", "control_spread"), [("normal", 0.4), ("treated_arm", 0)])
def test_the_normal_generators_have_the_stated_ratio_and_tau(generator, control_spread):
    design = SimulationDesign(
        generator=generator, taus=[0.8], event_rates=[0.2], studies=[2000], rate_ratio=3
    )
    _, cell = cells(design, np.array([[3e4, 6e4]]), False)
    a, n1, c, n2 = draw(cell.model, cell.arm_sizes, np.random.default_rng(0))
    treated, control = np.log(a / (n1 - a)), np.log(c / (n2 - c))
    assert ((treated - control).mean(), (treated - control).std()) == pytest.approx(
        (np.log(3), 0.8), abs=0.05
    )
    assert (np.median(a / n1), control.std()) == pytest.approx((0.2, control_spread), abs=0.02)


def test_with_few_heterogeneous_studies_the_normal_model_covers_and_dl_does_not():
    design = SimulationDesign(
        generator="normal",
        taus=[1],
        event_rates=[0.1],
        studies=[3],
        datasets=200,
        intervals=0,
        methods=["normal", "DL", "REML-mHK", "GLMM"],
    )
    pair = cells(design, ARM_SIZES, False)
    outcomes = [np.concatenate(list(map(run_block, blocks(cell, design, QUICK)))) for cell in pair]
    rows = summarise(*pair, outcomes, design.chosen_methods, 0.05)
    assert [row["keeps_level"] for row in rows] == [True, False, True, False]
