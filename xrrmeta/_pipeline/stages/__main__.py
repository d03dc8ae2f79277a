"""The command that each Snakemake rule runs."""

import argparse
import base64
import importlib
import json
import logging
import os
import sys
import time
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from xrrmeta._common.atomic import naming_a_full_disk, write_text
from xrrmeta._common.short_runs import run_quickly
from xrrmeta._errors import InputError, RunError
from xrrmeta._pipeline.outputs.scratch import remove_stamps
from xrrmeta._pipeline.progress import log_to_screen
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.stopping import INTERRUPTED, stop_on_signal, stop_with_parent
from xrrmeta._pipeline.workflow.layout import Layout
from xrrmeta._version import __version__

log = logging.getLogger("xrrmeta")


def _context(text: str) -> Any:
    return json.loads(zlib.decompress(base64.b32decode(text.replace("_", "="))))


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser()
    parser.add_argument("stage")
    parser.add_argument("context", type=_context, help="the config, and where paths start")
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--stamp", type=Path)
    parser.add_argument("--cores", type=int, default=1)
    parser.add_argument("--index", type=int, default=0)
    return parser.parse_args()


class _TimeOnEachLine(logging.Formatter):
    """Starts each line with the time, so that a line which the user adds can be told from ours."""

    def format(self, record: logging.LogRecord) -> str:
        when = self.formatTime(record)
        return "\n".join(f"{when} {line}" for line in super().format(record).splitlines() or [""])


def _log_to(path: Path, stage: str) -> None:
    screen_and_file = log_to_screen()
    logging.raiseExceptions = False  # On a full disk, each line would print a traceback.
    file = logging.FileHandler(path, "w", encoding="utf-8", errors="backslashreplace")
    file.setFormatter(_TimeOnEachLine())
    screen_and_file.addHandler(file)
    log.debug("xrrmeta %s starts %s.", __version__, stage)


def _run(arguments: argparse.Namespace, layout: Layout) -> None:
    _log_to(arguments.log, arguments.stage)
    context, stamp = arguments.context, arguments.stamp and arguments.stamp.absolute()
    if stamp:
        remove_stamps(layout, stamp.name.rpartition("-")[0])
    os.chdir(context["launched_from"])
    stage = Stage(layout, context["config"], arguments.cores, arguments.index, context["parts"])
    if arguments.stage == "evaluate":
        _prepare_workers(stage)
    importlib.import_module(f"xrrmeta._pipeline.stages.{arguments.stage}").run(stage)
    if stamp:
        stamp.touch()


def _prepare_workers(stage: Stage) -> None:
    """Start local workers early if they are sure to be needed, so that they import meanwhile."""
    from xrrmeta._pipeline.clusters import SECONDS_WORTH_A_CLUSTER

    seconds = json.loads(stage.layout.plan.read_bytes())["shards"][stage.index]["seconds"]
    is_local = not (stage.config.get("scheduler") or stage.config.get("jobqueue"))
    if is_local and seconds > SECONDS_WORTH_A_CLUSTER and not stage.layout.store.exists():
        from xrrmeta._pipeline.clusters.local import start_fork_server

        start_fork_server()


def main() -> int:
    started, arguments = time.monotonic(), _parse()
    stop_on_signal()
    stop_with_parent()
    layout = Layout(Path(arguments.context["config"]["outdir"]).absolute())
    launched = arguments.context["launched_from"] != "."
    try:
        with naming_a_full_disk(layout.outdir):
            _run(arguments, layout)
    except (InputError, RunError, OSError) as error:
        status = 2 if isinstance(error, InputError) else 1
        # `xrrmeta run` prints it itself, after Snakemake's account of the failed job.
        log.log(logging.DEBUG if launched else logging.ERROR, "Error: %s", error)
        with suppress(OSError):  # `xrrmeta run` then finds the full disk for itself.
            write_text(layout.error, json.dumps({"status": status, "message": str(error)}))
        return status
    except KeyboardInterrupt:
        log.warning("Stopped. Finished work is kept, and the same command resumes.")
        return INTERRUPTED
    except Exception:
        log.exception("The %s stage failed.", arguments.stage)
        return 1
    log.debug("%s took %.2f s", arguments.stage, time.monotonic() - started)
    return 0


if __name__ == "__main__":
    sys.exit(run_quickly(main))
