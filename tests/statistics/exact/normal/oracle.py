"""The normal model by plain quadrature. It shares no code with the package."""

import itertools

import numpy as np
from scipy import special, stats

# Of a study's log ratio, in standard deviations.
NODES = np.linspace(-8, 8, 641)
WEIGHTS = special.softmax(-(NODES**2) / 2)


def possible(row, odds=True):
    a, n1, c, n2 = row
    return np.arange(max(0, a + c - n2), min(a + c, n1) + 1) if odds else np.arange(a + c + 1)


def pmf(row, theta, tau, odds=True):
    a, n1, c, n2 = row
    y = possible(row, odds)
    central = (
        stats.hypergeom.logpmf(y, n1 + n2, n1, a + c)
        if odds
        else stats.binom.logpmf(y, a + c, n1 / (n1 + n2))
    )
    return WEIGHTS @ special.softmax(central + np.outer(theta + tau * NODES, y), axis=1)


def outcomes(design):
    """Every table with the same margins, the last study varying fastest."""
    studies = [
        [(y, row[1], row[0] + row[2] - y, row[3]) for y in possible(row).tolist()] for row in design
    ]
    return list(itertools.product(*studies))


def probabilities(design, theta, tau):
    joint = np.ones(1)
    for row in design:
        joint = np.outer(joint, pmf(row, theta, tau)).ravel()
    return joint
