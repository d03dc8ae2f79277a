"""What the Snakefile needs to know, worked out from the config. Keep its imports light."""

import base64
import contextlib
import json
import os
import sys
import zlib
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from xrrmeta._errors import InputError
from xrrmeta._pipeline.outputs import obstacles
from xrrmeta._pipeline.outputs.inputs import input_files
from xrrmeta._pipeline.outputs.removal import RemovalGuard
from xrrmeta._pipeline.stopping import STAGE_MODULE
from xrrmeta._pipeline.store.keys import fingerprint
from xrrmeta._pipeline.workflow import resources
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._pipeline.workflow.lock import refuse_newer_format, take_folder
from xrrmeta._pipeline.workflow.parts import count_parts
from xrrmeta._reading.files.discovery import find_files
from xrrmeta._settings.analysis import ReportSettings
from xrrmeta._settings.base import Settings
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.workflow import WorkflowSettings
from xrrmeta._version import FORMAT_VERSION, HANDOVER_VERSION, __version__

# Set by `xrrmeta run`, which works in the output folder: where the user's relative paths start.
LAUNCHED_FROM = "_launched_from"

_INPUT_BYTES_A_SHARD = 2_000_000
_MOST_AUTOMATIC_SHARDS = 100
# Of the files that the stages hand on. With another, a run makes them again from the store.
_WORK_FORMAT = 4
_RETRIES = 2


