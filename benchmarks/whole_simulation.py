"""The paper's whole simulation design, beside the release."""

from benchmarks.simulation import compare


def run():
    return compare()
