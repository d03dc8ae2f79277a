"""From JSON text to the registry records in it."""

import re
from typing import Any, NamedTuple

from pydantic_core import from_json

from xrrmeta._errors import InputError
from xrrmeta._reading.files.limits import refuse_above

# Real records hold a value in every 18 bytes, so this is near the limit on the size of a file.
MAX_VALUES = 5_000_000
# That of the parser.
MAX_DEPTH = 200

_START = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')


class Download(NamedTuple):
    records: list[Any]
    # Of a page of search results: whether another follows it. None for the other forms.
    continues: bool | None = None
    # The number of studies that the search found, if the page says.
    total: int | None = None


def is_json(text: str, file: str) -> bool:
    """A table may also start with a bracket, as in "[1] Smith"."""
    named = file.lower().endswith(".json") and re.match(r"\s*([\[{</`]|\Z)", text)
    return bool(named or _START.match(text))


def read_download(text: str) -> Download:
    content = _parse(text)
    if isinstance(content, dict):
        if isinstance(content.get("studies"), list):
            total = content.get("totalCount")
            continues = bool(content.get("nextPageToken"))
            return Download(content["studies"], continues, total if type(total) is int else None)
        if is_record(content):
            return Download([content])
        if content.keys() & {"FullStudiesResponse", "FullStudy", "StudyFieldsResponse"}:
            raise InputError(
                "It is from the retired version 1 of ClinicalTrials.gov's API. Download it again."
            )
    elif isinstance(content, list) and any(map(is_record, content)):
        return Download(content)
    raise InputError("It is JSON, but holds no ClinicalTrials.gov record (no `protocolSection`).")


def is_record(value: Any) -> bool:
    return isinstance(value, dict) and bool(value.keys() & {"protocolSection", "resultsSection"})


def _parse(text: str) -> Any:
    refuse_above(MAX_VALUES, sum(map(text.count, ",[{")), "JSON values")
    try:
        return from_json(text, allow_inf_nan=False)
    except ValueError as error:
        if "recursion limit" in str(error):
            raise InputError(f"It is over the limit of {MAX_DEPTH} levels of nesting.") from None
        raise InputError(f"It is not valid JSON: {error}.") from None