class Run:
    """One run of the workflow: its files, shards, stamps and commands."""

    def __init__(
        self, config: Mapping[str, Any], submits_jobs: bool = False, inside_job: bool = False
    ) -> None:
        values = dict(config)
        self._is_launched = LAUNCHED_FROM in values
        self._launched_from = Path(values.pop(LAUNCHED_FROM, "."))
        self.settings = WorkflowSettings.parse(values)
        if {"{", "}"} & set(self.settings.outdir):
            raise InputError(
                "Setting 'outdir' holds a brace, which Snakemake takes for a wildcard."
            )
        self.layout = Layout(self.settings.outdir)
        refuse_newer_format(self.layout)
        self._submits_jobs = submits_jobs and not self.has_cluster
        self._inside_job = inside_job
        self.removal_guard = RemovalGuard(self.layout)

    @cached_property
    def files(self) -> list[Path]:
        outputs = Layout(self.layout.outdir.absolute())
        with contextlib.chdir(self._launched_from):
            found = input_files(self.settings.input, outputs)
        return [self._launched_from / path for path in found]

    @cached_property
    def parts(self) -> int:
        return count_parts(self.files)

    @property
    def has_cluster(self) -> bool:
        """Whether the settings name a Dask cluster. The computing rules then only feed it."""
        return bool(self.settings.scheduler or self.settings.jobqueue)

    @cached_property
    def shards(self) -> int:
        """The number of shards. One is best on one machine, where Dask already spreads the work."""
        # A submitted job reads the Snakefile again, and must find the shards it was planned with.
        planned = len(self._planned_seconds())
        if planned and (self._inside_job or self._finished_with(planned)):
            return planned
        if self.settings.shards or not self._submits_jobs:
            return self.settings.shards or 1
        size = sum(size for _, size, _ in _versions(self.files))
        return min(1 + size // _INPUT_BYTES_A_SHARD, _MOST_AUTOMATIC_SHARDS)

    def threads(self, shard: str | None) -> int:
        """Choose the threads for the submitted job of a shard or, with None, of the simulation."""
        threads = resources.threads_for(self._seconds(shard))
        # The job may have been granted fewer, under --cores.
        granted = os.environ.get("SLURM_CPUS_PER_TASK", "") if self._inside_job else ""
        return min(threads, int(granted)) if granted.isdecimal() else threads

    def request(self, shard: str | None, threads: int, attempt: int) -> resources.Request:
        statistic = "likelihood_ratio" if shard is None else self.settings.statistic
        return resources.request(self._seconds(shard), statistic, threads, attempt)

    def retries(self, chosen: int | None) -> int | None:
        """Say how often to retry a submitted job. Any other would fail again in the same way."""
        return _RETRIES if self._submits_jobs and not chosen else None

    def stamp(self, stage: str) -> Path:
        """Name a file by all that a stage depends on.

        Snakemake's record of a job's parameters lies in the working directory. It is absent
        when the results are copied, or were made by the other of `snakemake` and `xrrmeta run`.
        """
        parts: list[Any]
        if stage == "ingest":
            return self._ingest_stamp(self.shards)
        if stage != "simulate":
            parts = self._given
        else:
            design = self.settings.simulation
            with contextlib.chdir(self._launched_from):
                sizes = _versions(find_files([design.arm_sizes])) if design.arm_sizes else []
            parts = [
                design.model_dump(),
                self._values(MethodSettings),
                self._values(ReadSettings),
                sizes,
            ]
        return self.layout.stamp(stage, fingerprint(__version__, parts))

    def command(self, stage: str) -> list[str]:
        """Give the command that runs a stage with this run's settings."""
        config = self.settings.model_dump(mode="json", exclude_defaults=True)
        config["outdir"] = self.settings.outdir
        if stage == "ingest":
            config["shards"] = self.shards
        parts = self.parts if stage in ("read", "ingest") else 1
        text = json.dumps(
            {"config": config, "launched_from": str(self._launched_from), "parts": parts}
        )
        # In letters that no shell has a meaning for, Windows's included.
        context = base64.b32encode(zlib.compress(text.encode())).decode().replace("=", "_")
        # The same Python whether or not its environment is active; -P keeps the user's folder out.
        return [sys.executable, "-P", "-m", STAGE_MODULE, stage, context]

    def refuse_obstacles(self, stage: str) -> None:
        """Name the user's files that are in the way of `ingest` and all after it, or `simulate`."""
        if self._inside_job:
            return
        if stage == "simulate":
            found = obstacles.in_the_way_of_simulation(self.layout)
        else:
            found = obstacles.in_the_way_of_report(self.layout, self.settings.export, self.files)
        jobs = max(self.parts, self.shards)
        found += obstacles.in_the_way_of_any_run(self.layout, jobs, with_logs=True)
        if not self.removal_guard.is_installed:
            found += obstacles.changed_results(self.layout)
        obstacles.refuse_obstacles(
            Path.cwd() / path if self._is_launched else path for path in found
        )

    def start(self) -> None:
        """Take the output folder, once Snakemake has jobs to run."""
        self._lock = take_folder(self.layout)
        obstacles.refuse_results_in_use(self.layout)
        self.removal_guard.jobs_are_running = True

    @cached_property
    def _given(self) -> list[Any]:
        return [FORMAT_VERSION, _WORK_FORMAT, self._values(ReportSettings), _versions(self.files)]

    def _ingest_stamp(self, shards: int) -> Path:
        parts = __version__, HANDOVER_VERSION, self._given, shards
        return self.layout.stamp("ingest", fingerprint(*parts))

    def _finished_with(self, shards: int) -> bool:
        """Say whether this same work was finished in so many shards, and need not be repeated."""
        marks = [self.layout.finished, *map(self.layout.receipt, range(shards))]
        marks.append(self._ingest_stamp(shards))
        return all(mark.exists() for mark in marks)

    def _planned_seconds(self) -> list[float]:
        try:
            return [
                shard["seconds"] for shard in json.loads(self.layout.plan.read_bytes())["shards"]
            ]
        except (OSError, ValueError, KeyError, TypeError):
            return []

    def _seconds(self, shard: str | None) -> float:
        if shard is None:
            return resources.simulation_seconds(self.settings.simulation)
        # Snakemake asks before the plan is made, and again before it submits.
        planned = self._planned_seconds()
        return planned[int(shard)] if int(shard) < len(planned) else 0.0

    def _values(self, group: type[Settings]) -> dict[str, Any]:
        return self.settings.model_dump(mode="json", include=set(group.model_fields))


def _versions(files: list[Path]) -> list[tuple[str, int, int]]:
    """Give each file's path, size and time, which also change if an older file replaces it."""
    found = []
    for path in files:
        with contextlib.suppress(OSError):  # The reader reports it.
            status = path.stat()
            found.append((str(path), status.st_size, status.st_mtime_ns))
    return found


def last_line(layout: Layout) -> str:
    """Say what a finished run came to, and where to look."""
    record = json.loads(layout.run.read_bytes())
    counts = ", ".join(f"{count} {status}" for status, count in sorted(record["analyses"].items()))
    line = f"Analyses: {counts}."
    if unreadable := record["unreadable_files"]:
        line += f" Unreadable files: {unreadable} (see {layout.problems})."
    return f"{line} Report: {layout.report}"
