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
from pathlib import Path
from typing import Any

from xrrmeta._common.atomic import write_text
from xrrmeta._common.short_runs import run_quickly
from xrrmeta._errors import InputError, RunError
from xrrmeta._pipeline.progress import log_to_screen
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.stopping import INTERRUPTED, stop_on_signal, stop_with_parent
from xrrmeta._pipeline.workflow.layout import Layout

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


def _log_to(path: Path) -> None:
    file = logging.FileHandler(path, "w", encoding="utf-8", errors="backslashreplace")
    file.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    log_to_screen().addHandler(file)


def _prepare_workers(stage: Stage) -> None:
    """Where local workers are sure to be needed, they import while this process does."""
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
    _log_to(arguments.log)
    config = arguments.context["config"]
    layout = Layout(Path(config["outdir"]).absolute())
    stamp = arguments.stamp and arguments.stamp.absolute()
    launched = arguments.context["launched_from"] != "."
    try:
        if stamp:
            for earlier in layout.work.glob(stamp.name.rpartition("-")[0] + "-*"):
                earlier.unlink()
        os.chdir(arguments.context["launched_from"])
        stage = Stage(layout, config, arguments.cores, arguments.index, arguments.context["parts"])
        if arguments.stage == "evaluate":
            _prepare_workers(stage)
        importlib.import_module(f"xrrmeta._pipeline.stages.{arguments.stage}").run(stage)
    except (InputError, RunError, OSError) as error:
        status = 2 if isinstance(error, InputError) else 1
        # `xrrmeta run` prints it itself, after Snakemake's account of the failed job.
        log.log(logging.DEBUG if launched else logging.ERROR, "Error: %s", error)
        write_text(layout.error, json.dumps({"status": status, "message": str(error)}))
        return status
    except KeyboardInterrupt:
        log.warning("Stopped. Finished work is kept, and the same command resumes.")
        return INTERRUPTED
    except Exception:
        log.exception("The %s stage failed.", arguments.stage)
        return 1
    if stamp:
        stamp.touch()
    log.debug("%s took %.2f s", arguments.stage, time.monotonic() - started)
    return 0


if __name__ == "__main__":
    sys.exit(run_quickly(main))
