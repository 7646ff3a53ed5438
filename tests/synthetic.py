"""Synthetic series with known constants."""

import numpy as np
import xarray as xr
from CoolProp.CoolProp import PropsSI

CHRASTIL = {"a0": -35.0, "a1": 6.5, "a2": -5200.0}


def chrastil(temperature, pressure):
    rho = PropsSI("D", "T", temperature, "P", pressure, "CO2")
    return np.exp(CHRASTIL["a0"] + CHRASTIL["a1"] * np.log(rho) + CHRASTIL["a2"] / temperature)


def series(noise=0.0, seed=0, temperatures=(308.0, 318.0, 328.0, 338.0, 348.0), pressures=7):
    """Chrastil's equation with log-normal noise, as a user would build a dataset in SI."""
    t, p = (a.ravel() for a in np.meshgrid(temperatures, np.linspace(14e6, 35e6, pressures)))
    y = chrastil(t, p) * np.exp(noise * np.random.default_rng(seed).standard_normal(len(t)))
    columns = {"temperature": t, "pressure": p, "solubility": y}
    return xr.Dataset({name: ("point", values) for name, values in columns.items()})
