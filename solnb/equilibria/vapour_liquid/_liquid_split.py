"""Whether a new liquid can form, by the tangent-plane test, and the two liquids if it does."""

from typing import NamedTuple

import numpy as np

from solnb._typing import Flags, Floats, Indices
from solnb.equilibria._row_solvers import Rows, fixed_point, safeguarded_newton
from solnb.models._activity import LnGamma, total

_UNSTABLE = 1e-9  # Gibbs energy over RT that a new liquid must gain
_LOGIT_LIMIT = 40.0


class TrialPhase(NamedTuple):
    """The liquid that forms most readily, and the Gibbs energy over RT that a mole of it gains."""

    x: Floats
    gain: Floats
    converged: Flags


def normalised(amounts: Floats) -> Floats:
    return amounts / total(amounts)[..., None]


def tangent_plane_test(ln_gamma: LnGamma, activity: Floats, temperature: Floats) -> TrialPhase:
    """For a phase, liquid or vapour, with these activities. Each pure liquid is a start."""
    count, size = activity.shape
    a, t = np.repeat(activity, size, axis=0), np.repeat(temperature, size)

    def update(ln_g: Floats, rows: Indices) -> Floats:
        return ln_gamma(normalised(a[rows] * np.exp(-ln_g)), t[rows])

    ln_g, converged = fixed_point(update, ln_gamma(np.tile(np.eye(size), (count, 1)), t))
    amounts = a * np.exp(-ln_g)
    x = normalised(amounts)
    # The second term vanishes on convergence, and keeps the gain exact short of it.
    gain = np.log(total(amounts)) - total(x * (ln_gamma(x, t) - ln_g))
    best = gain.reshape(count, size).argmax(axis=1) + size * np.arange(count)
    return TrialPhase(x[best], gain[best], converged[best])


def is_stable(ln_gamma: LnGamma, activity: Floats, temperature: Floats) -> Flags:
    return tangent_plane_test(ln_gamma, activity, temperature).gain <= _UNSTABLE


def liquid_liquid_flash(ln_gamma: LnGamma, x: Floats, temperature: Floats) -> tuple[Floats, Flags]:
    """The activities once each liquid has split in two if it will, and which ones have."""
    activity, first, _, split = _flashed(ln_gamma, x, temperature)
    if split.any():
        activity[split] = first[split] * np.exp(ln_gamma(first[split], temperature[split]))
    return activity, split


def coexisting_liquids(ln_gamma: LnGamma, x: Floats, temperature: Floats) -> tuple[Floats, Floats]:
    """The two liquids that each one splits into, first that with more of the first component."""
    _, first, second, _ = _flashed(ln_gamma, x, temperature)
    swap = first[:, :1] < second[:, :1]
    return np.where(swap, second, first), np.where(swap, first, second)


def _flashed(
    ln_gamma: LnGamma, x: Floats, temperature: Floats
) -> tuple[Floats, Floats, Floats, Flags]:
    """The activities as one liquid, the two liquids, and which rows split into them."""
    ln_g = ln_gamma(x, temperature)
    activity, first, second = x * np.exp(ln_g), x.copy(), x.copy()
    trial = tangent_plane_test(ln_gamma, activity, temperature)
    if (split := trial.gain > _UNSTABLE).any():
        ln_ratio = ln_g[split] - ln_gamma(trial.x[split], temperature[split])
        first[split], second[split] = _two_liquids(ln_gamma, x[split], temperature[split], ln_ratio)
    return activity, first, second, split


def _two_liquids(
    ln_gamma: LnGamma, z: Floats, temperature: Floats, start: Floats
) -> tuple[Floats, Floats]:
    """Two liquids of equal activities and overall composition `z`, or NaN."""
    logits = np.zeros(len(z))  # kept, so that each balance starts from the last

    def update(ln_ratio: Floats, rows: Indices) -> Floats:
        ratio = np.exp(ln_ratio)
        first, logits[rows] = rachford_rice(z[rows], ratio, logits[rows])
        t = temperature[rows]
        return ln_gamma(first, t) - ln_gamma(normalised(ratio * first), t)

    ln_ratio, converged = fixed_point(update, start)
    first, _ = rachford_rice(z, np.exp(ln_ratio), logits)
    first = np.where(converged[:, None], first, np.nan)
    return first, normalised(np.exp(ln_ratio) * first)


def rachford_rice(z: Floats, ratio: Floats, start: Floats) -> tuple[Floats, Floats]:
    """Rachford and Rice's balance: the first liquid, and ln(amount of second / amount of first).

    In that variable a trace of either liquid keeps its precision.
    """

    def first(logit: Floats, rows: Rows = slice(None)) -> Floats:
        return normalised(z[rows] / (1 + np.exp(logit)[:, None] * ratio[rows]))

    def shortfall(logit: Floats, rows: Rows) -> Floats:
        return -np.log(total(ratio[rows] * first(logit, rows)))

    limit = _LOGIT_LIMIT
    logit, found = safeguarded_newton(shortfall, start, -limit, limit, slope=0.5, tolerance=1e-14)
    return first(logit), np.where(found, logit, 0)
