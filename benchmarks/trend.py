"""How often the warning of a trend with the event rate fires, with and without cause."""

import itertools

import numpy as np

from tests.support import paper_table
from xrrmeta._records import Analysis, Study
from xrrmeta._statistics.simulation.generate import NormalGenerator, draw
from xrrmeta._statistics.trend import trend

DATASETS = 2000
SIZES = np.array(paper_table("rosiglitazone_mi"), float)[:, 1::2]


def fires(model, random):
    rows = np.transpose(draw(model, SIZES, random)).tolist()
    return trend(Analysis("", "", tuple(Study("", *row) for row in rows))) != 0


def run():
    random = np.random.default_rng(0)
    for tau, share in ((0, 0.5), (0.5, 0.5), (1, 0.5), (0.5, 1), (1, 1)):
        rates = {}
        for rate, studies in itertools.product((0.005, 0.05), (20, 50)):
            model = NormalGenerator(
                ratio=1,
                tau=tau,
                treated_share=share,
                event_rate=rate,
                studies=studies,
                person_time=False,
            )
            rates[rate, studies] = round(
                100 * float(np.mean([fires(model, random) for _ in range(DATASETS)])), 1
            )
        yield (
            f"τ {tau}, {share:.0%} in the treated arm, % by rate and studies",
            rates,
        )
