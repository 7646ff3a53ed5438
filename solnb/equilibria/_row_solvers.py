"""Two iterations that solve every row of an array at once.

scipy's elementwise root finder needs a bracket and its own first steps. These equations are so
nearly straight that a guess of the slope solves them in about five evaluations.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from solnb._typing import Flags, Floats, Indices

Rows: TypeAlias = Indices | slice

_TOLERANCE = 1e-10
_NUDGE = 1e-6
_PLAIN_STEPS = 3
_WORTH_DROPPING = 64  # fewer solved rows than this cost less to carry along than to remove


def rows_of(table: Floats, rows: Rows) -> Floats:
    """`table[rows]` with each column together in memory, which makes later arithmetic fast."""
    return table[rows] if isinstance(rows, slice) else table.T.take(rows, axis=-1).T


def safeguarded_newton(
    function: Callable[[Floats, Rows], Floats | tuple[Floats, Floats]],
    start: Floats,
    low: Floats | float,
    high: Floats | float,
    *,
    slope: Floats | float = 1.0,
    stride: float = np.inf,
    tolerance: float = _TOLERANCE,
) -> tuple[Floats, Flags]:
    """Where `function(x, their rows)` rises through zero between the limits, and whether it does.

    A function that gives its slope too gets Newton's steps, and any other secant steps that begin
    with `slope`. From below on a concave stretch, or above on a convex one, neither can overshoot,
    so the nearest root is found. No step exceeds `stride`. Bisection takes over once a bracket is
    known and a step leaves it or gains little. A row without a root ends on a limit or at a jump.
    """
    root, found = start.copy(), np.zeros(len(start), bool)
    rows: Rows = slice(None)
    x, active = start, np.ones(len(start), bool)
    below, above, x_before, before = (np.full(len(x), v) for v in (-np.inf, np.inf, np.nan, np.inf))
    with np.errstate(all="ignore"):
        for count in range(150):
            value = function(x, rows)
            if isinstance(value, tuple):
                value, slope = value[0], np.fmax(value[1], 1e-300)
            elif count:
                secant = (value - before) / (x - x_before)
                slope = np.where(secant > 0, secant, slope / 2)
            np.putmask(below, value < 0, x)
            np.putmask(above, value > 0, x)
            size = np.abs(value)
            fall = value / slope
            if stride < np.inf:
                fall = np.minimum(np.maximum(fall, -stride), stride)
            step = np.minimum(np.maximum(x - fall, low), high)
            useful = (below < step) & (step < above) & (size < 0.7 * np.abs(before))
            if not useful.all():
                middle = np.where(size > tolerance, (below + above) / 2, x)
                step = np.where(useful | ~np.isfinite(middle), step, middle)
            moving = active & (size > tolerance) & (step != x)
            x_before, before, x = x, value, step
            if moving.all() and len(x):
                continue
            [ended] = np.nonzero(active & ~moving)
            places = ended if isinstance(rows, slice) else rows[ended]
            # One more step gains digits for nothing, unless a flat slope would make it a leap.
            last = np.where(np.abs(step - x_before) < _NUDGE, step, x_before)
            root[places], found[places] = last[ended], size[ended] <= tolerance
            [left] = np.nonzero(moving)
            if not left.size:
                break
            if len(x) - len(left) < max(_WORTH_DROPPING, len(x) // 4):
                x, active = np.where(moving, x, x_before), moving
                continue
            rows = left if isinstance(rows, slice) else rows[left]
            x, x_before, before, below, above = (
                v[left] for v in (x, x_before, before, below, above)
            )
            low, high, slope = (
                v[left] if isinstance(v, np.ndarray) else v for v in (low, high, slope)
            )
            active = moving[left]
    return root, found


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
            done = largest <= _TOLERANCE / 10
            if count >= _PLAIN_STEPS:  # Newton's step squares an error this small
                done |= np.maximum(largest, np.abs(step).max(axis=-1)) <= _NUDGE
            found[rows] = done
            rows = rows[~done & ~np.isnan(largest)]
    return values, found


def _newton_step(jacobian: Floats, change: Floats) -> Floats:
    """Shifted so that a maximum of the Gibbs energy repels it, as it repels substitution."""
    jacobian = np.where(np.isfinite(jacobian), jacobian, 0)
    growth = np.abs(jacobian).sum(axis=-1).max(axis=-1)  # no eigenvalue is larger
    if (doubtful := growth > 1).any():
        growth[doubtful] = np.linalg.eigvals(jacobian[doubtful]).real.max(axis=-1)
    diagonal = (np.maximum(1, 2 * growth - 1) + 1e-9)[:, None, None] * np.eye(change.shape[1])
    step = np.linalg.solve(diagonal - jacobian, change[..., None])[..., 0]
    reach = np.maximum(np.abs(change).max(axis=-1), 0.2) / np.abs(step).max(axis=-1)
    return np.asarray(step * np.fmin(reach, 1)[:, None])
