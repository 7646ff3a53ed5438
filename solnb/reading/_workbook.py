"""From an xlsx workbook to sheets."""

import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from solnb._errors import ReadError
from solnb.reading import _limits
from solnb.reading._account import Account, quoted
from solnb.reading._sheet import Exact, Row, Sheet, cell_of


def sheets(content: bytes, wanted: str | None, account: Account) -> list[Sheet]:
    """The visible sheets, and the `wanted` one even if it is hidden."""
    import openpyxl

    try:
        has_formulas = _inspect(content)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            books = [
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=stored)
                for stored in (True, False)[: 1 + has_formulas]
            ]
            found = []
            for views in zip(*(book.worksheets for book in books), strict=True):
                title = views[0].title
                if views[0].sheet_state == "visible" or title == wanted:
                    prefix = f"sheet {quoted(title)}, row"
                    found.append(Sheet(list(_rows(views)), title, prefix=prefix))
                elif wanted is None:
                    account.leave_out(f"sheet {quoted(title)}", "hidden")
    except ReadError:
        raise
    except Exception as error:  # openpyxl and zipfile pass on whatever a damaged file causes
        raise ReadError(f"The workbook is damaged ({error}). Save it again as xlsx.") from None
    return found


def _inspect(content: bytes) -> bool:
    """Check the limits, and say whether any cell holds a formula."""
    tags: Counter[str] = Counter()

    def count(tag: str) -> None:
        tags[name := tag.rpartition(":")[2]] += 1
        if name == "row":
            _limits.require_rows(tags["row"])
            _limits.require_within(tags["c"], _limits.MOST_CELLS, "cells")

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile stops reading at the declared size, so that size can be trusted.
        unpacked = sum(member.file_size for member in archive.infolist())
        _limits.require_within(unpacked, _limits.MOST_UNPACKED_BYTES, "bytes when unpacked")
        if "xl/workbook.xml" not in archive.namelist():
            raise ReadError("This archive is not an xlsx workbook. Save the table as xlsx or CSV.")
        for name in archive.namelist():
            if name.endswith((".xml", ".rels")):
                with archive.open(name) as stream:
                    _limits.scan_xml(stream, count)
    return bool(tags["f"])


def _rows(views: tuple[Any, ...]) -> Iterator[Row]:
    for view in views:
        view.reset_dimensions()  # some programs declare a wrong size
    count = 0
    for line, versions in enumerate(zip(*(view.iter_rows() for view in views), strict=True), 1):
        _limits.require_within(count := count + len(versions[0]) + 1, _limits.MOST_CELLS, "cells")
        cells = [_text(*cell) for cell in zip(*versions, strict=True)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells)


def _text(stored: Any, written: Any = None) -> str:
    """A formula that was never calculated shows as itself, and a percentage as on the screen."""
    if stored.value is None and written is not None and stored.data_type != "str":
        return cell_of(written.value)
    text = cell_of(stored.value)
    # A per cent sign scales the number anywhere in a format, unless it is quoted or escaped.
    if isinstance(text, Exact) and "%" in re.sub(r'"[^"]*"|[\\_*].', "", stored.number_format):
        return Exact(f"{Decimal(text).scaleb(2):f}%")
    return text
