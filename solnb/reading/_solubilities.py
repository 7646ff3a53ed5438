"""From tables to the dataset of solubilities."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import Advice
from solnb._typing import Floats
from solnb.datasets._schema import CO2, QUANTITIES, solubility_dataset
from solnb.datasets._solvent import LIQUID_PRESSURE_SPREAD, Medium, Solvent, as_objects, coordinates
from solnb.reading import _checks, _conversion, _measures, _quantities, _solvents, _wording
from solnb.reading._account import quoted
from solnb.reading._column_units import require_units, unit_fault
from solnb.reading._decimals import parsed
from solnb.reading._quantities import Values
from solnb.reading._request import UNITS
from solnb.reading._sheet import first_spellings
from solnb.reading._table import Column, Table, spoken
from solnb.substances._constant import ATMOSPHERE
from solnb.substances._matching import compound_key

_TRACE = 1e-3  # less cosolvent than this leaves the density as it is


def dataset(tables: Sequence[Table]) -> xr.Dataset:
    points = _checks.gather(tables, [_points(table) for table in tables])
    for role in ("solute", "solvent"):
        points[role] = points[role].map(first_spellings(points[role].unique()))
    if "pressure" in points and points["pressure"].isna().any():
        points["pressure"] = points["pressure"].fillna(ATMOSPHERE)
        tables[0].account.understand("a liquid with no pressure is at 1 atm")
    _checks.solubilities(points, tables)
    values = {
        name: points[name].to_numpy(float)
        for name in QUANTITIES
        if name in points and points[name].notna().any()
    }
    solutes = points["solute"].to_numpy(object)
    if (points["solvent"] == CO2).all():
        return solubility_dataset(values, solutes, {})
    data = solubility_dataset(values, solutes, {}, points["solvent"].to_numpy(object))
    if "density" in data:
        data["density"].attrs["long_name"] = "density of the solvent"
    return data.assign_coords(coordinates(points["composition"].to_numpy()))


def candidates(table: Table) -> list[Column]:
    """The columns that could be the solubility, by the conventions of the field."""
    every = table.free("fraction", "solubility")
    every = [c for c in every if c.meaning.at] or every
    stated = [c for c in every if c.meaning.role == "solubility"]
    x, y = ([c for c in every if c.meaning.symbol == symbol] for symbol in "xy")
    of_solute = [c for c in x if not _wording.SOLVENT.search(c.meaning.name)] or x * (not stated)
    if any(c.meaning.has_unit for c in stated):  # then "x glycofurol" is a solvent's share
        ours = ("", (table.request.solute or "").casefold())
        of_solute = [c for c in of_solute if c.meaning.name.casefold() in ours]
    if [c.meaning.index for c in y] in ([0, 3], [3, 0]):  # y3 is the cosolvent
        return [c for c in y if not c.meaning.index]
    if y:
        return y
    if len(enlarged := [c for c in x if c.meaning.power]) == 1 and not stated:
        return enlarged
    last = [c for c in x if c.meaning.index > len(table.request.components) > 1]
    if len(last) == 1 and not stated:  # numbered after the solvents
        return last
    if len(of_solute) == 1 and not of_solute[0].meaning.index:
        return of_solute
    in_moles = [c for c in stated if (_measures.fraction(c.meaning.unit) or ("",))[0] == "mole"]
    return of_solute + (in_moles or stated) or [c for c in every if c.meaning.symbol != "φ"]


def _points(table: Table) -> pd.DataFrame:
    if not (column := table.one("solubility", candidates(table))):
        raise table.missing("solubility")
    under_pressure = bool(table.free("pressure") or table.chosen("pressure"))
    conditions = {role: _quantities.condition(table, role) for role in ("temperature", "pressure")}
    if not conditions["temperature"]:
        raise table.missing("temperature", Advice("temperature", "35 °C"))
    under_pressure |= column.meaning.symbol == "y" and bool(conditions["pressure"])
    optional = {role: table.one(role) for role in ("density", "molar_mass", "uncertainty", "ph")}
    require_units(table, conditions | {"solubility": column})
    _require_known_scale(table, column)
    _require_known_name(table, column)
    if under_pressure and column.meaning.symbol != "y" and table.free("fraction", "composition"):
        # Mixed liquids are often listed with their pressure of 0.1 MPa.
        assert conditions["pressure"]
        pressure = _quantities.in_si(table, "pressure", conditions["pressure"])
        under_pressure = bool((pressure > LIQUID_PRESSURE_SPREAD).any())
    solutes, liquids = _solvents.systems(table, column, under_pressure=under_pressure)
    rows_of: dict[Solvent, list[int]] = {}
    for row, solvent in enumerate(liquids):
        rows_of.setdefault(solvent, []).append(row)
    at_one_atmosphere = np.ones(1), np.full(1, ATMOSPHERE)
    if not conditions["pressure"] and any(Medium.of(s, *at_one_atmosphere).fluid for s in rows_of):
        raise table.missing("pressure", Advice("pressure", "200 bar"))

    measured = _quantities.read(table, "solubility", column)
    found = {role: _quantities.in_si(table, role, c) for role, c in conditions.items() if c}
    _quantities.account_for_gaps(table, "solubility", column, measured.values, required=True)
    table.leave_out(measured.values == 0, "the solubility is zero")
    by_mass = any(_measure(unit, column).bottom != "mol" for unit in measured.units)
    for role in ("density", "molar_mass")[: 1 + by_mass]:
        if own := _with_unit(table, role, optional[role]):
            own = table.filled(own) if role == "molar_mass" else own
            found[role] = _quantities.in_si(table, role, own, required=False)
    if optional["molar_mass"] and not by_mass:
        table.used.remove(optional["molar_mass"])
    for role, values in found.items():
        unit = {"temperature": "K", "pressure": "Pa", "density": "kg/m³"}.get(role, "kg/mol")
        _quantities.require(
            table, (values > 0) & (values < np.inf), role, values, unit, "above zero"
        )
    if acidity := optional["ph"]:
        ph = found["ph"] = _quantities.unitless(table, "ph", acidity)
        _quantities.account_for_gaps(table, "ph", acidity, ph, required=False)
        _quantities.require(table, (ph > 0) & (ph < 14), "ph", ph, "", "between 0 and 14")
    measured = measured._replace(spreads=_spreads(table, column, measured, optional["uncertainty"]))
    _quantities.require(table, measured.values > 0, "solubility", measured.values, "", "above zero")
    _quantities.require(
        table, measured.spreads >= 0, "uncertainty", measured.spreads, "", "at least zero"
    )
    states = [np.nan_to_num(found.get(q, np.full(len(liquids), ATMOSPHERE))) for q in conditions]
    media = {s: Medium.of(s, *(v[rows] for v in states)) for s, rows in rows_of.items()}
    found |= _mole_fractions(table, column, measured, solutes, liquids, media, found)
    x = found["solubility"]
    _quantities.require(table, (x > 0) & (x < 1), "solubility", x, "mol/mol", "between 0 and 1")
    found.pop("molar_mass", None)
    fluids = np.array([media[solvent].fluid for solvent in liquids], object)
    if "density" in found:  # a liquid's served only the conversion
        found["density"][fluids == ""] = np.nan
    table.list_unused()
    names = {"solute": solutes, "solvent": [solvent.label for solvent in liquids]}
    texts = {role: np.array(own, dtype=object) for role, own in names.items()}
    return pd.DataFrame(found | texts | {"fluid": fluids, "composition": as_objects(liquids)})


def _measure(unit: str, column: Column) -> _measures.Measure:
    measure = _measures.solubility(unit, column.meaning.symbol)
    assert measure, "require_units has passed it"
    return measure


def _require_known_scale(table: Table, column: Column) -> None:
    if column.meaning.power or table.request.unit("solubility"):
        return
    titles = {title for context in set(table.block.contexts) for title in context.titles}
    for text in filter(_wording.mentions_scale, [*sorted(titles), *table.block.notes]):
        raise table.error(
            f"{quoted(text)} speaks of a factor that the header {quoted(column.header)} lacks. "
            "Give the unit of the cells, as in",
            Advice("units", {"solubility": "1e-6 mol/mol"}),
        )


def _require_known_name(table: Table, column: Column) -> None:
    """What follows y or x could be a compound, or could change the unit, as "scaled" would."""
    name = column.meaning.name
    if not name or table.chosen("solubility") or table.request.unit("solubility"):
        return
    is_ours = name.casefold() == (table.request.solute or "").casefold()
    if not (
        is_ours or _wording.SOLVENT.search(name) or (len(name) > 4 and compound_key(name) != name)
    ):
        raise table.error(
            f"We do not know what {quoted(name)} means in the header {quoted(column.header)}. Give "
            "the unit of the cells, as in",
            Advice("units", {"solubility": "mol/mol"}),
            name=name,
        )


def _with_unit(table: Table, role: str, column: Column | None) -> Column | None:
    """An optional column that the user has not asked for is left out if its unit is open."""
    if column and unit_fault(table, role, column):
        if table.chosen(role) or table.request.unit(role):
            require_units(table, {role: column})
        mend = Advice("units", {role: UNITS[role][0]})
        table.account.leave_out(
            f"column {quoted(column.header)}", f"no unit of {spoken(role)}; give it as in {mend}"
        )
        return None
    return column


def _spreads(table: Table, column: Column, measured: Values, own: Column | None) -> Floats:
    """The uncertainty in the unit of the solubility: from its own column, or else after a ±."""
    if own is None:
        return measured.spreads
    unit = table.request.unit("uncertainty") or own.meaning.unit
    if unit == "%" and not any("%" in stated for stated in measured.units):
        table.account.understand(f"uncertainty from {quoted(own.header)} in % of the solubility")
        return parsed(table, "uncertainty", own).values / 100 * measured.values
    if not (unit or own.meaning.power):
        bare = parsed(table, "uncertainty", own).bare
        printed = parsed(table, "solubility", column).values
        table.account.understand(f"uncertainty from {quoted(own.header)}, scaled as the solubility")
        with np.errstate(all="ignore"):
            return np.asarray(bare * measured.values / printed)
    inherited = unit or next(iter(measured.units), "")
    own = replace(own, meaning=replace(own.meaning, unit=inherited, symbol=column.meaning.symbol))
    spreads = np.full_like(measured.values, np.nan)
    if _with_unit(table, "uncertainty", own):
        values, _, units = _quantities.read(table, "uncertainty", own)
        for theirs, rows in units.items():
            for ours, shared in measured.units.items():
                a, b = _measure(theirs, column), _measure(ours, column)
                if a[:2] != b[:2] and (rows & shared).any():
                    raise table.error(
                        f"{quoted(own.header)} is not on the basis of the solubility."
                    )
                spreads[rows & shared] = values[rows & shared] * a.factor / b.factor
    return spreads


def _mole_fractions(
    table: Table,
    column: Column,
    measured: Values,
    solutes: list[str],
    liquids: list[Solvent],
    media: dict[Solvent, Medium],
    found: dict[str, Floats],
) -> dict[str, Floats]:
    """The solubility and its uncertainty, converted a series at a time."""
    x, spread = measured.values.copy(), measured.spreads.copy()
    absent = np.full_like(x, np.nan)
    for unit, rows in measured.units.items():
        measure = _measure(unit, column)
        if (measure.bottom, measure.of) == ("mol", "solution"):
            x[rows] *= measure.factor
            spread[rows] *= measure.factor
            continue
        series: dict[tuple[str, Solvent], list[int]] = {}
        for row in np.flatnonzero(rows & table.kept).tolist():
            series.setdefault((solutes[row], liquids[row]), []).append(row)
        refused: dict[int, str] = {}
        for (solute, solvent), own in series.items():
            density, medium = found.get("density", absent)[own], media[solvent]
            if measure.bottom == "l" and medium.fluid and np.isnan(density).any():
                states = found["temperature"][own], found["pressure"][own]
                density = np.where(np.isnan(density), medium.equation.density(*states)[0], density)
                if min(solvent.present.values()) > _TRACE and not medium.is_pure:
                    table.account.warn(
                        f"The concentrations were converted with the density of pure "
                        f"{medium.components[-1]}. A cosolvent raises the density, most of all "
                        "near the critical point, so add a column with that of the mixture."
                    )
            mass = 1000 * found.get("molar_mass", absent)[own]
            weighed = measure.top == "g" or (measure.of != "solvent" and measure.bottom == "g")
            weighed |= not (np.isnan(density).any() or medium.fluid) and measure.bottom == "l"
            if weighed and (np.isnan(mass).any() or table.request.molar_mass is not None):
                mass[:] = _conversion.grams_per_mole(table, solute, solute=True)
            # The second row gives the slope, which carries the uncertainty over.
            amounts = x[own] * measure.factor * np.array([[1], [1 - 1e-6]])
            try:
                x[own], below = _conversion.mole_fraction(
                    table, amounts, measure, mass, solvent, medium, density
                )
            except _conversion.NotConvertibleError as error:
                refused |= dict.fromkeys(own, str(error))
                continue
            with np.errstate(invalid="ignore"):
                spread[own] *= (x[own] - below) * 1e6 / measured.values[own]
        table.leave_out(np.isin(np.arange(len(x)), list(refused)), refused.__getitem__)
    return {"solubility": x, "uncertainty": spread}
