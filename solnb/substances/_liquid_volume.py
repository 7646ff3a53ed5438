"""The molar volume of a pure liquid at low pressure, from measurements."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import Any

from solnb._errors import InputError
from solnb.substances._constant import Constant
from solnb.substances._identity import Identity
from solnb.substances._lookup import measured

ROOM_TEMPERATURE = 298.15
_BARELY_SOLID = 303.15  # K; tert-butanol and sulfolane melt just below, and are used as liquids
# In kg/m³, for solvents that chemicals and thermo lack.
_DENSITIES = {
    "5614-37-9": (860.0, "suppliers' data for 20 °C"),
    "108-65-6": (967.0, "suppliers' data for 20 °C"),
    "80-73-9": (1060.0, "the maker's data for 20 °C"),
    "7226-23-5": (1059.3, "German Wikipedia, for 25 °C"),
}


@lru_cache(maxsize=256)
def correlations(compound: Identity) -> Any:
    """With no critical constants passed, thermo offers only what was fitted to measurements."""
    from thermo import VolumeLiquid

    return VolumeLiquid(CASRN=compound.cas, MW=1000 * compound.molar_mass)


def liquid_volume(compound: Identity, temperature: float = ROOM_TEMPERATURE) -> Constant:
    """In m³/mol, by the best-ranked correlation whose range holds `temperature`."""
    available = correlations(compound)
    # thermo leaves its own recent fits out of the ranking.
    unranked = sorted(available.all_methods - set(available.ranked_methods))
    for method in (*available.valid_methods(temperature), *unranked):
        usable = available.test_method_validity(temperature, method)
        if usable and (value := available.calculate(temperature, method)):
            return Constant(float(value), f"thermo, {method}")
    raise InputError(f"No liquid density is known for {compound.name} at {temperature:g} K.")


@lru_cache(maxsize=256)
def room_volume(compound: Identity) -> Constant:
    """In m³/mol at 25 °C, or failing that a handbook's value for 15 to 25 °C."""
    if not compound.is_polymer:
        with suppress(InputError):
            return liquid_volume(compound)
        if found := next(_handbook_volumes(compound), None):
            return found
    raise InputError(f"No liquid density is known for {compound.name} at {ROOM_TEMPERATURE:g} K.")


def _handbook_volumes(compound: Identity) -> Iterator[Constant]:
    from chemicals import miscdata
    from chemicals.identifiers import CAS_to_int

    if compound.cas in _DENSITIES:
        density, source = _DENSITIES[compound.cas]
        yield Constant(compound.molar_mass / density, source)
    melting = measured(compound.cas, "melting_temperature") or 0
    boiling = measured(compound.cas, "boiling_temperature") or _BARELY_SOLID
    if melting > _BARELY_SOLID or boiling < ROOM_TEMPERATURE:
        return
    if (density := miscdata.CRC_organic_data["rho"].get(compound.cas, 0)) > 0:
        yield Constant(float(compound.molar_mass / density), "chemicals, CRC density")
    if (volume := miscdata.common_chemistry_data["Vml"].get(CAS_to_int(compound.cas), 0)) > 0:
        yield Constant(float(volume), "chemicals, CAS Common Chemistry")
