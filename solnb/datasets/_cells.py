"""From a file's bytes to rows of text cells. Nothing here knows what the cells mean."""

import codecs
import csv
import io
import re
from collections.abc import Callable
from typing import NamedTuple

from solnb._errors import ReadError

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    ("utf-32", (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)),
    ("utf-16", (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)),
)
_SEPARATORS = ",;\t|"
_HEADER_WITHIN = 50  # rows
# East Asian keyboards type these. Unicode normalisation would also turn 10⁵ into 105.
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


class Row(NamedTuple):
    line: int
    cells: list[str]


def decode(content: bytes, encoding: str | None) -> str:
    """Text by the given encoding, a byte-order mark or UTF-8. A code page is never guessed."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ReadError("This is a workbook or an archive, not text. Save the sheet as CSV.")
    marked = next((name for name, marks in _MARKS if content.startswith(marks)), "utf-8")
    try:
        text = content.decode(encoding or marked)
    except LookupError:
        raise ReadError(f"Unknown encoding {encoding!r}.") from None
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ReadError(
            f"Line {line} is not {encoding or marked} text. Save the file as UTF-8, or name its "
            'encoding: Excel in Western Europe and the Americas writes encoding="cp1252".'
        ) from None
    if "\0" in text:
        raise ReadError(
            'The file is not text, or is UTF-16 with no byte-order mark: try encoding="utf-16-le".'
        )
    return text.removeprefix("\ufeff")


def table(text: str, score: Callable[[list[str]], int]) -> tuple[list[Row], Row, list[Row]]:
    """The rows above the header, the header, and the rows below it, without the empty ones.

    The separator and the header are those for which `score` is highest.
    """
    lines = io.StringIO(text, newline=None).readlines()
    if lines and re.fullmatch(r"sep=.\n", lines[0]):  # Excel's hint
        lines[0] = "\n"
    candidates = [
        (score(row.cells), len(row.cells), -position, separator)
        for separator in _SEPARATORS
        for position, row in enumerate(_rows(lines[:_HEADER_WITHIN], separator, strict=False))
    ]
    if not candidates:
        raise ReadError(f"The file is empty, or its first {_HEADER_WITHIN} lines are.")
    *_, position, separator = max(candidates)
    rows = _rows(lines, separator, strict=True)
    return rows[:-position], rows[-position], rows[1 - position :]


def _rows(lines: list[str], separator: str, *, strict: bool) -> list[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            # An unclosed quotation mark would swallow the points below it without a trace.
            if strict and any("\n" in cell and separator in cell for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            rows.append(Row(line, [" ".join(c.translate(_FULL_WIDTH).split()) for c in cells]))
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise ReadError(f"Line {line} is not valid CSV: {error}.") from None
    return [row for row in rows if any(row.cells)]
