"""Density and vapour pressure, for any equation of state."""

import numpy as np

from solnb._typing import Floats
from solnb.equilibria._row_solvers import Rows, safeguarded_newton
from solnb.models._eos import Fluid

_PROBES = np.array([[1], [1 - 1e-7]])
_DENSE_START = 0.9  # of the greatest density
_SCAN = np.concatenate([np.geomspace(1e-7, 0.05, 50)[:-1], np.linspace(0.05, 0.99, 400)])
_COARSE = np.linspace(1e-12, 0.95, 20)[:, None]
# The scan is of packing × Z. A loop that hides between two points leaves a slope below 0.01 there,
# and since that slope is at most 1 in a gas, a peak stands at most a quarter of a step above them.
_NO_LOOP, _HIDDEN_RISE = 0.02, 0.05 / 4
# Both are errors in Z, since the pressure of a liquid magnifies the last digit of its density.
_ACCEPTED = 1e-7
_LAST_STEP = 1e-9


def _search(fluid: Fluid, pressure: Floats, start: Floats) -> Floats:
    """The root nearest to `start`, which is a share of the greatest density; NaN if none."""

    def mismatch(packing: Floats, rows: Rows) -> tuple[Floats, Floats]:
        part = fluid if isinstance(rows, slice) else fluid.take(rows)
        density = packing * part.max_density
        z, below = part.compressibility(_PROBES * density)
        # The slope is that of the pressure, whose shape keeps Newton's steps from overshooting.
        slope = (z - _PROBES[1] * below) / (packing * (1 - _PROBES[1]))
        return z - pressure[rows] / (density * part.rt), slope

    packing, found = safeguarded_newton(
        mismatch, start, 1e-100, 0.9999, stride=0.3, tolerance=_LAST_STEP
    )
    return np.where(found, packing * fluid.max_density, np.nan)


def outer_roots(fluid: Fluid, pressure: Floats, near: Floats | None = None) -> Floats:
    """The lowest and the highest density at `pressure`, on a new first axis; often the same.

    `near` holds those of a similar fluid, as shares of its greatest density, and saves time.
    """
    if (density := fluid.closed_form_roots(pressure)) is not None:
        error = fluid.compressibility(density) - pressure / (density * fluid.rt)
        density[~(np.abs(error) < _ACCEPTED)] = np.nan
        return density if len(density) == 2 else density.repeat(2, axis=0)
    starts = _starts(fluid, pressure / (fluid.rt * fluid.max_density), near)
    count, [two] = len(pressure), np.nonzero(starts[0] != starts[1])
    if not two.size:
        return np.array([_search(fluid, pressure, starts[0])] * 2)
    states = np.concatenate([np.arange(count), two])
    found = _search(fluid.take(states), pressure[states], np.append(starts[0], starts[1, two]))
    roots = np.array([found[:count]] * 2)
    roots[1, two] = found[count:]
    return roots


def _starts(fluid: Fluid, ideal: Floats, near: Floats | None) -> Floats:
    """From the ideal gas and from beyond any liquid, unless a closer start can miss no root."""
    starts = np.array([np.minimum(ideal, 0.5), np.full_like(ideal, _DENSE_START)])
    if near is not None:
        if (far_apart := near[1] > 10 * near[0]).all():
            return near
        starts = np.where(far_apart, near, starts)
    isotherm = _COARSE * fluid.compressibility(_COARSE * fluid.max_density)
    slopes = (isotherm[1:] - isotherm[:-1]) / (_COARSE[1] - _COARSE[0])
    loop_top = np.where(slopes < _NO_LOOP, isotherm[:-1], -1).max(axis=0) + _HIDDEN_RISE
    single = (loop_top < ideal) & (ideal < isotherm[-1])
    if near is None:
        cell = (isotherm[1:-1] < ideal).sum(axis=0), np.arange(len(ideal))
        guess = _COARSE[cell[0], 0] + (ideal - isotherm[cell]) / slopes[cell]
    else:
        guess = near[1]
    return np.where(single & (guess > 0), guess, starts)


def densest_root(fluid: Fluid, pressure: Floats) -> Floats:
    """The liquid's density, be it stable or not."""
    return _search(fluid, pressure, np.full_like(pressure, _DENSE_START))


def _gibbs(fluid: Fluid, density: Floats, pressure: Floats) -> Floats:
    """The residual Gibbs energy over n R T."""
    z = pressure / (density * fluid.rt)
    return np.asarray(fluid.helmholtz(density) + z - 1 - np.log(z))


def stable_density(fluid: Fluid, pressure: Floats, roots: Floats | None = None) -> Floats:
    """The root of least Gibbs energy in mol/m³, or NaN if either root could not be checked."""
    roots = outer_roots(fluid, pressure) if roots is None else roots
    if (roots[0] == roots[1]).all():
        return np.asarray(roots[0])
    light, dense = _gibbs(fluid, roots, pressure)
    return np.where(np.isnan(light + dense), np.nan, np.where(light < dense, *roots))


def coexistence(fluid: Fluid) -> tuple[Floats, Floats]:
    """A pure fluid's vapour pressure and both densities.

    NaN where the isotherm has no loop, that is, above the model's own critical temperature.
    """
    isotherm = fluid.pressure(_SCAN[:, None] * fluid.max_density)
    falls = np.diff(isotherm, axis=0) < 0
    top = np.where(falls, isotherm[:-1], 1e-60).max(axis=0)
    bottom = np.maximum(np.where(falls, isotherm[1:], top).min(axis=0), 1e-60)
    pressure, densities = np.full(len(top), np.nan), np.full((2, len(top)), np.nan)
    if not (looped := np.flatnonzero(falls.any(axis=0) & (top > bottom))).size:
        return pressure, densities

    def imbalance(ln_p: Floats, rows: Rows) -> tuple[Floats, Floats]:
        part, p = fluid.take(looped[rows]), np.exp(ln_p)
        roots = outer_roots(part, p)
        gibbs, z = _gibbs(part, roots, p), p / (roots * part.rt)
        return gibbs[0] - gibbs[1], z[0] - z[1]

    low, high = bottom[looped], top[looped]
    ln_p, found = safeguarded_newton(imbalance, np.log((low + high) / 2), np.log(low), np.log(high))
    roots = outer_roots(fluid.take(looped), np.exp(ln_p))
    found &= roots[1] > roots[0] * (1 + 1e-6)
    pressure[looped[found]], densities[:, looped[found]] = np.exp(ln_p[found]), roots[:, found]
    return pressure, densities
