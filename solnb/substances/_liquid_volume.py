"""The molar volume of a pure liquid at low pressure, from thermo's data-based correlations."""

from functools import lru_cache
from typing import Any

from solnb._errors import InputError
from solnb.substances._constant import Constant
from solnb.substances._identity import Identity

ROOM_TEMPERATURE = 298.15


@lru_cache(maxsize=256)
def correlations(compound: Identity) -> Any:
    """With no critical constants passed, thermo offers only what was fitted to measurements."""
    from thermo import VolumeLiquid

    return VolumeLiquid(CASRN=compound.cas, MW=1000 * compound.molar_mass)


def liquid_volume(compound: Identity, temperature: float = ROOM_TEMPERATURE) -> Constant:
    """In m³/mol, by the best-ranked correlation whose range holds `temperature`."""
    available = correlations(compound)
    for method in available.valid_methods(temperature):
        if value := available.calculate(temperature, method):
            return Constant(float(value), f"thermo, {method}")
    raise InputError(f"No liquid density is known for {compound.name} at {temperature:g} K.")
