"""Constants of a compound from the tables of `chemicals`."""

import math
from collections.abc import Iterator
from functools import lru_cache

from solnb.substances._constant import Constant
from solnb.substances._identity import Identity

_FUNCTIONS = {
    "critical_temperature": "Tc",
    "critical_pressure": "Pc",
    "acentric_factor": "omega",
    "melting_temperature": "Tm",
    "fusion_enthalpy": "Hfus",
}
# Yaws's tables mix measurements with estimates and do not say which is which.
_ESTIMATES = {"JOBACK", "WILSON_JASPERSON", "ACENTRIC_DEFINITION", "YAWS"}
_SOLID_ABOVE = 303.15  # K; the CRC densities are for 20 or 25 °C


@lru_cache(maxsize=1024)
def look_up(compound: Identity) -> dict[str, Constant]:
    """Whatever `chemicals` knows, from its first-ranked source. Do not change the result."""
    import chemicals

    found = {"molar_mass": Constant(compound.molar_mass, f"chemicals, {compound.formula}")}
    for name, function in _FUNCTIONS.items():
        for method in getattr(chemicals, f"{function}_methods")(compound.cas)[:1]:
            value = getattr(chemicals, function)(compound.cas, method=method)
            found[name] = Constant(float(value), f"chemicals, {method}", method in _ESTIMATES)
    return found | dict(_solid(compound))


def _solid(compound: Identity) -> Iterator[tuple[str, Constant]]:
    from chemicals import miscdata, vapor_pressure

    table = miscdata.CRC_organic_data
    if compound.cas in table.index:
        row = table.loc[compound.cas]
        if row["Tm"] > _SOLID_ABOVE and row["rho"] > 0:
            volume = float(compound.molar_mass / row["rho"])
            yield "solid_volume", Constant(volume, "chemicals, CRC density")
    vapor_pressure.load_vapor_pressure_dfs()
    table = vapor_pressure.Psub_data_Landolt_Antoine
    if compound.cas in table.index:
        row = table.loc[compound.cas]
        valid = (float(row["Tmin"]), float(row["Tmax"]))
        source = f"chemicals, Landolt-Börnstein, for {valid[0]:g} to {valid[1]:g} K"
        # The table is for the natural logarithm.
        values = {"a": row["A"] / math.log(10), "b": row["B"] / math.log(10), "c": row["C"]}
        for letter, value in values.items():
            yield f"sublimation_{letter}", Constant(float(value), source, valid=valid)
