"""Joins the shards' studies and p-values into the Parquet tables."""

from xrrmeta._pipeline.outputs.results import PARQUET, beside_the_tables
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.workflow import handover
from xrrmeta._presentation.tables.parquet_join import join_parquet


def run(stage: Stage) -> None:
    layout = stage.layout
    with beside_the_tables(layout.outdir, PARQUET) as staging:
        for path in (layout.studies, layout.pvalues):
            join_parquet(handover.sections(layout, path.stem), staging / path.name)
