"""What R can ask for. Each action calls the public functions, and gives what JSON can hold."""

import contextlib
import hashlib
import warnings
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from xrrmeta._api.counts import exact_meta
from xrrmeta._api.review import Review, review
from xrrmeta._api.sources import Data
from xrrmeta._cli.r import frames
from xrrmeta._errors import InputError
from xrrmeta._findings import Finding
from xrrmeta._presentation.pages.notebook import review_html
from xrrmeta._presentation.tables.review_summary import review_row
from xrrmeta._presentation.terminal import finding_text
from xrrmeta._records import Reading
from xrrmeta._result import Result
from xrrmeta._settings.analysis import ReportSettings

Message: TypeAlias = dict[str, Any]


class _Analysed(NamedTuple):
    results: list[Result]
    save: Callable[[str], None]

    @property
    def findings(self) -> list[Finding]:
        return [result._finding for result in self.results]


_MOST_KEPT = 20
# By fingerprint, from the oldest to the newest.
_kept: dict[str, _Analysed] = {}


def analyse(given: Message) -> Message:
    """Give all that R shows without asking again."""
    analysed = _compute(given)
    tables = {
        "summary": pd.DataFrame(map(review_row, analysed.findings)),
        "results": pd.DataFrame(map(asdict, analysed.results)),
        "comparators": _stacked([result.comparators for result in analysed.results]),
        "sensitivity": _stacked([result.sensitivity for result in analysed.results]),
    }
    return {
        "tables": {name: frames.to_r(table) for name, table in tables.items()},
        "text": [finding_text(finding, None) for finding in analysed.findings],
        "fingerprint": _keep(given, analysed),
    }


def save_report(origin: Message, folder: str) -> None:
    _recall(**origin).save(folder)


def save_figure(origin: Message, index: int, path: str, options: Message) -> None:
    _recall(**origin).results[index].save_figure(path, **options)


def html(origin: Message) -> str:
    return review_html(_recall(**origin).findings)


ACTIONS: dict[str, Callable[..., Any]] = {
    "analyse": analyse,
    "save_report": save_report,
    "save_figure": save_figure,
    "html": html,
}


def _compute(given: Message) -> _Analysed:
    settings = dict(given["settings"])  # R writes an empty mapping as an empty list.
    # A result may have been saved on another computer.
    with contextlib.chdir(given["directory"] if Path(given["directory"]).is_dir() else "."):
        if "counts" in given:
            return _analyse_counts(given["counts"], settings)
        data = frames.from_r(given["table"]) if "table" in given else given["files"]
        done = review(data, **settings)
    return _Analysed(done.results, done.save)


def _analyse_counts(counts: list[Any], settings: Message) -> _Analysed:
    result = exact_meta(*counts, **settings)

    def save(folder: str) -> None:
        finding = result._finding
        data = Data([], [Reading("", (finding.analysis,))])
        Review(data, ReportSettings.parse(dict(finding.settings))).save(folder)

    return _Analysed([result], save)


def _stacked(tables: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([table.astype(object) for table in tables], ignore_index=True)


def _keep(given: Message, analysed: _Analysed) -> str:
    """Keep the results under a digest of their input, studies and limits, and give that digest."""
    found = [
        (
            [study.label for study in finding.analysis.studies],
            finding.analysis.table,
            f"{result.ratio_low:.8g} {result.ratio_high:.8g} {result.pvalue:.8g}",
        )
        for result, finding in zip(analysed.results, analysed.findings, strict=True)
    ]
    fingerprint = hashlib.sha256(ascii((given, found)).encode()).hexdigest()
    _kept.pop(fingerprint, None)
    _kept[fingerprint] = analysed
    if len(_kept) > _MOST_KEPT:
        del _kept[next(iter(_kept))]
    return fingerprint


def _recall(given: Message, fingerprint: str) -> _Analysed:
    """Give earlier results. Those that this process does not have are computed again."""
    if fingerprint not in _kept:
        # R gave its warnings the first time.
        with warnings.catch_warnings(action="ignore"):
            if _keep(given, _compute(given)) != fingerprint:
                raise InputError(
                    "Its files, or xrrmeta, have changed since this result was made. "
                    "Analyse the data again."
                )
    return _kept[fingerprint]
