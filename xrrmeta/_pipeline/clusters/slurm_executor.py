"""Snakemake's SLURM executor, with our own way of knowing, watching and cancelling its jobs.

The plugin takes a number from a site's banner for the job's, looks for a job of another cluster on
this one, and waits for ever for one that the queue has forgotten or could not list.
"""

import threading
from collections.abc import AsyncIterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import snakemake_executor_plugin_slurm as plugin

from xrrmeta._pipeline.clusters.queues import JobId, Slurm, State
from xrrmeta._pipeline.clusters.signals import uninterrupted
from xrrmeta._pipeline.workflow.layout import Layout

# A shared file system can be slow to show what a job wrote.
_LOOKS_FOR_OUTPUTS = 3


@dataclass
class _Submission:
    id: JobId
    outputs_before: list[int | None]
    looks_since_forgotten: int = 0


class Executor(plugin.Executor):  # type: ignore[misc]
    """The plugin's executor, with each job identified, watched and cancelled by our `Slurm`."""

    layout: ClassVar[Layout]

    def __post_init__(self) -> None:
        super().__post_init__()
        self._queue = Slurm(self.run_uuid, self.layout.work)
        self._submissions: dict[Any, _Submission] = {}
        # One at a time, so that the run's only unknown job is the one just submitted.
        self._submitting = threading.Lock()
        self._stopped = self._listing_failed = False
        self.array_jobs: set[str] = set()
        if not self.workflow.executor_settings.logdir:
            self.slurm_logdir = self.layout.logs.absolute() / "slurm"

    def clean_old_logs(self) -> None:
        """Keep old logs in the output folder, where the plugin would delete the user's too."""
        if self.workflow.executor_settings.logdir:
            super().clean_old_logs()

    def run_job(self, job: Any) -> None:
        outputs = _output_times(job)

        def identify(_: str, printed: str) -> str:
            self._submissions[job] = _Submission(self._queue.identify(printed), outputs)
            return self._submissions[job].id.number

        with self._submitting:
            if not self._stopped:
                self._queue.leave_note()
                plugin.validate_or_get_slurm_job_id = identify
                super().run_job(job)

    async def check_active_jobs(self, active_jobs: list[Any]) -> AsyncIterator[Any]:
        settings = self.workflow.executor_settings
        self.next_seconds_between_status_checks = settings.init_seconds_before_status_checks
        if not active_jobs:
            return
        states = self._queue.states({self._submissions[info.job].id for info in active_jobs})
        if states is None and not self._listing_failed:
            self.logger.warning("squeue fails, so the jobs' states are unknown. Trying on.")
        self._listing_failed = states is None
        for info in active_jobs:
            if states is None or self._stopped or not self._settle(info, states):
                yield info

    def cancel_jobs(self, active_jobs: list[Any]) -> None:
        """Cancel every job. `active_jobs` lacks those that are being submitted or looked at."""
        with uninterrupted():
            self._stopped = True
            with self._submitting:
                self._queue.close([each.id for each in list(self._submissions.values())])

    def shutdown(self) -> None:
        if not (self._stopped or self.workflow.remote_execution_settings.immediate_submit):
            self.cancel_jobs([])
        super().shutdown()

    def _settle(self, info: Any, states: dict[JobId, State]) -> bool:
        """Report the job to Snakemake if it has ended."""
        submission = self._submissions[info.job]
        state = states.get(submission.id) or self._forgotten(info.job, submission)
        if not state.has_ended:
            return False
        del self._submissions[info.job]
        if state.name == "COMPLETED":
            self.report_job_success(info)
        else:
            log = info.aux["slurm_logfile"]
            where = f"Its log is {log}" if log.exists() else f"It wrote no log to {log}"
            self.report_job_error(
                info, msg=f"SLURM job {submission.id} failed ({state}). {where}. "
            )
        return True

    def _forgotten(self, job: Any, submission: _Submission) -> State:
        if recorded := self._queue.recorded_state(submission.id):
            return recorded
        times = zip(submission.outputs_before, _output_times(job), strict=True)
        if all(now not in (None, before) for before, now in times):
            return State("COMPLETED", has_ended=True)
        submission.looks_since_forgotten += 1
        has_ended = submission.looks_since_forgotten >= _LOOKS_FOR_OUTPUTS
        return State("purged from the queue, and its output is missing", has_ended=has_ended)


def _output_times(job: Any) -> list[int | None]:
    return [path.stat().st_mtime_ns if path.exists() else None for path in map(Path, job.output)]
