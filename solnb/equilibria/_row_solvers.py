"""Two iterations that solve every row of an array at once.

scipy's elementwise root finder needs a bracket and its own first steps. These equations are so
nearly straight that a guess of the slope solves them in about five evaluations.
"""

from collections.abc import Callable

import numpy as np

from solnb._typing import Flags, Floats, Indices

_TOLERANCE = 1e-10
_NUDGE = 1e-6
_PLAIN_STEPS = 3


def secant_root(
    function: Callable[[Floats], Floats],
    start: Floats,
    slope: Floats | float,
    low: Floats | float,
    high: Floats | float,
    tolerance: float = _TOLERANCE,
) -> tuple[Floats, Flags]:
    """Where `function` rises through zero between `low` and `high`, and whether it does.

    Secant steps, with bisection once a bracket is known and a step leaves it or gains little.
    A row without a root ends on a limit.
    """
    below, above = np.full_like(start, -np.inf), np.full_like(start, np.inf)
    with np.errstate(all="ignore"):
        x, value, before = start, function(start), np.full_like(start, np.inf)
        for _ in range(100):
            below, above = np.where(value < 0, x, below), np.where(value > 0, x, above)
            step, middle = np.clip(x - value / slope, low, high), (below + above) / 2
            useful = (below < step) & (step < above) & (np.abs(value) < 0.7 * np.abs(before))
            step = np.where(useful | ~np.isfinite(middle), step, middle)
            moving = (np.abs(value) > tolerance) & (step != x)
            if not moving.any():
                break
            step = np.where(moving, step, x)
            before, value = value, function(step)
            secant = (value - before) / (step - x)
            x, slope = step, np.where(secant > 0, secant, slope / 2)
    return x, np.abs(value) <= tolerance


def fixed_point(update: Callable[[Floats, Indices], Floats], start: Floats) -> tuple[Floats, Flags]:
    """Rows that `update(values, their row numbers)` leaves as they are, and which were found.

    Substitution crawls near a critical point and can oscillate, so Newton's steps take over.
    """
    values, rows, size = start.copy(), np.arange(len(start)), start.shape[1]
    found = np.zeros(len(start), bool)
    with np.errstate(all="ignore"):
        for count in range(60):
            if not rows.size:
                break
            if count < _PLAIN_STEPS:
                step = change = update(values[rows], rows) - values[rows]
            else:
                probes = values[rows, None] + _NUDGE * np.eye(size + 1, size, -1)
                images = update(probes.reshape(-1, size), rows.repeat(size + 1))
                images = images.reshape(probes.shape)
                change = images[:, 0] - values[rows]
                step = _newton_step((images[:, 1:] - images[:, :1]).mT / _NUDGE, change)
            values[rows] += step
            largest = np.abs(change).max(axis=-1)
            found[rows] = largest <= _TOLERANCE / 10
            rows = rows[largest > _TOLERANCE / 10]
    return values, found


def _newton_step(jacobian: Floats, change: Floats) -> Floats:
    """Shifted so that a maximum of the Gibbs energy repels it, as it repels substitution."""
    jacobian = np.nan_to_num(jacobian, posinf=0, neginf=0)
    growth = np.linalg.eigvals(jacobian).real.max(axis=-1)
    diagonal = (np.maximum(1, 2 * growth - 1) + 1e-9)[:, None, None] * np.eye(change.shape[1])
    step = np.linalg.solve(diagonal - jacobian, change[..., None])[..., 0]
    reach = np.maximum(np.abs(change).max(axis=-1), 0.2) / np.abs(step).max(axis=-1)
    return np.asarray(step * np.fmin(reach, 1)[:, None])
