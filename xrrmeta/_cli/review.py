"""`xrrmeta review`: `analyze` under the review preset, which first asks about unclear arms."""

import argparse

from xrrmeta._cli.analyze import analyze
from xrrmeta._cli.ask import ask_about_arms
from xrrmeta._cli.flags import given
from xrrmeta._common.documents import DOCUMENTS
from xrrmeta._errors import InputError
from xrrmeta._methods.presets import REVIEW_PRESET
from xrrmeta._settings.analysis import ReportSettings


def review(arguments: argparse.Namespace) -> int:
    """Print the results and, with --outdir, write the report and every document."""
    values = given(arguments, ReportSettings)
    # A config file lists every default, so only the flag chooses another preset.
    values["preset"] = getattr(arguments, "preset", REVIEW_PRESET.name)
    if arguments.report:
        values["export"] = values.get("export") or list(DOCUMENTS)
    elif values.get("export"):
        raise InputError("--export needs --outdir DIR, the folder to write the documents in.")
    ReportSettings.parse(values)  # A mistake here should not come to light after the questions.
    return analyze(arguments, ReportSettings.parse(ask_about_arms(arguments.input, values)))
