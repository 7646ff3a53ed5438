"""Carbon dioxide by the reference equation of state, through CoolProp.

Source: R. Span and W. Wagner, J. Phys. Chem. Ref. Data 25 (1996) 1509.
"""

import numpy as np

from solnb._typing import Floats, Texts

MOLAR_MASS = 0.0440098  # kg/mol
CRITICAL_TEMPERATURE = 304.1282  # K
CRITICAL_DENSITY = 467.6  # kg/m³
DENSITY_SOURCE = "Span and Wagner (1996), through CoolProp"

# The published range. CoolProp itself answers up to 2000 K.
_TRIPLE_TEMPERATURE, _MAX_TEMPERATURE, _MAX_PRESSURE = 216.592, 1100.0, 800e6
_OUT_OF_RANGE = (
    f"the reference equation for CO2 covers {_TRIPLE_TEMPERATURE} to {_MAX_TEMPERATURE:g} K "
    f"and up to {_MAX_PRESSURE / 1e6:g} MPa"
)


def density(temperature: Floats, pressure: Floats) -> tuple[Floats, Texts]:
    """Density in kg/m³ at temperatures in K and pressures in Pa, two flat arrays of one length.

    A state without a density gets NaN, and its cause in the second array; the others get "".
    """
    import CoolProp  # takes seconds, so not at import time

    fluid = CoolProp.AbstractState("HEOS", "CO2")
    values = np.full(len(temperature), np.nan)
    causes = np.full(len(temperature), "", dtype=object)
    for i, (t, p) in enumerate(zip(temperature.tolist(), pressure.tolist(), strict=True)):
        if not (_TRIPLE_TEMPERATURE <= t <= _MAX_TEMPERATURE and 0 < p <= _MAX_PRESSURE):
            causes[i] = _OUT_OF_RANGE
            continue
        try:
            fluid.update(CoolProp.PT_INPUTS, p, t)
            values[i] = fluid.rhomass()
        except ValueError as error:
            causes[i] = _explain(str(error))
            # A failed update can leave a phase imposed on the next one.
            fluid = CoolProp.AbstractState("HEOS", "CO2")
    return values, causes


def _explain(message: str) -> str:
    if "Saturation pressure" in message:
        return "CO2 is on its saturation line, where T and P do not fix the density"
    if "Tmelt" in message:
        return "CO2 is solid"
    return f"CoolProp found no density ({message})"
