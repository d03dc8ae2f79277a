"""The report: report.html, and the folder report/ that it loads analyses from on demand.

A page opened from disk may load scripts but not data, so each file of the folder is a script that
hands over its compressed contents. The front page holds the start of the list, and in a small
report every analysis too, so that it can be sent as one file.
"""

from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from xrrmeta._common import rounding
from xrrmeta._findings.screening import Adjusted
from xrrmeta._presentation.pages.compression import ANALYSES_IN_BLOCK, Block, compress, script_json
from xrrmeta._presentation.pages.front import Contents, front_page
from xrrmeta._presentation.pages.screen import screen_section
from xrrmeta._presentation.tables.serialise import replacing
from xrrmeta._records import Problem, Trial

ENTRIES_IN_LIST = 10_000


def gather_report(
    blocks: Iterable[Block],
    adjusted: Iterable[Adjusted],
    problems: Iterable[Problem],
    trials: Sequence[Trial],
    outdir: Path,
) -> None:
    """Write the report in a folder that holds none.

    The blocks and `adjusted` are in the run's order. `problems` are those of no analysis.
    """
    folder = outdir / "report"
    folder.mkdir(parents=True, exist_ok=True)
    site, unread = _Site(folder), iter(adjusted)
    for block in blocks:
        site.add(block, list(islice(unread, block.size)))
    site.end_list()
    terms = site.contents.terms
    screen = screen_section(terms, trials) if terms else None
    with replacing(outdir / "report.html") as front:
        front.write(front_page(site.contents, problems, screen))


class _Site:
    def __init__(self, folder: Path) -> None:
        self.contents = Contents()
        self._folder = folder
        self._blocks = 0
        self._list: list[dict[str, Any]] = []
        self._listed = 0

    def add(self, block: Block, adjusted: Sequence[Adjusted]) -> None:
        if len(adjusted) != block.size:
            raise ValueError("The report's parts hold more analyses than there are q-values.")
        contents, name = self.contents, f"analyses-{self._blocks}"
        contents.overview.merge(block.overview)
        contents.terms += [(row, adjusted[at]) for at, row in block.terms]
        self._write(name, block.pages)
        if contents.size <= ANALYSES_IN_BLOCK:
            contents.held[name] = block.pages
        else:
            contents.held.clear()

        qvalues = [
            None if it.qvalue is None else rounding.pvalue(it.qvalue, block.alpha)
            for it in adjusted
        ]
        self._list.append({"file": name, "entries": block.entries, "q": compress(qvalues)})
        self._blocks += 1
        self._listed += block.size
        if self._listed >= ENTRIES_IN_LIST:
            self.end_list()

    def end_list(self) -> None:
        if not self._list:
            return
        if self.contents.lists:
            self._write(f"list-{self.contents.lists}", self._list)
        else:
            self.contents.first_list = self._list
        self.contents.lists += 1
        self._list, self._listed = [], 0

    def _write(self, name: str, value: Any) -> None:
        script = f'receive("{name}",{script_json(value)});\n'
        (self._folder / f"{name}.js").write_text(script, encoding="ascii")
