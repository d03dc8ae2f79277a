"""The documents that `export` can add to a report."""

EXPORT_FILES = {"docx": "report.docx", "xlsx": "results.xlsx"}
