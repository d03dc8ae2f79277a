"""The documents that `export` can add to a report, each declared once."""

from typing import NamedTuple

from xrrmeta._common.declarations import Register


class Document(NamedTuple):
    """A file that is made from all of a run's findings."""

    # As `export` names it.
    name: str
    file: str
    # A function `write(findings, problems, trials, path)`, as "package.module:function".
    writer: str


DOCUMENTS = Register[Document]()
_CODE = "xrrmeta._presentation.documents"

WORD = DOCUMENTS.declare(Document("docx", "report.docx", f"{_CODE}.docx:write"))
EXCEL = DOCUMENTS.declare(Document("xlsx", "results.xlsx", f"{_CODE}.xlsx:write"))
