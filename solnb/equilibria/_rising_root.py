"""Newton's method on arrays, kept inside a bracket."""

from collections.abc import Callable

import numpy as np

from solnb._typing import Floats

_PATIENCE = 30  # rounds, after which every other step is a bisection


def rising_root(
    function: Callable[[Floats], tuple[Floats, Floats]],
    start: Floats,
    low: Floats | float,
    high: Floats | float,
    *,
    stride: float = np.inf,
    tolerance: Callable[[Floats], Floats | float] = lambda _: 1e-11,
) -> Floats:
    """Where `function`, which gives its value and slope, rises through zero between the bounds.

    From below on a concave stretch, or above on a convex one, Newton's method cannot overshoot,
    so it finds the nearest root. No step exceeds `stride`. With no root, or at a jump, the search
    ends where its bracket closes: the caller must check the residual.
    """
    x, done = start, np.zeros(start.shape, dtype=bool)
    for round_ in range(150):
        value, slope = function(x)
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
        newton = x - value / np.where(slope > 0, slope, np.nan)
        trusted = (newton >= low) & (newton <= high) & (round_ < _PATIENCE or round_ % 2 == 0)
        step = np.clip(np.where(trusted, newton, (low + high) / 2) - x, -stride, stride)
        x = np.where(done, x, x + step)
        done |= (np.abs(step) <= tolerance(x)) | np.isnan(value)
        if done.all():
            break
    return x
