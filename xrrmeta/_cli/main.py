"""The `xrrmeta` command. Each subcommand imports what it needs only once it is chosen."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from xrrmeta._cli.flags import add_flags, given
from xrrmeta._errors import InputError, RunError
from xrrmeta._pipeline.stopping import INTERRUPTED
from xrrmeta._settings.cluster import ClusterSettings
from xrrmeta._settings.comparators import ComparatorSettings
from xrrmeta._settings.export import ExportSettings
from xrrmeta._settings.method import MethodSettings
from xrrmeta._settings.reading import ReadSettings
from xrrmeta._settings.sensitivity import SensitivitySettings
from xrrmeta._settings.simulation import SimulationDesign
from xrrmeta._settings.workflow import AnalysisSettings, WorkflowSettings
from xrrmeta._version import __version__

_INPUT = "a file, folder or glob"
_PASSED_ON = "Arguments after -- go to Snakemake."


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xrrmeta", description="Exact random-effects meta-analysis of rare events."
    )
    parser.add_argument("--version", action="version", version=f"xrrmeta {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, epilog: str | None = None) -> argparse.ArgumentParser:
        return commands.add_parser(
            name, help=summary, description=summary, epilog=epilog, allow_abbrev=False
        )

    check = command("check", "Show what would be analysed, and every problem, without computing.")
    check.add_argument("input", nargs="+", metavar="INPUT", help=_INPUT)
    add_flags(check, "reading", ReadSettings)

    analyze = command("analyze", "Analyse in this process, and print the results.")
    analyze.add_argument("input", nargs="+", metavar="FILE", help=_INPUT)
    analyze.add_argument("--format", choices=["table", "csv", "json"], default="table")
    analyze.add_argument(
        "--rows",
        choices=["summary", "comparators", "sensitivity", "problems"],
        default="summary",
        help="which table csv and json give",
    )
    analyze.add_argument("--analysis", metavar="ID", help="only this analysis, such as 1.10")
    analyze.add_argument("--figures", metavar="DIR", help="save each analysis's figures here")
    analyze.add_argument("--figure-format", choices=["svg", "png", "pdf"], default="svg")

    run = command("run", "Run the workflow: tables, report and stored p-values.", _PASSED_ON)
    run.add_argument("input", nargs="*", metavar="INPUT", help=f"{_INPUT}; else the paper's data")
    simulate = command("simulate", "Simulate type I error, power and coverage.", _PASSED_ON)

    for workflow in (run, simulate):
        workflow.add_argument("--outdir", metavar="DIR", default="results", help="default: results")
        workflow.add_argument("--cores", type=_positive, metavar="N", help="default: all")
    for analysing in (analyze, run):
        add_flags(analysing, "method", MethodSettings)
        add_flags(analysing, "reading", ReadSettings)
        add_flags(analysing, "sensitivity analyses", SensitivitySettings)
        add_flags(analysing, "comparisons", ComparatorSettings)
    add_flags(run, "documents", ExportSettings)
    add_flags(run, "where it runs", ClusterSettings)
    add_flags(simulate, "design", SimulationDesign)
    add_flags(simulate, "method", MethodSettings, skip={"statistic", "replicates", "search"})
    add_flags(simulate, "reading --arm-sizes", ReadSettings, skip={"subgroups", "strict"})
    add_flags(simulate, "where it runs", ClusterSettings, skip={"chunk_size", "shards"})
    return parser


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} should be a whole number, at least 1")
    return int(text)


def _dispatch(words: list[str]) -> int:
    passed_on: list[str] = []
    if words[:1] in (["run"], ["simulate"]) and "--" in words:
        words, passed_on = words[: words.index("--")], words[words.index("--") + 1 :]
    arguments = _parser().parse_args(words)

    if arguments.command == "check":
        from xrrmeta._cli.check import check

        return check(
            arguments.input, ReadSettings.parse(given(arguments, ReadSettings.model_fields))
        )
    if arguments.command == "analyze":
        from xrrmeta._cli.analyze import analyze

        values = given(arguments, AnalysisSettings.model_fields)
        return analyze(arguments, AnalysisSettings.parse(values))

    from xrrmeta._cli.launch import launch

    values = given(arguments, WorkflowSettings.model_fields)
    if arguments.command == "simulate":
        values.pop("replicates", None)
        values["simulation"] = SimulationDesign.parse(
            given(arguments, SimulationDesign.model_fields)
        )
    values["input"] = values.get("input") or None
    target = "simulation" if arguments.command == "simulate" else "all"
    return launch(target, WorkflowSettings.parse(values), arguments.cores, passed_on)


def main(words: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = _dispatch(list(sys.argv[1:] if words is None else words))
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Spare Python's own flush at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, RunError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1 if isinstance(error, RunError) else 2
    except KeyboardInterrupt:
        return INTERRUPTED
