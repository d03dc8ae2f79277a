"""The largest files that are opened. The largest real ones are a hundredth of these."""

from xrrmeta._errors import InputError

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ZIP_DEPTH = 3
MAX_ZIP_MEMBERS = 10_000
MAX_ROWS = 500_000
MAX_LINES = 2_000_000  # Empty ones included, of which Excel can write a million.
MAX_COLUMNS = 1_000
MAX_CELLS = 20_000_000
MAX_COMPARISONS = 5_000
MAX_XML_TAGS = 2_000_000
MAX_WORKBOOK_MEMORY = 1_500_000_000
MAX_WORKBOOK_SECONDS = 60
# Patient-level data, of which only a few columns are held.
MAX_ADAM_BYTES = 10_000_000_000
MAX_ADAM_ROWS = 3_000_000


def refuse_above(limit: int, amount: int, unit: str) -> None:
    if amount > limit:
        raise InputError(f"It is over the limit of {limit:,} {unit}.")
