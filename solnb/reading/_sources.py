"""From whatever the user hands in to sheets."""

import os
import re
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd

from solnb._errors import ReadError, unknown
from solnb.reading import _decoding, _delimited, _header_search, _limits, _thermoml, _workbook
from solnb.reading._account import Account
from solnb.reading._request import Request
from solnb.reading._sheet import Row, Sheet, cell_of

Source: TypeAlias = "str | bytes | os.PathLike[str] | IO[Any] | pd.DataFrame"

_REFUSED = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected workbook. Save it as xlsx or CSV",
    b"\x89HDF": "a netCDF file. Open one that solnb saved with solnb.reopen",
    b"%PDF": "a PDF. Copy the table from it, and paste the text",
    b"\x1f\x8b": "compressed. Unpack it first",
}


def sheets(
    source: Source, sheet: str | None, encoding: str | None, request: Request, account: Account
) -> list[Sheet]:
    """The content decides the format, not the file's name."""
    content = source if isinstance(source, pd.DataFrame) else _content(source)
    if isinstance(content, bytes) and content.startswith(b"PK\x03\x04"):
        found = _workbook.sheets(content, sheet, account)
        if sheet is not None and sheet not in (names := [own.name for own in found]):
            raise unknown("sheet", sheet, names)
        return [own for own in found if sheet in (None, own.name)]
    if sheet is not None:
        raise ReadError("sheet= is for a workbook, and this is none.")
    if isinstance(content, pd.DataFrame):
        return [_frame(content)]
    if isinstance(content, bytes):
        for start, what in _REFUSED.items():
            if content.startswith(start):
                raise ReadError(f"This file is {what}.")
        content = _decoding.decode(content, encoding, account)
    text = content.removeprefix("\ufeff")
    if re.match(r"\s*<(?:\?xml|!|(?:\w+:)?DataReport)", text):
        # The text is decoded by now, whatever encoding the file declares.
        undeclared = re.sub(r"^\s*<\?xml[^>]*>", "", text)
        return _thermoml.sheets(undeclared.encode(errors="replace"), account)
    return [_delimited.split(text, partial(_header_search.recognised, taken=request.taken))]


def _content(source: Any) -> bytes | str:
    """Text with a line break in it is a pasted table, and any other a path."""
    if isinstance(source, os.PathLike) or (
        isinstance(source, str) and not re.search("[\r\n]", source)
    ):
        try:
            with Path(source).expanduser().open("rb") as file:
                return _content(file)
        except (OSError, ValueError) as error:
            if isinstance(error, ReadError):
                raise
            cause = getattr(error, "strerror", error)
            raise ReadError(f"Cannot open {os.fspath(source)[:200]!r}: {cause}.") from None
    try:
        content = source.read(_limits.MOST_BYTES + 1) if hasattr(source, "read") else source
    except UnicodeError:
        raise ReadError('The file was opened in the wrong encoding. Open it with "rb".') from None
    if not isinstance(content, str | bytes | bytearray | memoryview):
        raise ReadError(
            "The source must be a path, an open file, pasted text or a DataFrame, not a "
            f"{type(source).__name__}."
        )
    _limits.require_within(len(content), _limits.MOST_BYTES, "bytes")
    return content if isinstance(content, str) else bytes(content)


def _frame(frame: pd.DataFrame) -> Sheet:
    """Its rows are counted from 0, as `iloc` counts them."""
    _limits.require_rows(len(frame))
    _limits.require_within(frame.size, _limits.MOST_CELLS, "cells")
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    # A frame that pandas read from a messy sheet has these in place of its missing headers.
    levels = [
        [
            re.sub(r"^Unnamed: \d.*", "", cell_of(label))
            for label in frame.columns.get_level_values(k)
        ]
        for k in range(frame.columns.nlevels)
    ] * (not isinstance(frame.columns, pd.RangeIndex))
    columns = [
        [
            "" if gap else cell_of(value)
            for value, gap in zip(own.to_numpy(), own.isna(), strict=True)
        ]
        for _, own in frame.items()
    ]
    rows = enumerate([*levels, *map(list, zip(*columns, strict=True))], -len(levels))
    return Sheet([Row(line, cells) for line, cells in rows if any(cells)], prefix="row")
