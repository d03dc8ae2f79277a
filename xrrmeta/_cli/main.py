"""The `xrrmeta` command. Each subcommand imports what it needs only once it is chosen."""

import argparse
import io
import os
import sys

from xrrmeta._common.atomic import is_disk_full
from xrrmeta._common.short_runs import run_quickly
from xrrmeta._errors import InputError, RunError
from xrrmeta._version import __version__

_PASSED_ON = "Arguments after -- go to Snakemake."
_COMMANDS = {
    "review": "Analyse a review in the recommended way, and print the results. Start here.",
    "app": "Open a page in your browser that goes from your files to a report.",
    "check": "Show what would be analysed, and every problem, without computing.",
    "analyze": "Analyse without the workflow, and print the results or write a report.",
    "run": "Run the workflow: tables, report and stored p-values.",
    "simulate": "Simulate type I error, power and coverage.",
}


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    """Make the parser. Only the chosen command gets its flags, since the settings load slowly."""
    parser = argparse.ArgumentParser(
        prog="xrrmeta", description="Exact random-effects meta-analysis of rare events."
    )
    parser.add_argument("--version", action="version", version=f"xrrmeta {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        epilog = _PASSED_ON if name in ("run", "simulate") else None
        command = commands.add_parser(
            name, help=summary, description=summary, epilog=epilog, allow_abbrev=False
        )
        if name == chosen:
            from xrrmeta._cli.flags import FLAGS_OF

            FLAGS_OF[name](command)
    return parser


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["serve-r"] and len(words) == 2:  # For the R package alone, so not in the help.
        from xrrmeta._cli.r.server import serve_r

        return serve_r(words[1])
    passed_on: list[str] = []
    if words[:1] in (["run"], ["simulate"]) and "--" in words:
        words, passed_on = words[: words.index("--")], words[words.index("--") + 1 :]
    arguments = _parser(next(filter(_COMMANDS.__contains__, words), None)).parse_args(words)

    if arguments.command == "app":
        from xrrmeta._app.server import serve

        return serve(arguments.port, not arguments.no_browser)
    if arguments.command == "review":
        from xrrmeta._cli.review import review

        return review(arguments)
    from xrrmeta._cli.flags import given
    from xrrmeta._settings.analysis import ReportSettings
    from xrrmeta._settings.reading import ReadSettings

    if arguments.command == "check":
        from xrrmeta._cli.check import check

        return check(arguments.input, ReadSettings.parse(given(arguments, ReadSettings)))
    if arguments.command == "analyze":
        from xrrmeta._cli.analyze import analyze

        return analyze(arguments, ReportSettings.parse(given(arguments, ReportSettings)))

    from xrrmeta._cli.launch import launch
    from xrrmeta._settings.simulation import SimulationDesign
    from xrrmeta._settings.workflow import WorkflowSettings

    values = given(arguments, WorkflowSettings)
    if arguments.command == "simulate":
        values.pop("replicates", None)
        values["simulation"] = SimulationDesign.parse(given(arguments, SimulationDesign))
    values["input"] = values.get("input") or None
    target = "simulation" if arguments.command == "simulate" else "all"
    return launch(target, WorkflowSettings.parse(values), arguments.cores, passed_on)


def main(words: list[str] | None = None) -> int:
    """Run a command, by default this process's, and give its exit status."""
    if words is None:
        return run_quickly(lambda: main(sys.argv[1:]))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _dispatch(list(words))
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Spare Python's own flush at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, RunError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1 if isinstance(error, RunError) or is_disk_full(error) else 2
    except KeyboardInterrupt:
        from xrrmeta._pipeline.stopping import INTERRUPTED

        return INTERRUPTED
