"""Turns batches into tasks. A batch is one task, after any of its questions that are costly."""

from collections import Counter
from collections.abc import Iterable, Iterator

from xrrmeta._errors import RunError
from xrrmeta._pipeline.store import packs
from xrrmeta._pipeline.store.pieces import Store, encode
from xrrmeta._pipeline.tasks import worker
from xrrmeta._pipeline.tasks.batches import SECONDS_AN_ANALYSIS, Batch, questions_of
from xrrmeta._pipeline.tasks.chunks import in_chunks
from xrrmeta._pipeline.tasks.driver import Call, Routine
from xrrmeta._pipeline.tasks.filing import Filed, Folders, file_away
from xrrmeta._settings.analysis import ReportSettings
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.questions import Question, cause

_SHORTEST_TASK, _LONGEST_TASK = 0.15, 2.0
# With fewer, one worker idles at the end while another finishes a long task.
_TASKS_A_THREAD = 8


class Evaluator:
    """Stores each answer as it comes, and notes where each batch's sections are."""

    def __init__(
        self,
        store: Store,
        settings: ReportSettings,
        folders: Folders,
        seconds_a_thread: float,
        chunk_size: int | None = None,
        threads: int = 1,
    ) -> None:
        self._store, self._settings, self._folders = store, settings, folders
        self._chunk_size = chunk_size
        self._threads, self._seconds_a_thread = threads, seconds_a_thread
        self._task_seconds = min(seconds_a_thread / _TASKS_A_THREAD, _LONGEST_TASK)
        self.failures: dict[str, str] = {}
        self.statuses: Counter[str] = Counter()
        # By a batch's number: the file of its sections, and their places.
        self.sections: dict[int, tuple[str, dict[str, tuple[int, int]]]] = {}

    def routines(self, batches: Iterable[Batch]) -> Iterator[Routine]:
        for number, batch in enumerate(batches):
            missing = self._missing(batch)
            # Tasks shorten towards the end, so that the workers finish together.
            longest = min(self._task_seconds, self._seconds_a_thread / 4)
            self._task_seconds = max(longest, _SHORTEST_TASK)
            self._seconds_a_thread -= self._seconds_left(batch) / self._threads
            costly = sum(missing.values()) > 2 * self._task_seconds
            if missing and (costly or self._chunk_size):
                yield from self._in_two_steps(number, batch, missing)
            else:
                yield self._complete(number, batch)

    def _missing(self, batch: Batch) -> dict[str, float]:
        return {key: cost for key, cost in batch.costs.items() if key not in self._store}

    def _seconds_left(self, batch: Batch) -> float:
        return batch.size * SECONDS_AN_ANALYSIS + sum(self._missing(batch).values())

    def _in_two_steps(
        self, number: int, batch: Batch, missing: dict[str, float]
    ) -> Iterator[Routine]:
        ahead = list(self._ahead(questions_of(batch, self._settings), missing))
        unfinished = len(ahead)

        def then_complete(routine: Routine) -> Routine:
            nonlocal unfinished
            yield from routine
            unfinished -= 1
            if not unfinished:
                yield from self._complete(number, batch)

        return map(then_complete, ahead)

    def _ahead(self, questions: dict[str, Question], costs: dict[str, float]) -> Iterator[Routine]:
        small: dict[str, Question] = {}
        seconds = 0.0
        for key, cost in costs.items():
            question = questions[key]
            if isinstance(question, CurveQuestion) and (
                self._chunk_size or cost > 2 * self._task_seconds
            ):
                yield self._cut(key, question)
                continue
            small[key] = question
            if (seconds := seconds + cost) >= self._task_seconds:
                yield self._together(small, seconds)
                small, seconds = {}, 0.0
        if small:
            yield self._together(small, seconds)

    def _cut(self, key: str, question: CurveQuestion) -> Routine:
        outcome: bytes | str
        try:
            outcome = encode((yield from in_chunks(question, self._task_seconds, self._chunk_size)))
        except Exception as error:
            outcome = cause(error)
        self._record({key: outcome})

    def _together(self, questions: dict[str, Question], seconds: float) -> Routine:
        try:
            [outcomes] = yield [Call(worker.answer_all, (list(questions.values()),), seconds)]
        except Exception as error:
            # The task as a whole failed, as when it kills each worker: find the question to blame.
            if len(questions) > 1:
                yield from self._singly(questions)
                return
            outcomes = dict.fromkeys(questions, cause(error))
        self._record(outcomes)

    def _singly(self, questions: dict[str, Question]) -> Routine:
        for key, question in questions.items():
            if key not in self._store and key not in self.failures:
                yield from self._together({key: question}, 0.0)

    def _complete(self, number: int, batch: Batch) -> Routine:
        try:
            [completed] = yield [self._call(batch)]
        except Exception:
            yield from self._singly(questions_of(batch, self._settings))
            try:
                [completed] = yield [self._call(batch)]
            except Exception as error:
                first = batch.analyses()[0]
                raise RunError(
                    f"The results of {batch.size} analyses, from {first.review} {first.analysis} "
                    f"on, could not be made: {cause(error)}"
                ) from error
        filed = completed.results
        if not isinstance(filed, Filed):
            filed = file_away(self._folders, *filed)
        if filed.frame:
            self._store.adopt(packs.path_of(self._folders.store, filed.name), filed.frame)
        self.failures |= completed.failures
        self.statuses += completed.statuses
        self.sections[number] = filed.name, filed.sections

    def _call(self, batch: Batch) -> Call:
        known = {
            key: outcome
            for key in (*batch.costs, *batch.possible)
            if (outcome := self.failures.get(key) or self._store.body(key))
        }
        arguments = batch.text, known, self._settings, self._folders
        return Call(worker.complete, arguments, self._seconds_left(batch))

    def _record(self, outcomes: worker.Outcomes) -> None:
        bodies, failures = worker.divide(outcomes)
        self.failures |= failures
        self._store.put_bodies({key: bodies[key] for key in bodies if key not in self._store})
