"""Results as aligned text. Lines are wrapped to 80 columns, and nothing is cut off."""

from collections.abc import Iterator, Sequence
from typing import TextIO

from xrrmeta._common.text import columns, wrap
from xrrmeta._findings import Finding
from xrrmeta._presentation.words import rounded_tables, screen_sentences, screen_table, sentences
from xrrmeta._presentation.words.screen_terms import screened_terms
from xrrmeta._presentation.words.sentences import warnings_of
from xrrmeta._presentation.words.table import Line, TextTable

WIDTH = 80
_GAP, _LEADS = "  ", "<- main result"
_NARROWEST_LABEL = 10
# For an output whose encoding lacks our own symbols.
_PLAIN = {"μ": "mu", "ν": "nu", "τ": "tau", "α": "alpha", "²": "2", "∞": "inf", "≤": "<="}
_PLAIN |= {"–": "-", "−": "-", "“": '"', "”": '"', "’": "'", "…": "...", "×": "x"}


def encodable(text: str, file: TextIO | None) -> str:
    """The text, with what the file's encoding lacks spelled in ASCII or as an escape."""
    encoding = getattr(file, "encoding", None) or "utf-8"
    # Many terminals draw the marks that isolate right-to-left names as boxes.
    spelled = {0x2068: "", 0x2069: ""}
    for symbol, plain in _PLAIN.items():
        if symbol in text and not symbol.encode(encoding, "ignore"):
            spelled[ord(symbol)] = plain
    return text.translate(spelled).encode(encoding, "backslashreplace").decode(encoding)


def finding_text(finding: Finding, file: TextIO | None) -> str:
    """The result with its warnings, laid out for this file's encoding."""
    return "\n".join([*_block(finding, file), *_warnings(finding, file)])


def print_findings(
    findings: Sequence[Finding], file: TextIO, warnings: TextIO | None = None
) -> None:
    """Print each result with its comparators, then its warnings, to the same file by default."""
    warnings = warnings or file
    for number, finding in enumerate(findings):
        _write([*[""] * bool(number), *_block(finding, file)], file)
        _write(_warnings(finding, warnings), warnings)
    _write(list(_screen(findings, file)), file)


def _screen(findings: Sequence[Finding], file: TextIO) -> Iterator[str]:
    """End a screen with its signals, which would be lost among its many terms."""
    if len(terms := screened_terms(findings)) < 2:
        return
    heading = "Screen of adverse events"
    yield from ["", heading, "=" * len(heading)]
    yield from _wrapped(screen_sentences.overview(terms)[0], file)
    if (signals := screen_table.signals_table(terms)).lines:
        yield from _aligned(signals, file)
    test = "The test is the exact one of no effect in any trial."
    yield from ["", *_wrapped(f"{test} {screen_sentences.CAUTION}", file)]


def _write(lines: Sequence[str], file: TextIO) -> None:
    file.write("".join(f"{line}\n" for line in lines))
    file.flush()


def _wrapped(text: str, file: TextIO | None) -> list[str]:
    # Spelling a symbol out changes its width, so that comes before any layout.
    return wrap(encodable(text, file), WIDTH)


def _warnings(finding: Finding, file: TextIO | None) -> list[str]:
    lines = [line for text in warnings_of(finding) for line in _wrapped(f"Warning: {text}", file)]
    return ["", *lines] if lines else []


def _block(finding: Finding, file: TextIO | None) -> Iterator[str]:
    heading = _wrapped(sentences.title(finding.analysis), file)
    heading += _wrapped(sentences.source(finding.analysis), file)
    yield from heading
    yield "=" * max(map(columns, heading))
    status = "" if finding.status == "ok" else f"Status: {finding.status}. "
    tables = rounded_tables.tables_of(finding)
    opening = tables.pop(rounded_tables.opening_table(finding), None)
    first, *others = (" ".join(paragraph) for paragraph in sentences.paragraphs(finding))
    yield from _wrapped(status + first, file)
    for part in filter(None, (opening, *others, *tables.values())):
        if isinstance(part, TextTable):
            yield from _aligned(part, file)
        if text := " ".join(part.notes) if isinstance(part, TextTable) else part:
            yield from ["", *_wrapped(text, file)]
    if finding.interval and finding.status == "ok":
        yield from ["", *_wrapped(rounded_tables.technical_note(finding, finding.interval), file)]


def _aligned(table: TextTable, file: TextIO | None) -> Iterator[str]:
    lines = [
        line._replace(
            cells=tuple(encodable(cell, file) for cell in line.cells),
            reason=encodable(line.reason, file),
        )
        for line in (Line(table.header), *table.lines)
    ]
    widths = [
        max(columns(line.cells[at]) for line in lines if at < len(line.cells))
        for at in range(len(table.header))
    ]
    others = sum(widths[1:]) + len(_GAP) * (len(widths) - 1)
    widths[0] = min(widths[0], max(WIDTH - others, _NARROWEST_LABEL))
    lines.insert(1, Line(tuple("-" * width for width in widths)))

    yield ""
    for cells, reason, _, leads, remark in lines:
        label, *overflow = wrap(cells[0], widths[0])
        padded = []
        for at, cell in enumerate((label, *cells[1:])):
            padding = " " * (widths[at] - columns(cell))
            padded.append(cell + padding if at < table.text_columns else padding + cell)
        start = _GAP.join(padded) + _GAP
        first, *rest = wrap(reason, max(WIDTH - columns(start), _NARROWEST_LABEL))
        marked = start + _LEADS if leads and columns(start + _LEADS) <= WIDTH else start
        yield (marked + first).rstrip()
        yield from overflow
        yield from (" " * columns(start) + part for part in rest)
        yield from (_GAP + part for part in wrap(encodable(remark, file), WIDTH - 2) if part)
