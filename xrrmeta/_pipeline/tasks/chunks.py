"""A costly curve as rounds of short tasks, each for a chunk of μ and a run of replicates."""

import math
from collections.abc import Generator
from typing import Any

import numpy as np

from xrrmeta._pipeline.tasks.driver import Call
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.exact.evaluations import Request
from xrrmeta._statistics.exact.grid import Floats, from_counts
from xrrmeta._statistics.exact.machinery.draws import BLOCK, SECONDS_TO_DRAW


def in_chunks(
    question: CurveQuestion, task_seconds: float, chunk_size: int | None
) -> Generator[list[Call], list[Any], Floats]:
    unspent = question.seconds()
    [estimate] = yield [Call(question.estimate, (), 0.0)]
    search = question.search(estimate)
    try:
        request = next(search)
        while True:
            parts = _cut(question, request, task_seconds, chunk_size)
            calls = []
            for rows, replicates in parts:
                mu, nu = request.mu[rows], request.nu[rows]
                seconds = min(_points(nu) * question.point_seconds(len(replicates)), unspent)
                unspent -= seconds
                calls.append(Call(question.tails, (mu, nu, replicates), seconds))
            tails = np.zeros(request.nu.shape)
            for (rows, _), chunk_tails in zip(parts, (yield calls), strict=True):
                tails[rows] += chunk_tails
            simulated = not question.table.enumerable
            request = search.send(from_counts(tails, request.replicates) if simulated else tails)
    except StopIteration as finished:
        return question.flatten(estimate, finished.value)


def _points(nu: Floats) -> int:
    return int(np.count_nonzero(~np.isnan(nu)))


def _cut(
    question: CurveQuestion, request: Request, task_seconds: float, chunk_size: int | None
) -> list[tuple[slice, range]]:
    """Along the replicates first, so that few tasks draw the same ones."""
    rows, replicates = len(request.mu), request.replicates
    block_seconds = _points(request.nu) * question.point_seconds(min(replicates, BLOCK))
    chunks = min(
        max(round(block_seconds / task_seconds), math.ceil(rows / (chunk_size or rows))), rows
    )
    seconds = block_seconds / chunks + SECONDS_TO_DRAW * len(question.table.trials)
    run = replicates if question.table.enumerable else BLOCK * math.ceil(task_seconds / seconds)
    return [
        (
            slice(rows * chunk // chunks, rows * (chunk + 1) // chunks),
            range(start, min(start + run, replicates)),
        )
        for start in range(0, replicates, run)
        for chunk in range(chunks)
    ]
