"""Which of a run's results outdate which, when a stage publishes its files."""

import logging
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from xrrmeta._common.documents import DOCUMENTS
from xrrmeta._pipeline.outputs import signatures
from xrrmeta._pipeline.outputs.delivery import Delivery, delivery
from xrrmeta._pipeline.outputs.record import Entry, Record, digest

TABLES, PARQUET, PAGES, SIMULATION = "tables", "parquet", "pages", "simulation"
# The figures that were drawn with a report, and lie within its folder.
_FIGURES = "figures-of-report"
REPORT_WRITERS = (TABLES, PARQUET, PAGES, _FIGURES, *DOCUMENTS)

log = logging.getLogger(__name__)


def publish_tables(tables: Delivery, edition: str, export: Collection[str]) -> None:
    """Publish the CSV files and run.json, and withdraw every file that shows other results."""

    def is_outdated(writer: str, entry: Entry) -> bool:
        return writer == TABLES or (writer in REPORT_WRITERS and entry.edition != edition)

    earlier = _with_signature(tables.folder, signatures.REPORT_AND_DOCUMENTS)
    figures = {entry.name for entry in Record(tables.folder).entries.get(_FIGURES, ())}
    deleted = tables.publish(lambda _: edition, is_outdated, earlier)
    if count := len(figures.intersection(deleted)):
        log.info("Some figures showed earlier results, and were removed: %d.", count)
    for name, document in DOCUMENTS.items():
        if document.file in deleted and name not in export:
            log.warning(
                "%s showed earlier results, and was removed. Export %s to get it again.",
                document.file,
                name,
            )


@contextmanager
def beside_the_tables(outdir: Path, writer: str) -> Iterator[Path]:
    """Give a folder to write in. Its files then join the tables, in place of the writer's last."""
    with delivery(outdir, writer) as new:
        yield new.staging
        edition = _edition_of_tables(Record(outdir))
        new.publish(lambda _: edition, lambda other, _: other == writer)


def tie_to_the_tables(outdir: Path, figures: Iterable[Path]) -> None:
    """Record those of these figures that lie within `outdir`, to go when its results change."""
    record, top = Record(outdir), outdir.resolve()
    entries = [
        Entry(path.relative_to(top).as_posix(), digest(path) or "", _edition_of_tables(record))
        for path in map(Path.resolve, figures)
        if path.is_relative_to(top)
    ]
    if entries:
        record.save(_FIGURES, [*record.entries.get(_FIGURES, ()), *entries])


def publish_simulation(simulation: Delivery) -> None:
    """Publish a simulation's files in place of the last one's."""
    earlier = _with_signature(simulation.folder, signatures.SIMULATION)
    simulation.publish(lambda _: "", lambda writer, _: writer == SIMULATION, earlier)


def _edition_of_tables(record: Record) -> str:
    tables = record.entries.get(TABLES)
    return tables[-1].edition if tables else ""


def _with_signature(outdir: Path, patterns: Iterable[str]) -> list[str]:
    record = Record(outdir)
    names = signatures.names_matching(outdir, *patterns)
    unrecorded = (name for name in names if name not in record)
    return [name for name in unrecorded if signatures.has_signature(outdir / name, name)]
