"""The numbers of a table's columns, in the units that were settled for them."""

from typing import Any, NamedTuple

import numpy as np

from solnb._errors import InputError
from solnb._typing import Flags, Floats
from solnb.datasets._units import positive
from solnb.reading import _measures
from solnb.reading._account import quoted
from solnb.reading._column_units import (
    FOOTNOTE,
    converted,
    default_unit,
    is_unit,
    unit_cells,
    warn_of_override,
)
from solnb.reading._decimals import parsed
from solnb.reading._headers import Meaning
from solnb.reading._table import Column, Table, spoken

_BY_SYMBOL = {
    "x": ("mol/mol", "mol %"),
    "y": ("mol/mol", "mol %"),
    "w": ("mass fraction", "mass %"),
    "φ": ("volume fraction", "volume %"),
}


class Values(NamedTuple):
    """Numbers with any power of ten applied, NaN where there is none, and the rows of each unit."""

    values: Floats
    spreads: Floats
    units: dict[str, Flags]


def condition(table: Table, role: str) -> Column | None:
    """The temperature or pressure: a column, or else what headers, headings or the user say."""
    given, count = getattr(table.request, role), len(table.kept)
    if column := table.one(role):
        if given is not None:
            raise table.error(f"The column {quoted(column.header)} and {role}= are both given.")
        return table.filled(column)
    if given is not None:
        if (value := positive(given, role)).ndim:
            raise InputError(f"{role}= takes one value, for all rows.")
        unit = {"temperature": "K", "pressure": "Pa"}[role]
        return Column(f"{role}=", Meaning(role), [f"{value.item():.17e} {unit}"] * count, True)
    heads = [c.meaning.at for c in table.columns if c.meaning.at and role == "temperature"]
    if heads:
        own = heads[-1] if table.part else heads[0]
        return Column("the row of headers", Meaning(role), [own] * count, True)
    stated = [getattr(context, role) for context in table.block.contexts]
    return Column("the text above the data", Meaning(role), stated, True) if any(stated) else None


def read(table: Table, role: str, column: Column) -> Values:
    """A column that has passed `require_units`. A unit in a row comes before that of the column."""
    unit, divisor = default_unit(table, role, column)
    symbol, account = column.meaning.symbol, table.account
    values, spreads, suffixes = parsed(table, role, column)
    found, listed, blank = Values(values, spreads, {}), unit_cells(table, role), [""] * len(values)
    rows_of: dict[tuple[str, str], Any] = {("", ""): slice(None)}
    if suffixes or listed:
        rows_of.clear()
        for row, pair in enumerate(zip(suffixes or blank, listed or blank, strict=True)):
            rows_of.setdefault(pair, []).append(row)
    name = column.called
    for (suffix, beside), rows in rows_of.items():
        if np.isnan(found.values[rows]).all():
            continue
        own, by = (
            (beside, column.meaning.scale(role, beside))
            if beside and is_unit(beside, role, symbol)
            else (unit, divisor)
        )
        if suffix == "%" and (share := _measures.fraction(own, symbol)):
            by = 100 * share[1]
        elif FOOTNOTE.fullmatch(suffix) and is_unit(own, role, symbol):
            account.understand(f"{quoted(suffix)} after a number in {name} is a footnote mark")
        elif suffix and is_unit(suffix, role, symbol):
            own, by = suffix, 1.0
        elif suffix:
            found.values[rows] = np.nan
            continue
        found.values[rows] /= by
        found.spreads[rows] /= by
        found.units.setdefault(own, np.zeros(len(values), dtype=bool))[rows] = True
        shown = (
            own if own not in ("", "-", "1", "%") or not symbol else _BY_SYMBOL[symbol][own == "%"]
        )
        scale = "" if by == 1 else f"{1 / by:g} "
        account.understand(f"{spoken(role)} from {name} in {scale}{shown}")
    warn_of_override(table, role, column, unit)
    return found


def in_si(table: Table, role: str, column: Column, *, required: bool = True) -> Floats:
    """A column in SI. A row that lacks a required number is left out."""
    values, _, units = read(table, role, column)
    for unit, rows in units.items():
        values[rows] = converted(values[rows], unit, role)
    account_for_gaps(table, role, column, values, required=required)
    return values


def unitless(table: Table, role: str, column: Column) -> Floats:
    """A column of bare numbers, such as the pH; NaN elsewhere."""
    table.account.understand(f"{spoken(role)} from {quoted(column.header)}")
    return parsed(table, role, column).bare


def account_for_gaps(
    table: Table, role: str, column: Column, values: Floats, *, required: bool
) -> None:
    def reason(row: int) -> str:
        cell = column.cells[row]
        return (
            f"the {spoken(role)} is {quoted(cell)}, not a number" if cell else f"no {spoken(role)}"
        )

    if required:
        table.leave_out(np.isnan(values), reason)
        return
    for row in np.flatnonzero(np.isnan(values) & table.kept).tolist():
        if column.cells[row]:
            table.account.leave_out(table.place(row), f"{reason(row)}; the point is kept without")


def require(table: Table, good: Flags, role: str, values: Floats, unit: str, rule: str) -> None:
    """An impossible value most often means a wrong unit or column, so it stops the reading."""
    if (bad := table.kept & ~good & ~np.isnan(values)).any():
        row = int(np.argmax(bad))
        raise table.error(
            f"On {table.place(row)} the {spoken(role)} is {f'{values[row]:g} {unit}'.strip()}, and "
            f"must be {rule}. Check the value and its unit."
        )
