"""The studies and the stored p-values, as Parquet tables."""

from collections.abc import Iterator

from xrrmeta._findings import Curve
from xrrmeta._pipeline.stages import Stage
from xrrmeta._pipeline.store.answers import stored_answers
from xrrmeta._pipeline.workflow import handover
from xrrmeta._presentation.tables.parquet import write_pvalues, writing_studies
from xrrmeta._reading import studies_frame
from xrrmeta._statistics.exact.curve import CurveQuestion
from xrrmeta._statistics.finding import as_analysed
from xrrmeta._statistics.questions import Unanswered
from xrrmeta._statistics.subsets import subsets


def run(stage: Stage) -> None:
    layout, settings = stage.layout, stage.settings
    with stored_answers(layout) as answers, writing_studies(studies_frame, layout.studies) as add:

        def curves() -> Iterator[tuple[tuple[str, ...], Curve]]:
            for analysis in (a for batch in handover.batches(layout) for a in batch.analyses()):
                add(analysis)
                invalid = as_analysed(analysis, settings).invalid_reason
                for subset, table in [] if invalid else subsets(analysis, settings).named():
                    question = CurveQuestion(table, settings.method)
                    try:
                        curve = question.curve(answers(question))
                    except Unanswered:
                        continue
                    yield (analysis.review, analysis.analysis, analysis.subgroup, subset), curve

        write_pvalues(curves(), layout.pvalues)
