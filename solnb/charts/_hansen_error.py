"""A map of the quadratic shortcut's error over temperature and pressure."""

from itertools import pairwise

import numpy as np
import xarray as xr

from solnb._errors import InputError, unknown
from solnb.charts._chart import Chart
from solnb.charts._hansen import LABELS
from solnb.charts._parts import Axis, Layer
from solnb.datasets._hansen_schema import SYMBOLS

# One scale for every map, so that two can be compared. Parameters are tabulated to 0.1.
_LEVELS = (-np.inf, -2, -1, -0.3, -0.1, 0.1, 0.3, 1, 2, np.inf)
_TINTS = (
    *("#2166AC", "#4393C3", "#92C5DE", "#D1E5F0"),
    "#F0F0F0",
    *("#FDDBC7", "#F4A582", "#D6604D", "#B2182B"),
)


def shortcut_error(errors: xr.Dataset, parameter: str = "total", *, title: str = "") -> Chart:
    """The result of `solnb.hansen.shortcut_error` for one parameter, as filled contours."""
    from contourpy import contour_generator

    if parameter not in SYMBOLS:
        raise unknown("parameter", parameter, SYMBOLS)
    if not isinstance(errors, xr.Dataset) or "solvent" not in errors.attrs:
        raise InputError("Expected the Dataset that solnb.hansen.shortcut_error returns.")
    t, p = errors["temperature"].values, errors["pressure"].values / 1e6
    contours = contour_generator(
        t, p, errors[parameter].transpose("pressure", "temperature").values, fill_type="OuterOffset"
    )
    layers = []
    for (low, high), tint in zip(pairwise(_LEVELS), _TINTS, strict=True):
        rings = [
            ring
            for points, starts in zip(*contours.filled(low, high), strict=True)
            for ring in np.split(points, starts[1:-1])
        ]
        if rings:
            # One outline for all rings: out from a common point and back, which encloses nothing.
            x, y = np.vstack([part for ring in rings for part in (ring, rings[0][:1])]).T
            layers.append(Layer("band", x, y, label=_range(low, high), tint=tint, opacity=1))
    return Chart(
        title or f"Shortcut minus Eqs. 6-8: {LABELS[parameter]} of {errors.attrs['solvent']}",
        Axis(LABELS["temperature"], float(t.min()), float(t.max())),
        Axis(LABELS["pressure"], float(p.min()), float(p.max())),
        layers,
    )


def _range(low: float, high: float) -> str:
    if np.isinf(low):
        return f"below {high:g}".replace("-", "−")
    return f"above {low:g}" if np.isinf(high) else f"{low:g} to {high:g}".replace("-", "−")
