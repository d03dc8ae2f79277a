"""The shards' studies and p-values, joined into the Parquet tables."""

from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.workflow import handover
from xrrmeta._presentation.tables.parquet_join import join_parquet


def run(stage: Stage) -> None:
    layout = stage.layout
    join_parquet(handover.sections(layout, "studies"), layout.studies)
    join_parquet(handover.sections(layout, "pvalues"), layout.pvalues)
