"""Filled contours as ordinary layers, so that both drawing libraries can show them."""

from typing import Any

import numpy as np

from solnb._typing import Floats
from solnb.charts._parts import Layer


def rings_between(x: Floats, y: Floats, field: Floats, low: float, high: float) -> list[Floats]:
    """The closed outlines of where `field` lies between `low` and `high`."""
    from contourpy import contour_generator

    filled: Any = contour_generator(x, y, field, fill_type="OuterOffset").filled(low, high)
    return [ring for path, ends in zip(*filled, strict=True) for ring in np.split(path, ends[1:-1])]


def band(rings: list[Floats], label: str, tint: str, opacity: float) -> Layer:
    """One outline for all rings: out from a common point and back, which encloses nothing."""
    x, y = np.vstack([part for ring in rings for part in (ring, rings[0][:1])]).T
    return Layer("band", x, y, label=label, tint=tint, opacity=opacity)
