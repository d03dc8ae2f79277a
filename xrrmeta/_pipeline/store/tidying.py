"""Keeps the number of a store's files within what a cluster's quota will bear."""

from pathlib import Path

from xrrmeta._pipeline.store import packs

_ANALYSES_A_PACK, _SPARE_PACKS = 50, 4


def tidy(folder: Path, analyses: int) -> None:
    """Join the packs into one if there are too many for this number of analyses."""
    if sum(map(packs.is_ours, packs.all_in(folder))) > _SPARE_PACKS + analyses // _ANALYSES_A_PACK:
        from xrrmeta._pipeline.store.pieces import Store

        with Store(folder) as store:
            store.compact()
