"""Tables on which a right number is easily told wrongly."""

import pytest

import xrrmeta
from tests.support import columns

DOMINANT = [
    (400, 3000, 404, 3000),
    (3, 240, 0, 240),
    (1, 150, 0, 150),
    (1, 35, 0, 35),
    (0, 40, 1, 40),
]
DISCORDANT = [(40, 4000, 110, 4000), (12, 300, 4, 300), (9, 250, 5, 250), (6, 200, 6, 200)]
SCATTERED = [(a, 100, c, 100) for a, c in ((8, 98), (40, 47), (98, 1), (90, 12), (0, 99), (7, 89))]
FOUR = [(12, 200, 4, 200), (20, 300, 5, 300), (15, 250, 7, 250), (18, 400, 4, 400)]
TWO_ODD = [(2, 50, 12, 50), (100, 1000, 95, 1000), (105, 1000, 100, 1000), (14, 60, 3, 60)]
TWO_ODD += [(98, 1000, 101, 1000)]


def told(table, **settings):
    return " ".join(str(xrrmeta.exact_meta(*columns(table), step=0.01, **settings)).split())


def test_equal_weights_are_named_at_the_number_and_give_no_risks():
    text = told(DOMINANT)
    assert "rate ratio 2.33" in text.partition("That estimate weighs every study alike")[0]
    assert "With Mantel-Haenszel weights, the rate ratio is 1.00 (95% CI 0.87 to 1.15" in text
    assert "117 events per 1,000 patients in the treated arm, and 117 in the control arm" in text
    assert "272" not in text
    assert "weighs every study" not in told(DOMINANT, statistic="likelihood_ratio")
    assert "weighs every study" not in told(FOUR)


@pytest.mark.parametrize("model", ["beta", "normal"])
def test_a_common_effect_is_told_from_its_own_test(model):
    text = told(DISCORDANT, model=model)
    assert "the odds are lower in the treated arm: odds ratio 0.53 (95% CI 0.39 to 0.72" in text
    assert "do not differ at all" not in text


def test_a_bound_of_zero_is_not_the_common_effect():
    first, _, rest = told(DISCORDANT, model="normal", max_tau=0).partition("too narrow.")
    assert "odds ratio 1.07" in first
    assert "but the data reject that bound" in first
    assert (
        "not for one effect common to all, for which the exact test gives: odds ratio 0.53" in rest
    )


def test_the_models_limit_is_a_warning_and_no_confidence_limit():
    text = told(SCATTERED, model="normal", max_tau=5, replicates=1000)
    assert "at most 5" not in text
    assert "at τ up to 2." in text
    assert "reached the model's limit of 2" in text
    assert "or more" in text.partition("τ Exact, odds ratio")[2][:30]


def test_a_prior_that_the_data_contradict_gets_a_warning():
    assert "differ more than is assumed" in told(SCATTERED, preset="review", replicates=1000)
    assert "differ more than is assumed" not in told(FOUR, preset="review", replicates=1000)


def test_remls_i2_is_that_of_its_tau2():
    result = xrrmeta.exact_meta(*columns(TWO_ODD), comparators="REML", step=0.01)
    assert result.comparators.i2[0] == pytest.approx(71, abs=0.5)
    [row] = [line.split() for line in str(result).splitlines() if line.startswith("REML  ")]
    assert row[-2:] == ["0.00", "0%"]


def test_a_reference_names_the_formula_that_was_computed():
    page = xrrmeta.exact_meta(*columns(FOUR), comparators="REML", step=0.01)._repr_html_()
    assert "1.99 to 5.54" in page
    assert "Viechtbauer 2010" in page
    assert "Higgins" not in page.replace("Higgins JPT. Predictive", "")


@pytest.mark.parametrize(
    ("replicates", "warning"), [(10, "no ratio can be rejected"), (200, "depend much on the seed")]
)
def test_too_few_replicates_are_said_to_be(replicates, warning):
    assert warning in told(FOUR * 2, replicates=replicates)
    assert warning not in told(FOUR * 2, replicates=2000)
