"""Constants of a compound from the tables of `chemicals`."""

import math
from collections.abc import Iterator
from functools import lru_cache

from solnb.substances._compound import UNITS
from solnb.substances._constant import Constant
from solnb.substances._identity import Identity
from solnb.substances._screening import FUNCTIONS, screened

_MEASURABLE = (-8, 6)  # log10 of a sublimation pressure in Pa; a few rows are corrupt
_NO_LIMIT = 1.0  # K; stands in the table where the source gives no lower limit
_SOLID_ABOVE = 303.15  # K; most CRC densities are for 20 or 25 °C, but some are of the melt


def first_ranked(cas: str, name: str) -> Constant | None:
    """A constant from the source that `chemicals` ranks first among those that are sound."""
    from chemicals.identifiers import check_CAS

    return screened(cas, name).constant if check_CAS(cas) else None


def measured(cas: str, name: str) -> float | None:
    """The value, or None where `chemicals` has only an estimate or nothing."""
    found = first_ranked(cas, name)
    return None if found is None or found.estimated else found.value


@lru_cache(maxsize=1024)
def look_up(compound: Identity) -> dict[str, Constant]:
    """Whatever `chemicals` knows of a `Compound`'s constants. Do not change the result."""
    if compound.is_polymer:
        return {"molar_mass": Constant(compound.molar_mass, "the nominal size in its name")}
    found = {"molar_mass": Constant(compound.molar_mass, f"chemicals, {compound.formula}")}
    found |= {n: c for n in FUNCTIONS if n in UNITS and (c := first_ranked(compound.cas, n))}
    return found | dict(_solid(compound))


def _solid(compound: Identity) -> Iterator[tuple[str, Constant]]:
    from chemicals import miscdata, vapor_pressure

    table = miscdata.CRC_organic_data
    if compound.cas in table.index:
        row = table.loc[compound.cas]
        if row["Tm"] > _SOLID_ABOVE and row["rho"] > 0:
            volume = float(compound.molar_mass / row["rho"])
            yield "solid_volume", Constant(volume, "chemicals, CRC density, phase not stated")
    vapor_pressure.load_vapor_pressure_dfs()
    table = vapor_pressure.Psub_data_Landolt_Antoine
    if compound.cas in table.index:
        row = table.loc[compound.cas]
        low, high = valid = (float(row["Tmin"]), float(row["Tmax"]))
        span = f"for {low:g} to {high:g} K" if low > _NO_LIMIT else f"up to {high:g} K"
        # The table is for the natural logarithm.
        values = {"a": row["A"] / math.log(10), "b": row["B"] / math.log(10), "c": row["C"]}
        top = values["a"] - values["b"] / (high + values["c"])
        if high + values["c"] > 0 and _MEASURABLE[0] < top < _MEASURABLE[1]:
            source = f"chemicals, Landolt-Börnstein, {span}"
            for letter, value in values.items():
                yield f"sublimation_{letter}", Constant(float(value), source, valid=valid)
