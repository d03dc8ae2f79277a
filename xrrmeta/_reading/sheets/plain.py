"""A plain table is read, or refused in one screen that ends with what would read it."""

from itertools import accumulate

from xrrmeta._errors import InputError
from xrrmeta._reading.cells.grid import quote
from xrrmeta._reading.sheets.columns.proposals import propose
from xrrmeta._reading.sheets.header import Header, find_header
from xrrmeta._reading.sheets.layout import Unsettled
from xrrmeta._reading.sheets.offers import working_offers
from xrrmeta._reading.sheets.preview import SheetPreview
from xrrmeta._reading.sheets.reader import NO_STUDIES, read_rows
from xrrmeta._records import Reading
from xrrmeta._settings.reading import ReadSettings

_HEADER_CHARACTERS = 400
_OFFER_CHARACTERS = 1_100
_ADVICE = (
    "If it has two arms, name their columns, with #3 for the third: "
    "--columns 'events_treated=NAME,n_treated=NAME,events_control=NAME,n_control=NAME'"
)


def read_plain(seen: SheetPreview, review: str, settings: ReadSettings) -> Reading:
    header, layout = find_header(seen.grid, settings)
    seen.show_header(header.names, header.positions)
    if isinstance(layout, Unsettled) and not header.sample(seen.grid):
        layout = InputError(NO_STUDIES)
    try:
        if isinstance(layout, InputError):
            raise layout
        return read_rows(seen, header, layout, review, settings)
    except InputError as error:
        seen.refusal = str(error)
        if isinstance(error, Unsettled):
            seen.offers = tuple(
                working_offers(seen, error.options, settings, may_round=True)
                or working_offers(seen, propose(header.names, header.sample(seen.grid)), settings)
            )
        elif not isinstance(layout, InputError):
            raise
        lines = [seen.refusal, *_header(seen, header)]
        if isinstance(error, Unsettled) or settings.columns:
            lines += _advice(seen)
        raise InputError("\n".join(lines)) from None


def _header(seen: SheetPreview, header: Header) -> list[str]:
    names = [quote(name, 40) for name in header.names if name]
    fits = sum(end <= _HEADER_CHARACTERS for end in accumulate(len(name) + 2 for name in names))
    shown = ", ".join(names[:fits]) + f" and {len(names) - fits} more" * (fits < len(names))
    where = f", in row {seen.header_rows[0]}," if any(seen.header_rows) else ""
    return [f"The columns{where} are {shown}."] if shown else []


def _advice(seen: SheetPreview) -> list[str]:
    lines: list[str] = []
    for offer in seen.offers:
        lines += [f"  {offer.flags}", f"      reads {offer.first_study}"]
        if len(lines) > 4 and sum(map(len, lines)) > _OFFER_CHARACTERS:
            del lines[-2:]
            break
    return ["Add the setting that reads it rightly:", *lines] if lines else [_ADVICE]
