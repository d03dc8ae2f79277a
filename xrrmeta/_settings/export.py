"""The settings that add documents to a report."""

from typing import TYPE_CHECKING, Any, Literal

from pydantic import Field, field_validator

from xrrmeta._common.documents import DOCUMENTS
from xrrmeta._settings.base import Settings

if TYPE_CHECKING:
    DocumentName = str
else:
    DocumentName = Literal[tuple(DOCUMENTS)]

_CHOICES = " and ".join(f"{document.file} ({name})" for name, document in DOCUMENTS.items())


class ExportSettings(Settings):
    export: list[DocumentName] = Field([], description=f"Also write {_CHOICES}.")

    @field_validator("export", mode="before")
    @classmethod
    def _accept_one_text(cls, value: Any) -> Any:
        words = [value] if isinstance(value, str) else value or []
        if not isinstance(words, list | tuple):
            return value
        return [part for word in words for part in str(word).replace(",", " ").split()]

    @property
    def export_files(self) -> list[str]:
        return [document.file for name, document in DOCUMENTS.items() if name in self.export]
