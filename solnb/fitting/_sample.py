"""Make a series ready to fit: settle its temperatures and choose its densities."""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from solnb._errors import InputError, unknown
from solnb.datasets._schema import Series, group
from solnb.substances import _co2

DensitySource: TypeAlias = Literal["reference", "given"]

SAME_TEMPERATURE = 1e-3
"""Temperatures closer than this, in K, differ by rounding and must not pass for information."""


def prepare(series: Series, density: DensitySource) -> Series:
    """The series with the density that the fit is to use at every point."""
    if density not in ("reference", "given"):
        raise unknown("density source", density, ("reference", "given"))
    labels, levels = group(series.temperature, SAME_TEMPERATURE)
    series = replace(series, temperature=levels[labels])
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
