"""What a Dask worker runs. The kernels load here, and so never in the driver."""

from collections.abc import Sequence

from xrrmeta._statistics.exact.grid import Floats
from xrrmeta._statistics.questions import Question, cause


def answer_all(questions: Sequence[Question]) -> list[Floats | str]:
    """Each question's answer, or the cause of its failure."""
    results: list[Floats | str] = []
    for question in questions:
        try:
            results.append(question.answer())
        except Exception as error:
            results.append(cause(error))
    return results
