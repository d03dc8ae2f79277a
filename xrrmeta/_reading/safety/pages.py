"""Whether a registry search that was saved page by page is whole."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

_LAST_NUMBER = re.compile(r"(.*?)(?<!\d)(\d{1,3})(\D*)", re.DOTALL)


class Page(NamedTuple):
    file: str
    records: int
    # Whether another page follows it.
    continues: bool
    # The number of studies that the search found, which only a first page states, on request.
    total: int | None


def missing_pages(pages: Sequence[Page]) -> Iterator[tuple[str, str]]:
    """Give a warning, and the file that shows it. A page does not say which one it follows."""
    given = sum(page.records for page in pages)
    if pages and all(page.continues for page in pages):
        yield "The search has more pages (`nextPageToken`), so trials are missing.", pages[-1].file
    elif short := next((page for page in pages if (page.total or 0) > given), None):
        found = f"The search found {short.total:,} studies (`totalCount`)"
        yield f"{found}, and its pages hold {given:,}, so a page is missing.", short.file
    elif not any(page.total for page in pages):
        yield from _gaps_in_numbers(pages)


def _gaps_in_numbers(pages: Sequence[Page]) -> Iterator[tuple[str, str]]:
    series: dict[tuple[str, str], dict[int, Page]] = defaultdict(dict)
    for page in pages:
        if parts := _LAST_NUMBER.fullmatch(page.file):
            series[parts[1], parts[3]][int(parts[2])] = page
    for numbered in series.values():
        for number, page in sorted(numbered.items()):
            if page.continues and number < max(numbered) and number + 1 not in numbered:
                yield (
                    f"By the files' numbers, page {number + 1} of the search is missing.",
                    page.file,
                )
