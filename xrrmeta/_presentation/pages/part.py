"""A batch's pages of the report: blocks, each compressed as the page will load it.

All the work that grows with the analyses is done here. Gathering only copies the blocks.
"""

from collections.abc import Sequence
from typing import Any

from xrrmeta._findings import Finding
from xrrmeta._presentation.charts.catalogue import figures_of_each
from xrrmeta._presentation.charts.parts import drawable
from xrrmeta._presentation.pages.compression import ANALYSES_IN_BLOCK, Block, compress
from xrrmeta._presentation.pages.markup import analysis_html
from xrrmeta._presentation.pages.overview import Overview, entry
from xrrmeta._presentation.words import findings_table
from xrrmeta._presentation.words.screen_terms import is_term, term_of


def blocks_of(findings: Sequence[Finding]) -> list[Block]:
    starts = range(0, len(findings), ANALYSES_IN_BLOCK)
    return [_block(findings[start : start + ANALYSES_IN_BLOCK]) for start in starts]


def _block(findings: Sequence[Finding]) -> Block:
    overview = Overview()
    for finding in findings:
        overview.add(finding)
    entries = [entry(finding) for finding in findings]
    pages = _pages(findings, [line.id for line in entries])
    terms = [(at, term_of(it)) for at, it in enumerate(findings) if is_term(it)]
    alpha = findings[0].settings.alpha
    return Block(len(findings), alpha, compress(entries), compress(pages), overview.stored(), terms)


def _pages(findings: Sequence[Finding], identifiers: Sequence[str]) -> list[dict[str, Any]]:
    figures = figures_of_each(findings)
    columns = {
        "id": identifiers,
        "html": list(map(analysis_html, findings, figures)),
        "figures": list(map(drawable, figures)),
        "outcome": list(map(findings_table.outcome, findings)),
    }
    return [dict(zip(columns, page, strict=True)) for page in zip(*columns.values(), strict=True)]
