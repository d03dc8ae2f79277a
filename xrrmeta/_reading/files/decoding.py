"""From bytes to text."""

import codecs
import re

from xrrmeta._errors import InputError

# UTF-32's marks begin with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950"]
_SAMPLE_BYTES = 100_000


def decode(data: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and a note for the user if its encoding was guessed."""
    known = _marked_encoding(data) or encoding
    try:
        text, note = (data.decode(known), "") if known else _decode_unmarked(data)
    except UnicodeError as error:
        raise InputError(f"It is not valid {known} text: {error}.") from None
    # DOS ends a text file with Ctrl-Z, and some programs pad one with zeros.
    text = text.rstrip("\x1a\0")
    if "\0" in text:
        raise InputError("It is not a text table, a workbook, a data file, a zip or a RevMan file.")
    return text.lstrip("\ufeff"), note


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_unmarked(data: bytes) -> tuple[str, str]:
    try:
        return data.decode(), ""
    except UnicodeError:
        text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - damaged > 3 * damaged:
        return text, "It is read as UTF-8, but some bytes are not, and show as \ufffd in labels."
    if declared := re.match(rb"\s*<\?xml[^>]{0,100}encoding=[\"']([\w-]+)", data):
        try:
            return data.decode(declared[1].decode()), ""
        except (LookupError, ValueError):
            pass
    guess = _guess_code_page(data[:_SAMPLE_BYTES].rpartition(b"\n")[0] or data[:_SAMPLE_BYTES])
    note = f"It is not UTF-8 and is read as {guess}. If labels look wrong, set `encoding`."
    return data.decode(guess, errors="replace"), note


def _guess_code_page(sample: bytes) -> str:
    # Detection is unreliable on a few accents among digits, so it is kept for other scripts.
    if b"\0" in sample or not re.search(rb"[\x80-\xff]{3}|([\x81-\xfe][\x40-\xfe]){3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(word for word in re.split(rb"[\x00-\x3f]", sample) if not word.isascii())
    best = from_bytes(words, cp_isolation=["cp1252", *_OTHER_SCRIPTS]).best()
    return best.encoding if best else "cp1252"
