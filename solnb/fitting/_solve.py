"""Fit many frames at once, deterministically and with no starting guess."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from solnb._errors import FitError, unknown
from solnb._typing import Floats
from solnb.datasets._schema import Series
from solnb.fitting._curve import Curve, Frame
from solnb.fitting._descent import Objective, Problem, descend
from solnb.models._correlation import Correlation

Outcome: TypeAlias = Curve | str
"""A fit, or why there is none."""

OBJECTIVES = {"log": "least squares in ln y", "aard": "least AARD"}
_HIGH_POINT_WEIGHT = 0.05


def solve(
    tasks: Sequence[tuple[Correlation, Series]],
    objective: Objective,
    molar_mass: float | None = None,
) -> list[Outcome]:
    """The outcome of each task. One that fails does not stop the rest."""
    if objective not in OBJECTIVES:
        raise unknown("objective", objective, OBJECTIVES)
    outcomes: dict[int, Outcome] = {}
    curves: dict[int, Curve] = {}
    for index, (model, series) in enumerate(tasks):
        try:
            curves[index] = _projection(Frame(model, series, molar_mass))
        except FitError as error:
            outcomes[index] = str(error)
    rational = {i: [c] for i, c in curves.items() if c.frame.directions.size}
    curves |= _best_descents(rational, "log")
    if objective == "aard":
        curves = _best_descents({i: [c, _through_low_points(c)] for i, c in curves.items()}, "aard")
    outcomes |= {index: _checked(curve) for index, curve in curves.items()}
    return [outcomes[index] for index in range(len(tasks))]


def _projection(frame: Frame) -> Curve:
    """Least squares with the denominator at 1: the exact log fit of a linear correlation."""
    flat = np.zeros(frame.directions.shape[1])
    return Curve(frame, np.concatenate([frame.top.vectors.T @ frame.target, flat]))


def _through_low_points(curve: Curve) -> Curve:
    """A second start for the AARD, whose local minima lie below the log fit.

    Calculating too little costs at most 100 % while too much has no limit, so the least AARD can
    give up on high points altogether.
    """
    frame = curve.frame
    b = curve.coordinates[frame.top.rank :]
    weight = np.where(curve.residuals > 0, 1, _HIGH_POINT_WEIGHT)
    divisor = 1 + frame.design.denominator @ frame.directions @ b
    rows = frame.top.vectors * (weight / divisor)[:, None]
    return Curve(frame, np.concatenate([np.linalg.lstsq(rows, weight * frame.target)[0], b]))


def _best_descents(starts: dict[int, list[Curve]], objective: Objective) -> dict[int, Curve]:
    problems = []
    for curves in starts.values():
        frame = curves[0].frame
        v = frame.design.denominator @ frame.directions
        fixed = (frame.top.vectors, v, _guard(frame), frame.target, frame.saturation)
        problems += [Problem(*fixed, curve.coordinates) for curve in curves]
    answers = iter(descend(problems, objective))
    return {
        index: Curve(curves[0].frame, min((next(answers) for _ in curves), key=lambda a: a[0])[1])
        for index, curves in starts.items()
    }


def _guard(frame: Frame) -> Floats:
    return np.unique(frame.guard(33, 3), axis=0) if frame.directions.size else np.zeros((0, 0))


def lowest_divisor(curve: Curve) -> float:
    """The denominator's least value in the data's range, on a finer grid than the descent's."""
    frame = curve.frame
    if not frame.directions.size:
        return 1.0
    return float(1 + np.min(frame.guard(129, 5) @ curve.coordinates[frame.top.rank :]))


def _checked(curve: Curve) -> Outcome:
    if not np.isfinite(curve.constants).all():
        return "the search found no finite constants"
    if not lowest_divisor(curve) > 0:
        return "the best fit has a pole inside the data's range"
    return curve
