"""Results as aligned text. Lines are wrapped to 80 columns, and nothing is cut off."""

from collections.abc import Iterator, Sequence
from typing import TextIO

from xrrmeta._common.text import columns, wrap
from xrrmeta._findings import Finding
from xrrmeta._presentation.words import rounded_tables, sentences
from xrrmeta._presentation.words.sentences import warnings_of

WIDTH = 80
_GAP = "  "
_NARROWEST_LABEL = 10
# For an output whose encoding lacks our own symbols.
_PLAIN = str.maketrans(
    {"μ": "mu", "ν": "nu", "τ": "t", "²": "2", "∞": "inf", "–": "-", "−": "-", "“": '"', "”": '"'}
)


def print_findings(
    findings: Sequence[Finding], file: TextIO, warnings: TextIO | None = None
) -> None:
    """Print each result with its comparators, then its warnings, to the same file by default."""
    for number, finding in enumerate(findings):
        _write([*[""] * bool(number), *_block(finding)], file)
        if texts := warnings_of(finding):
            lines = [line for text in texts for line in wrap(f"Warning: {text}", WIDTH)]
            _write(["", *lines], warnings or file)


def _write(lines: Sequence[str], file: TextIO) -> None:
    encoding = getattr(file, "encoding", None) or "utf-8"
    # Many terminals draw the marks that isolate right-to-left names as boxes.
    text = "".join(f"{line}\n" for line in lines).replace("\u2068", "").replace("\u2069", "")
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = text.translate(_PLAIN).encode(encoding, "backslashreplace").decode(encoding)
    file.write(text)
    file.flush()


def _block(finding: Finding) -> Iterator[str]:
    heading = wrap(sentences.title(finding.analysis), WIDTH)
    heading += wrap(sentences.source(finding.analysis), WIDTH)
    yield from heading
    yield "=" * max(map(columns, heading))
    status = "" if finding.status == "ok" else f"Status: {finding.status}. "
    yield from wrap(status + " ".join(sentences.sentences(finding)), WIDTH)
    if finding.interval and finding.interval.studies_used:
        yield from _aligned(rounded_tables.results_table(finding, finding.interval))
        yield ""
        yield from wrap(rounded_tables.model_line(finding, finding.interval), WIDTH)
        for table in rounded_tables.sensitivity_tables(finding).values():
            yield from _aligned(table)


def _aligned(table: rounded_tables.Table) -> Iterator[str]:
    lines = [rounded_tables.Line(table.header), *table.lines]
    widths = [
        max(columns(line.cells[at]) for line in lines if at < len(line.cells))
        for at in range(len(table.header))
    ]
    others = sum(widths[1:]) + len(_GAP) * (len(widths) - 1)
    widths[0] = min(widths[0], max(WIDTH - others, _NARROWEST_LABEL))
    lines.insert(1, rounded_tables.Line(tuple("-" * width for width in widths)))

    yield ""
    for cells, reason in lines:
        label, *overflow = wrap(cells[0], widths[0])
        padded = []
        for at, cell in enumerate((label, *cells[1:])):
            padding = " " * (widths[at] - columns(cell))
            padded.append(cell + padding if at < table.text_columns else padding + cell)
        start = _GAP.join(padded) + _GAP
        first, *rest = wrap(reason, max(WIDTH - columns(start), _NARROWEST_LABEL))
        yield (start + first).rstrip()
        yield from overflow
        yield from (" " * columns(start) + part for part in rest)
