"""The unit of a column: from its header, its rows or the user. None is ever guessed."""

import re
from collections.abc import Mapping

import numpy as np

from solnb._errors import Advice
from solnb._typing import Floats
from solnb.datasets._hansen_schema import PARAMETERS
from solnb.reading import _measures, _numbers
from solnb.reading._account import quoted
from solnb.reading._headers import meaning
from solnb.reading._request import UNITS
from solnb.reading._table import Column, Table, spoken
from solnb.substances import _co2

FOOTNOTE = re.compile(r"[*†‡§#]+|[a-dᵃᵇᶜᵈᵉ]|\([a-z]\)|\[\w{1,2}\]")
_FACTOR = re.compile(rf"({_numbers.PLAIN.pattern})\s+(.+)")
_WITH_BASIS = ("solubility", "uncertainty", *_measures.FRACTIONS)


def require_units(table: Table, columns: Mapping[str, Column | None]) -> None:
    """One error for all the columns whose unit is open, with the argument that settles them."""
    faults = {
        role: fault for role, c in columns.items() if c and (fault := unit_fault(table, role, c))
    }
    if faults:
        usual = {"hansen" if role in PARAMETERS else role: UNITS[role][0] for role in faults}
        raise table.error(
            f"{' '.join(faults.values())} Put each unit in its header, or pass the right one, "
            "as in",
            Advice("units", {**table.request.units, **usual}),
        )


def unit_fault(table: Table, role: str, column: Column) -> str:
    """Why some number in the column has no usable unit, or ""."""
    unit, divisor = default_unit(table, role, column)
    given, symbol = _given(table, role, column), column.meaning.symbol
    name = (
        column.header.capitalize() if column.is_virtual else f"The column {quoted(column.header)}"
    )
    listed = {text for text in unit_cells(table, role) if text and not is_unit(text, role, symbol)}
    if len(listed) > bool(given):
        return f"{name} has units that we do not know: {', '.join(map(quoted, sorted(listed)))}."
    if np.isnan(divisor):
        return f"The power of ten in {quoted(column.header)} could multiply or divide."
    if is_unit(unit, role, symbol) and (unit or not unit_cells(table, role)):
        return ""
    if given or unit:
        where = f"units= gives {quoted(given)}" if given else f"{name} is in {quoted(unit)}"
        basis = " that says whether it counts moles or mass" if role in _WITH_BASIS else ""
        return f"{where}, which is not a unit of {spoken(role)}{basis}."
    in_cells = zip(column.cells, unit_cells(table, role) or [""] * len(table.kept), strict=True)
    for cell, listed_unit in set(in_cells):
        value, _, suffix = _numbers.parse(cell)
        unstated = not suffix or (FOOTNOTE.fullmatch(suffix) and not is_unit(suffix, role, symbol))
        if value == value and unstated and not listed_unit:
            return f"{name} states no unit."
    return ""


def is_unit(unit: str, role: str, symbol: str) -> bool:
    molar = (
        role == "density"
        and (measure := _measures.solubility(unit))
        and measure[:2] == ("mol", "l")
    )
    return bool(molar) or _measures.is_unit(unit, role, symbol)


def _given(table: Table, role: str, column: Column) -> str:
    """Among several tables, units= is meant for those that state none."""
    said = column.meaning
    is_stated = said.unit and is_unit(said.unit, role, said.symbol)
    return "" if is_stated and not table.block.is_alone else table.request.unit(role)


def default_unit(table: Table, role: str, column: Column) -> tuple[str, float]:
    """The unit of the cells that state none, and what to divide them by."""
    said = column.meaning
    if not (given := _given(table, role, column)):
        return said.unit, said.scale(role, said.unit)
    if scaled := _FACTOR.fullmatch(given.strip()):
        return scaled[2], 1 / float(scaled[1]) if float(scaled[1]) > 0 else np.nan
    if (own := meaning(f"S ({given})")).power:
        return own.unit, own.scale(role, own.unit)
    return given, said.scale(role, given)


def unit_cells(table: Table, role: str) -> list[str]:
    """The cells of a column such as "solubility unit"."""
    for column in table.columns:
        if column.meaning.role == "unit" and column.meaning.name == role:
            table.used.add(column)
            return table.filled(column).cells
    return []


def warn_of_override(table: Table, role: str, column: Column, unit: str) -> None:
    said = column.meaning
    if not (table.request.unit(role) and said.unit and is_unit(said.unit, role, said.symbol)):
        return
    if role in _WITH_BASIS:
        same = _measures.solubility(unit, said.symbol) == _measures.solubility(
            said.unit, said.symbol
        )
    else:
        ours, theirs = (converted(np.ones(1), text, role) for text in (unit, said.unit))
        same = bool(np.allclose(ours, theirs))
    if not same:
        table.account.warn(
            f"The header {quoted(column.header)} states another unit than units=, which was used."
        )


def converted(values: Floats, unit: str, role: str) -> Floats:
    if role == "density" and (measure := _measures.solubility(unit)) and measure.top == "mol":
        return values * measure.factor * 1000 * _co2.MOLAR_MASS
    return _measures.to_si(values, unit, role)
