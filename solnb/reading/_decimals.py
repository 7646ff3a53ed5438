"""A column's cells as numbers, with its decimal mark settled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solnb._errors import Advice
from solnb._typing import Floats
from solnb.reading import _numbers
from solnb.reading._account import quoted
from solnb.reading._table import Column, Table

_IN_THOUSANDS = ("pressure", "density")  # the quantities that anyone writes as 12,000


class Cells(NamedTuple):
    """As `numbers.Number`, for a column. `suffixes` is empty if no cell has one."""

    values: Floats
    spreads: Floats
    suffixes: Sequence[str]

    @property
    def bare(self) -> Floats:
        """NaN where anything follows the number."""
        return np.where([bool(text) for text in self.suffixes] or False, np.nan, self.values)


def parsed(table: Table, role: str, column: Column) -> Cells:
    """The cells as numbers, with the decimal mark that the table shows or the user names."""
    in_points = table.request.decimal != "," and not table.has_commas
    if in_points and all(map(_numbers.PLAIN.fullmatch, column.cells)):  # the usual case, quickly
        values = np.array(list(map(float, column.cells)))
        return Cells(np.where(np.isinf(values), np.nan, values), np.full_like(values, np.nan), ())
    doubtful = [] if in_points else list(filter(_numbers.doubtful_mark, column.cells))
    decimal = _decimal_mark(table, role, column, doubtful) if doubtful else "."
    found, spreads, suffixes = zip(*(_numbers.parse(c, decimal) for c in column.cells), strict=True)
    return Cells(np.array(found), np.array(spreads), suffixes if any(suffixes) else ())


def _decimal_mark(table: Table, role: str, column: Column, doubtful: list[str]) -> str:
    if table.request.decimal:
        return table.request.decimal
    used = {_numbers.doubtful_mark(cell): cell for cell in doubtful}
    own = _numbers.decimal_marks(set(column.cells))
    shown = own or table.decimal_marks
    if not shown and used.keys() == {"."}:
        return "."
    if len(shown) == 1:
        [mark] = shown
        if used.keys() == shown:
            return mark
        if role in _IN_THOUSANDS:
            example = quoted(next(cell for other, cell in used.items() if other != mark))
            table.account.understand(f"the mark in {example} separates thousands")
            return mark
    cell = used.get(",") or used["."]
    raise table.error(
        f"On {table.place(column.cells.index(cell))} the mark in {quoted(cell)} could separate "
        "decimals or thousands. Pass",
        *(Advice("decimal", mark) for mark in ",."),
    )
