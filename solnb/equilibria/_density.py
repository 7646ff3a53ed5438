"""Density and vapour pressure, for any equation of state."""

import numpy as np

from solnb._typing import Floats
from solnb.equilibria._rising_root import rising_root
from solnb.models._eos import Fluid

_STEP = 1e-7
_DENSE_START = 0.9  # of the greatest density
_SCAN = np.concatenate([np.geomspace(1e-7, 0.05, 50)[:-1], np.linspace(0.05, 0.99, 400)])


def outer_roots(fluid: Fluid, pressure: Floats) -> Floats:
    """The lowest and the highest density at `pressure`, on a new first axis; often the same."""

    def mismatch(filled: Floats) -> tuple[Floats, Floats]:
        here, below = fluid.pressure(np.stack([filled, filled * (1 - _STEP)]) * fluid.max_density)
        return here - pressure, (here - below) / (filled * _STEP)

    ideal = np.minimum(pressure / (fluid.rt * fluid.max_density), 0.5)
    start = np.stack([ideal, np.full_like(ideal, _DENSE_START)])
    roots = rising_root(mismatch, start, 0.0, 1 - 1e-12, tolerance=lambda filled: 1e-11 * filled)
    density = roots * fluid.max_density
    # In Z, since the pressure of a liquid magnifies the last digit of its density.
    error = fluid.compressibility(density) - pressure / (density * fluid.rt)
    return np.where(np.abs(error) < 1e-7, density, np.nan)


def _gibbs(fluid: Fluid, density: Floats, pressure: Floats) -> Floats:
    """The residual Gibbs energy over n R T."""
    z = pressure / (density * fluid.rt)
    return np.asarray(fluid.helmholtz(density) + z - 1 - np.log(z))


def stable_density(fluid: Fluid, pressure: Floats) -> Floats:
    """The root of least Gibbs energy in mol/m³, or NaN if either root could not be checked."""
    roots = outer_roots(fluid, pressure)
    light, dense = _gibbs(fluid, roots, pressure)
    return np.where(np.isnan(light + dense), np.nan, np.where(light < dense, *roots))


def coexistence(fluid: Fluid) -> tuple[Floats, Floats]:
    """A pure fluid's vapour pressure and both densities, on a flat array of temperatures.

    NaN where the isotherm has no loop, that is, above the model's own critical temperature.
    """
    isotherm = fluid.pressure(_SCAN[:, None] * fluid.max_density)
    falls = np.diff(isotherm, axis=0) < 0
    top = np.where(falls, isotherm[:-1], 1e-60).max(axis=0)
    bottom = np.maximum(np.where(falls, isotherm[1:], top).min(axis=0), 1e-60)

    def imbalance(ln_p: Floats) -> tuple[Floats, Floats]:
        pressure = np.exp(ln_p)
        roots = outer_roots(fluid, pressure)
        gibbs, z = _gibbs(fluid, roots, pressure), pressure / (roots * fluid.rt)
        return gibbs[0] - gibbs[1], z[0] - z[1]

    start = np.log(np.where(falls.any(axis=0), (top + bottom) / 2, 1e5))
    ln_p = rising_root(imbalance, start, np.log(bottom), np.maximum(np.log(top), start))
    value, distinct = imbalance(ln_p)
    found = falls.any(axis=0) & (np.abs(value) < 1e-8) & (distinct > 1e-6)
    densities = np.where(found, outer_roots(fluid, np.exp(ln_p)), np.nan)
    return np.where(found, np.exp(ln_p), np.nan), densities
