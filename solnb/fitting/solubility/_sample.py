"""Make a series ready to fit: settle its temperatures and choose its densities."""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from solnb._errors import FitError, InputError, unknown
from solnb.datasets._schema import Series, group
from solnb.substances import _co2

DensitySource: TypeAlias = Literal["reference", "given"]

SAME_TEMPERATURE = 1e-3
"""Temperatures closer than this, in K, differ by rounding and must not pass for information."""
_LIQUID_PRESSURE_SPREAD = 5e5  # Pa; a liquid's solubility hardly feels this much


def require_one_pressure(series: Series) -> None:
    """Keep a model in temperature alone away from cosolvent and other high-pressure data."""
    if np.ptp(series.pressure) > _LIQUID_PRESSURE_SPREAD:
        raise FitError(
            f"it is for a liquid at one pressure, and in {series.solvent} the pressure varies"
        )


def prepare(series: Series, density: DensitySource) -> Series:
    """The series with the density that the fit is to use at every point."""
    if density not in ("reference", "given"):
        raise unknown("density source", density, ("reference", "given"))
    labels, levels = group(series.temperature, SAME_TEMPERATURE)
    series = replace(series, temperature=levels[labels])
    if not series.in_co2:
        return series
    if density == "given":
        if absent := int(np.isnan(series.density).sum()):
            raise InputError(
                f"{absent} of the {len(labels)} points of {series.solute!r} have no density. "
                'Add it, or use the "reference" density.'
            )
        return series
    values, causes = _co2.density(series.temperature, series.pressure)
    if np.isnan(values).any():
        i = int(np.argmax(np.isnan(values)))
        raise InputError(
            f"No density for {series.solute!r} at {series.temperature[i]:g} K and "
            f"{series.pressure[i] / 1e6:g} MPa: {causes[i]}. Check the units, leave the point "
            'out, or use the "given" density.'
        )
    return replace(series, density=values)
