"""The numbers of a table's columns, with their units settled. No unit is ever guessed."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from solnb._errors import InputError
from solnb._typing import Flags, Floats
from solnb.datasets._hansen_schema import PARAMETERS
from solnb.datasets._reading import measures, numbers
from solnb.datasets._reading.account import quoted
from solnb.datasets._reading.headers import Meaning, meaning
from solnb.datasets._reading.request import UNITS
from solnb.datasets._reading.table import Column, Table, argument, spoken
from solnb.datasets._units import positive
from solnb.substances import _co2

_FOOTNOTE = re.compile(r"[*†‡§#]+|[a-dᵃᵇᶜᵈᵉ]|\([a-z]\)|\[\w{1,2}\]")
_FACTOR = re.compile(rf"({numbers.PLAIN.pattern})\s+(.+)")
_IN_THOUSANDS = ("pressure", "density")  # the quantities that anyone writes as 12,000
_WITH_BASIS = ("solubility", "uncertainty", *measures.FRACTIONS)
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


def require_units(table: Table, columns: Mapping[str, Column | None]) -> None:
    """One error for all the columns whose unit is open, with the argument that settles them."""
    faults = {
        role: fault for role, c in columns.items() if c and (fault := unit_fault(table, role, c))
    }
    if faults:
        usual = {"hansen" if role in PARAMETERS else role: UNITS[role][0] for role in faults}
        raise table.error(
            f"{' '.join(faults.values())} Put each unit in its header, or pass the right one, as "
            f"in {argument('units', **{**table.request.units, **usual})}."
        )


def unit_fault(table: Table, role: str, column: Column) -> str:
    """Why some number in the column has no usable unit, or ""."""
    unit, divisor = _default_unit(table, role, column)
    given, symbol = table.request.unit(role), column.meaning.symbol
    name = (
        column.header.capitalize() if column.is_virtual else f"The column {quoted(column.header)}"
    )
    listed = {
        text for text in _unit_cells(table, role) if text and not _is_unit(text, role, symbol)
    }
    if len(listed) > bool(given):
        return f"{name} has units that we do not know: {', '.join(map(quoted, sorted(listed)))}."
    if np.isnan(divisor):
        return f"The power of ten in {quoted(column.header)} could multiply or divide."
    if _is_unit(unit, role, symbol) and (unit or not _unit_cells(table, role)):
        return ""
    if given or unit:
        where = f"units= gives {quoted(given)}" if given else f"{name} is in {quoted(unit)}"
        basis = " that says whether it counts moles or mass" if role in _WITH_BASIS else ""
        return f"{where}, which is not a unit of {spoken(role)}{basis}."
    in_cells = zip(column.cells, _unit_cells(table, role) or [""] * len(table.kept), strict=True)
    for cell, listed_unit in set(in_cells):
        value, _, suffix = numbers.parse(cell)
        unstated = not suffix or (
            _FOOTNOTE.fullmatch(suffix) and not _is_unit(suffix, role, symbol)
        )
        if value == value and unstated and not listed_unit:
            return f"{name} states no unit."
    return ""


def _is_unit(unit: str, role: str, symbol: str) -> bool:
    molar = (
        role == "density" and (measure := measures.solubility(unit)) and measure[:2] == ("mol", "l")
    )
    return bool(molar) or measures.is_unit(unit, role, symbol)


def _default_unit(table: Table, role: str, column: Column) -> tuple[str, float]:
    """The unit of the cells that state none, and what to divide them by."""
    said = column.meaning
    if not (given := table.request.unit(role)):
        return said.unit, said.scale(role, said.unit)
    if scaled := _FACTOR.fullmatch(given.strip()):
        return scaled[2], 1 / float(scaled[1]) if float(scaled[1]) > 0 else np.nan
    if (own := meaning(f"S ({given})")).power:
        return own.unit, own.scale(role, own.unit)
    return given, said.scale(role, given)


def _unit_cells(table: Table, role: str) -> list[str]:
    """The cells of a column such as "solubility unit"."""
    for column in table.columns:
        if column.meaning.role == "unit" and column.meaning.name == role:
            table.used.add(column)
            return table.filled(column).cells
    return []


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
    if in_points and all(map(numbers.PLAIN.fullmatch, column.cells)):  # the usual case, quickly
        values = np.array(list(map(float, column.cells)))
        return Cells(np.where(np.isinf(values), np.nan, values), np.full_like(values, np.nan), ())
    doubtful = [] if in_points else list(filter(numbers.doubtful_mark, column.cells))
    decimal = _decimal_mark(table, role, column, doubtful) if doubtful else "."
    found, spreads, suffixes = zip(*(numbers.parse(c, decimal) for c in column.cells), strict=True)
    return Cells(np.array(found), np.array(spreads), suffixes if any(suffixes) else ())


def _decimal_mark(table: Table, role: str, column: Column, doubtful: list[str]) -> str:
    if table.request.decimal:
        return table.request.decimal
    used = {numbers.doubtful_mark(cell): cell for cell in doubtful}
    own = numbers.decimal_marks(set(column.cells))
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
        'decimals or thousands. Pass decimal="," or decimal=".".'
    )


def read(table: Table, role: str, column: Column) -> Values:
    """A column that has passed `require_units`. A unit in a row comes before that of the column."""
    unit, divisor = _default_unit(table, role, column)
    symbol, account = column.meaning.symbol, table.account
    values, spreads, suffixes = parsed(table, role, column)
    found, listed, blank = Values(values, spreads, {}), _unit_cells(table, role), [""] * len(values)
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
            if beside and _is_unit(beside, role, symbol)
            else (unit, divisor)
        )
        if suffix == "%" and (share := measures.fraction(own, symbol)):
            by = 100 * share[1]
        elif _FOOTNOTE.fullmatch(suffix) and _is_unit(own, role, symbol):
            account.understand(f"{quoted(suffix)} after a number in {name} is a footnote mark")
        elif suffix and _is_unit(suffix, role, symbol):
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
    _warn_of_override(table, role, column, unit)
    return found


def _warn_of_override(table: Table, role: str, column: Column, unit: str) -> None:
    said = column.meaning
    if not (table.request.unit(role) and said.unit and _is_unit(said.unit, role, said.symbol)):
        return
    if role in _WITH_BASIS:
        same = measures.solubility(unit, said.symbol) == measures.solubility(said.unit, said.symbol)
    else:
        ours, theirs = (_converted(np.ones(1), text, role) for text in (unit, said.unit))
        same = bool(np.allclose(ours, theirs))
    if not same:
        table.account.warn(
            f"The header {quoted(column.header)} states another unit than units=, which was used."
        )


def _converted(values: Floats, unit: str, role: str) -> Floats:
    if role == "density" and (measure := measures.solubility(unit)) and measure.top == "mol":
        return values * measure.factor * 1000 * _co2.MOLAR_MASS
    return measures.to_si(values, unit, role)


def in_si(table: Table, role: str, column: Column, *, required: bool = True) -> Floats:
    """A column in SI. A row that lacks a required number is left out."""
    values, _, units = read(table, role, column)
    for unit, rows in units.items():
        values[rows] = _converted(values[rows], unit, role)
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
