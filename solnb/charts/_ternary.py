"""A triangle of three fractions, as an ordinary chart with hidden axes."""

from collections.abc import Sequence

import numpy as np

from solnb._typing import Floats
from solnb.charts._parts import Axis, Layer, Plot

_CORNERS = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])
_LEVELS = (0.2, 0.4, 0.6, 0.8)


def to_plane(fractions: Floats) -> tuple[Floats, Floats]:
    """x and y of fractions along a last axis, whose corners are left, right and top."""
    points = np.asarray(fractions) @ _CORNERS
    return points[..., 0], points[..., 1]


def from_plane(x: Floats, y: Floats) -> Floats:
    """The inverse of `to_plane`."""
    top = y / _CORNERS[2, 1]
    return np.stack([1 - x - top / 2, x - top / 2, top], axis=-1)


def ternary(names: Sequence[str], layers: Sequence[Layer]) -> tuple[Axis, Axis, list[Layer]]:
    """`layers`, placed by `to_plane`, in a triangle with the three `names` at its corners.

    Bands go under the grid. Each side has the scale of the corner that it leads to, anticlockwise.
    """
    grid, ticks = [], []
    for corner in range(3):
        for level in _LEVELS:
            ends = np.roll([[level, 0, 1 - level], [level, 1 - level, 0]], corner, axis=1)
            grid += [*ends, [np.nan] * 3]
            ticks.append(ends[0] + np.roll([0, -0.06, 0.06], corner))
    labels = np.array([[0.08, -0.12], [0.92, -0.12], [0.5, 0.92]])
    frame = [
        Layer("line", *to_plane(np.array(grid)), opacity=0.25),
        Layer("line", *to_plane(np.eye(3)[[0, 1, 2, 0]])),
        Layer("text", *to_plane(np.array(ticks)), texts=tuple(f"{v:g}" for v in _LEVELS * 3)),
        Layer("text", labels[:, 0], labels[:, 1], texts=tuple(names)),
    ]
    under = [layer for layer in layers if layer.kind == "band"]
    over = [layer for layer in layers if layer.kind != "band"]
    x, y = Axis("", -0.14, 1.14, hidden=True), Axis("", -0.18, 0.98, hidden=True)
    return x, y, [*under, *frame, *over]


def corners(chart: Plot) -> tuple[str, ...]:
    """The names that `ternary` put at the corners."""
    return next(layer.texts for layer in chart._layers if len(layer.texts) == len(_CORNERS))
