"""The settings that add documents to a report."""

from typing import Any, Literal

from pydantic import Field, field_validator

from xrrmeta._common.export_files import EXPORT_FILES
from xrrmeta._settings.base import Settings


class ExportSettings(Settings):
    export: list[Literal["docx", "xlsx"]] = Field(
        [], description="Also write report.docx (docx) and results.xlsx (xlsx)."
    )

    @field_validator("export", mode="before")
    @classmethod
    def _accept_one_text(cls, value: Any) -> Any:
        words = [value] if isinstance(value, str) else value or []
        if not isinstance(words, list | tuple):
            return value
        return [part for word in words for part in str(word).replace(",", " ").split()]

    @property
    def export_files(self) -> list[str]:
        return [name for kind, name in EXPORT_FILES.items() if kind in self.export]
