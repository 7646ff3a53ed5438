"""The search for two interaction energies, and for all the others that fit about as well.

Energies are A / R in K, two along a last axis. Their errors have long, curved valleys with
several minima, which no single start and no error ellipse describes.
"""

from collections.abc import Callable
from itertools import product
from typing import TypeAlias

import numpy as np

from solnb._typing import Floats

Residuals: TypeAlias = Callable[[Floats], Floats]
"""From rows of energies, rows of calculated minus measured temperatures."""

LOWEST, HIGHEST = -1000.0, 2500.0
CONFIDENCE = 0.95
OBJECTIVES = {"absolute": "least absolute error", "squares": "least squares"}
_POWERS = {"absolute": 1, "squares": 2}
_CELLS = 35
_STARTS = 8
_SAME_MINIMUM = 2.0  # K
_MOST_CELLS = 3000
_SLICES = 12
_CORNERS = np.array(list(product((-0.5, 0.5), repeat=2)))


def error(residuals: Floats, objective: str) -> Floats:
    """The mean absolute or root-mean-square residual. A point with no answer makes it infinite."""
    power = _POWERS[objective]
    mean = np.mean(np.abs(residuals) ** power, axis=-1) ** (1 / power)
    return np.where(np.isnan(mean), np.inf, mean)


def error_limit(least: float, count: int) -> float:
    """The F-test's bound on the root-mean-square error of two constants, in closed form."""
    return float(least * (1 - CONFIDENCE) ** (-1 / (count - 2)))


def _grid() -> tuple[Floats, float]:
    width = (HIGHEST - LOWEST) / _CELLS
    centres = LOWEST + width * (np.arange(_CELLS) + 0.5)
    return np.array(list(product(centres, repeat=2))), width


def minima(residuals: Residuals, objective: str) -> Floats:
    """The distinct ends of simplex searches from the lowest hollows of a grid."""
    from scipy.ndimage import minimum_filter
    from scipy.optimize import minimize

    centres, width = _grid()
    errors = error(residuals(centres), objective)
    around = minimum_filter(errors.reshape(_CELLS, _CELLS), 3).ravel()
    hollows = np.flatnonzero((errors == around) & np.isfinite(errors))
    found: list[Floats] = []

    def is_new(energies: Floats) -> bool:
        return all(np.abs(energies - other).max() > _SAME_MINIMUM for other in found)

    def stop_at_a_known_minimum(energies: Floats) -> None:
        if not is_new(energies):
            raise StopIteration

    for start in centres[hollows[np.argsort(errors[hollows])[:_STARTS]]]:
        end = minimize(
            lambda energies: error(residuals(energies[None]), objective)[0],
            start,
            method="Nelder-Mead",
            bounds=[(LOWEST, HIGHEST)] * 2,
            callback=stop_at_a_known_minimum,
            options={
                "initial_simplex": start + 0.5 * width * np.eye(3, 2, -1),
                "xatol": 1e-3,
                "fatol": 1e-7,
                "maxfev": 1000,
            },
        ).x
        if is_new(end):
            found.append(end)
    return np.reshape(found, (-1, 2))


def region(residuals: Residuals, objective: str, limit: float) -> Floats:
    """Energies that fill the region in which the error is at most `limit`.

    Cells are quartered again and again. One is dropped when it would miss the limit even if each
    residual took the best value between its corners, so a valley narrower than a cell survives.
    """
    centres, width = _grid()
    while True:
        corners = residuals((centres[:, None] + width * _CORNERS).reshape(-1, 2))
        corners = corners.reshape(len(centres), len(_CORNERS), -1)
        nearest = np.clip(0, np.fmin.reduce(corners, axis=1), np.fmax.reduce(corners, axis=1))
        centres, width = centres[error(nearest, objective) <= limit], width / 2
        if not len(centres):
            return centres
        centres = (centres[:, None] + width * _CORNERS).reshape(-1, 2)
        if len(centres) > _MOST_CELLS or width < 1e-3:
            return np.asarray(centres[error(residuals(centres), objective) <= limit])


def outline(energies: Floats) -> Floats:
    """A few of the `region` on its edge, where predictions are furthest from the best one's."""
    chosen = set()
    for along, across in (energies.T, energies.T[::-1]) if len(energies) else ():
        slices = np.digitize(along, np.linspace(along.min(), along.max(), _SLICES + 1)[1:-1])
        for number in np.unique(slices):
            [rows] = np.nonzero(slices == number)
            chosen |= {rows[across[rows].argmin()], rows[across[rows].argmax()]}
    return energies[sorted(chosen)]
