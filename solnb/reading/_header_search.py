"""Find a table's header, which may take up to three rows."""

from collections.abc import Collection, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from solnb.reading import _limits, _numbers, _wording
from solnb.reading._headers import meaning
from solnb.reading._request import key
from solnb.reading._sheet import Row


class Header(NamedTuple):
    """It takes the rows from `start` up to `end`."""

    start: int
    end: int
    cells: list[str]


def recognised(cells: list[str], taken: Collection[str] = ()) -> int:
    """How many of the cells are headers that we know or that are `taken`; 0 for a row of data."""
    values = [_numbers.parse(cell).value for cell in cells if _numbers.is_number(cell)]
    words = [cell for cell in cells if cell and not _numbers.is_number(cell)]
    known = sum(bool(meaning(word).role) or key(word) in taken for word in words)
    if not values:
        return known
    # Numbers head columns only as a run of temperatures that follows the other headers.
    steps = {b > a for a, b in pairwise(values)}
    in_order = len(steps) == 1 and not any(map(_numbers.is_number, cells[: len(words)]))
    roles = [meaning(word) for word in words]
    if not (known and in_order) or any(m.role == "temperature" or m.at for m in roles):
        return 0
    return known + 1


def find(rows: Sequence[Row], taken: Collection[str]) -> Header | None:
    """The best header before the first row of data."""
    best, highest = None, 0
    for start, row in enumerate(rows[: _limits.HEADER_WITHIN]):
        if best and start >= best.end and any(map(_numbers.is_number, row.cells)):
            break
        _limits.require_within(len(row.cells), _limits.MOST_COLUMNS, "columns")
        cells = row.cells
        for end in range(start + 1, min(start + 3, len(rows)) + 1):
            if end > start + 1:
                cells = _stacked(cells, rows[end - 1].cells[: _limits.MOST_COLUMNS])
            if (count := recognised(cells, taken)) > 1:
                meanings = [meaning(cell) for cell in cells]
                merit = count + sum(m.has_unit + bool(m.at) + bool(m.power) for m in meanings)
                if merit > highest or (best and merit == highest and end == best.end):
                    best, highest = Header(start, end, cells), merit
    return best


def unrecognised(rows: Sequence[Row]) -> Header | None:
    """The row above the first numbers, or no row, so that the user can name the columns."""
    for start, row in enumerate(rows[: _limits.HEADER_WITHIN]):
        if sum(map(_numbers.is_number, row.cells)) >= max(2, len(row.cells) / 2):
            above = rows[start - 1].cells if start else []
            if len(list(filter(None, above))) > 1:
                return Header(start - 1, start, above)
            return Header(start, start, [""] * len(row.cells))
    return None


def _temperature(cell: str) -> str:
    """The temperature that is all that the cell says."""
    value, rest = _wording.stated(cell, "temperature")
    return "" if rest else value


def _stacked(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows as one header. A cell above several temperatures, or the reverse, spans them."""
    spanning = sum(bool(_temperature(cell)) for cell in upper) > 1
    above_a_row = sum(map(bool, upper)) == 1 and any(map(_temperature, lower))
    cells, last = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        last = top or last
        if not bottom:
            cells.append(top)
        elif spanning and _temperature(last):
            cells.append(f"{bottom} at {_temperature(last)}")
        elif _numbers.is_number(bottom) and meaning(last).role == "temperature":
            # A row of data has its temperature in one column only.
            run = sum(map(_numbers.is_number, lower)) > sum(map(bool, upper))
            cells.append(f"{last} {bottom}" if run and not _numbers.is_number(lower[0]) else "0")
        elif _temperature(bottom) and meaning(last).role in ("solubility", "fraction"):
            cells.append(f"{last} at {bottom}")
        elif not top or _temperature(bottom) or (above_a_row and meaning(bottom).role):
            cells.append(bottom)
        elif _numbers.is_number(bottom) and not meaning(f"y {bottom}").power and bottom != "1":
            return []
        else:
            cells.append(f"{top} {bottom}" if bottom[0] in "([/" else f"{top} ({bottom})")
    return cells
