"""Worker jobs as dask-jobqueue writes them, from the site's options and our own."""

import inspect
import math
import re
import sys
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from shlex import quote
from typing import Any

import dask
from dask.utils import parse_bytes
from dask_jobqueue.core import Job
from dask_jobqueue.lsf import LSFJob
from dask_jobqueue.pbs import PBSJob
from dask_jobqueue.sge import SGEJob
from dask_jobqueue.slurm import SLURMJob
from distributed import Security

from xrrmeta._errors import InputError
from xrrmeta._pipeline.clusters.keys import CERTIFICATE, KEY
from xrrmeta._pipeline.workflow.resources import MEGABYTES_A_WORKER
from xrrmeta._settings.cluster import QueueSystem

_JOB_CLASSES: dict[str, Any] = {"slurm": SLURMJob, "pbs": PBSJob, "sge": SGEJob, "lsf": LSFJob}
_DEFAULT_CORES = 4
_OURS = {"self", "scheduler", "name", "protocol", "security", "config_name", "base_class_kwargs"}
_RENAMED = {"extra", "job_extra", "env_extra", "header_skip"}
_COUNTS = {"cores", "processes", "job_cpu", "ncpus", "mem"}
_LISTS = {"worker_extra_args", "job_extra_directives", "job_script_prologue", "job_directives_skip"}
_SWITCHES = {"nanny", "use_stdin"}
_SCHEDULER_OPTIONS = {"host", "port", "interface", "contact_address"}
# Dask's memory limit would pause a worker for good, as it has no data to spill.
_WORKER_ARGUMENTS = ["--memory-limit 0", "--no-dashboard", "--dashboard-address 127.0.0.1:0"]


class JobScripts:
    """Writes worker jobs. An option comes from the setting, Dask's jobqueue.yaml, or here."""

    def __init__(
        self, system: QueueSystem, options: Mapping[str, Any], keys: Path, logs: Path
    ) -> None:
        self.system, self._class, self._keys, self._logs = system, _JOB_CLASSES[system], keys, logs
        known = {
            name for kind in (Job, self._class) for name in inspect.signature(kind).parameters
        } | {"scheduler_options"}
        known -= _OURS | _RENAMED
        self._given = {
            name: _checked(name, value, known)
            for name, value in options.items()
            if value is not None
        }
        self.cores = int(self._option("cores") or _DEFAULT_CORES)
        self._processes = int(self._option("processes") or self.cores)
        if self.cores % self._processes:
            raise InputError("In jobqueue_options, cores should be a multiple of processes.")
        self.job_name = str(self._given.get("job_name", "xrrmeta"))
        self.on_stdin = system == "lsf" and bool(self._option("use_stdin"))

    def scheduler_options(self) -> dict[str, Any]:
        """Say where the scheduler listens. The site has no say in how."""
        site = self._option("scheduler_options") or {}
        options = {name.replace("-", "_"): value for name, value in site.items()}
        options = {name: options[name] for name in _SCHEDULER_OPTIONS & options.keys()}
        if "host" not in options:
            options.setdefault("interface", self._option("interface"))
        return options

    def log(self, name: str) -> Path:
        """Give the path of a job's log. It appears when the job starts, in any queueing system."""
        return self._logs / f"{name}.log"

    def end_mark(self, name: str) -> Path:
        return self._keys / f"{name}.ended"

    def write(self, name: str, address: str) -> Path:
        """Write a job's script beside its log, for the user to read."""
        path = self.log(name).with_suffix(".sh")
        path.write_text(self._job(name, address).job_script(), encoding="utf-8")
        # Without use_stdin, LSF runs the file itself.
        path.chmod(0o700)
        return path

    def _job(self, name: str, address: str) -> Any:
        certificate, key = (quote(str(self._keys / file)) for file in (CERTIFICATE, KEY))
        prologue = [
            f"exec >> {quote(str(self.log(name)))} 2>&1",
            f"trap {quote(f'touch {quote(str(self.end_mark(name)))}')} EXIT",
        ]
        directives = self._option("job_extra_directives") or []
        if not self._option("log_directory"):
            # Else each job leaves empty files where it was submitted.
            directives = ["-o /dev/null", "-e /dev/null", *directives]
        if self.system in ("sge", "pbs") and not any(
            "-S" in directive.split() for directive in directives
        ):
            # They choose a shell themselves, often csh, whatever the script's first line says.
            directives = ["-S /bin/bash", *directives]
        options = self._given | {"job_name": self.job_name}
        options.pop("scheduler_options", None)
        if self.system == "lsf" and (walltime := self._option("walltime")):
            options["walltime"] = _without_seconds(str(walltime))
        return self._class(
            address,
            name=name,
            **options
            | {
                "cores": self.cores,
                "processes": self._processes,
                "memory": self._option("memory") or f"{self.cores * MEGABYTES_A_WORKER}MiB",
                # -P keeps the user's folder off the import path.
                "python": self._option("python") or f"{quote(sys.executable)} -P",
                "protocol": "tls",
                "security": Security(
                    tls_ca_file=certificate, tls_worker_cert=certificate, tls_worker_key=key
                ),
                "job_extra_directives": directives,
                "job_script_prologue": prologue + (self._option("job_script_prologue") or []),
                "worker_extra_args": _WORKER_ARGUMENTS + (self._option("worker_extra_args") or []),
            },
        )

    def _option(self, name: str) -> Any:
        return self._given.get(name, dask.config.get(f"jobqueue.{self.system}.{name}", None))


def _without_seconds(walltime: str) -> str:
    """Cut a walltime to the hours and minutes that LSF takes."""
    if not (parts := re.fullmatch(r"(\d+):(\d+):(\d+)", walltime)):
        return walltime
    hours, minutes, seconds = map(int, parts.groups())
    hours, minutes = divmod(60 * hours + minutes + math.ceil(seconds / 60), 60)
    return f"{hours:02}:{minutes:02}"


def _checked(name: str, value: Any, known: set[str]) -> Any:
    """Convert a value to the type that dask-jobqueue expects, since a flag gives only text."""
    if name not in known:
        close = get_close_matches({"partition": "queue"}.get(name, name), known, n=1)
        hint = f"Did you mean {close[0]!r}?" if close else f"Known: {', '.join(sorted(known))}."
        raise InputError(f"Unknown name {name!r} in jobqueue_options. {hint}")

    def require(valid: object, expected: str) -> None:
        if not valid:
            raise InputError(f"In jobqueue_options, {name} is {value!r}: should be {expected}.")

    text = str(value)
    if name in _COUNTS:
        require(text.isdecimal() and int(text), "a whole number, at least 1")
        return int(text)
    if name in _LISTS:
        return list(map(str, value)) if isinstance(value, list) else [text]
    if name in _SWITCHES:
        require(text.lower() in ("true", "false"), "true or false")
        return text.lower() == "true"
    if name == "scheduler_options":
        names = isinstance(value, dict) and {key.replace("-", "_") for key in value}
        allowed = ", ".join(sorted(_SCHEDULER_OPTIONS))
        require(names is not False and names <= _SCHEDULER_OPTIONS, f"a mapping of {allowed}")
        return value
    if name == "memory":
        size = re.fullmatch(r"\d+(\.\d+)? ?[kmgt]i?b?", text, re.IGNORECASE)
        require(size and parse_bytes(text), "a size with its unit, such as 8GiB")
    if name == "walltime":
        # YAML reads an unquoted 1:00:00 as 3600, which SLURM would take for minutes.
        require(isinstance(value, str), "text in quotes, such as '01:00:00'")
    return text
