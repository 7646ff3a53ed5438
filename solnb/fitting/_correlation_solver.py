"""Fit many correlations at once, deterministically and with no starting guess."""

from collections.abc import Mapping

import numpy as np

from solnb._typing import Floats
from solnb.fitting._correlation_curve import CorrelationCurve, Frame
from solnb.fitting._descent import Objective, Problem, descend, through_low_points


def solve_frames(
    frames: Mapping[int, Frame], objective: Objective
) -> dict[int, CorrelationCurve | str]:
    """Each frame's fit, or why there is none."""
    curves = {index: _projection(frame) for index, frame in frames.items()}
    rational = {i: [c] for i, c in curves.items() if c.frame.directions.size}
    curves |= _best_descents(rational, "log")
    if objective == "aard":
        curves = _best_descents({i: [c, _second_start(c)] for i, c in curves.items()}, "aard")
    return {index: _checked(curve) for index, curve in curves.items()}


def _projection(frame: Frame) -> CorrelationCurve:
    """Least squares with the denominator at 1: the exact log fit of a linear correlation."""
    flat = np.zeros(frame.directions.shape[1])
    return CorrelationCurve(frame, np.concatenate([frame.top.vectors.T @ frame.target, flat]))


def _second_start(curve: CorrelationCurve) -> CorrelationCurve:
    frame = curve.frame
    b = curve.coordinates[frame.top.rank :]
    rows = frame.top.vectors / (1 + frame.design.denominator @ frame.directions @ b)[:, None]
    return CorrelationCurve(
        frame, np.concatenate([through_low_points(rows, frame.target, curve.residuals), b])
    )


def _best_descents(
    starts: dict[int, list[CorrelationCurve]], objective: Objective
) -> dict[int, CorrelationCurve]:
    problems = []
    for curves in starts.values():
        frame = curves[0].frame
        v = frame.design.denominator @ frame.directions
        fixed = (frame.top.vectors, v, _guard(frame), frame.target, frame.saturation)
        problems += [Problem(*fixed, curve.coordinates) for curve in curves]
    answers = iter(descend(problems, objective))
    return {
        index: CorrelationCurve(
            curves[0].frame, min((next(answers) for _ in curves), key=lambda a: a[0])[1]
        )
        for index, curves in starts.items()
    }


def _guard(frame: Frame) -> Floats:
    return np.unique(frame.guard(33, 3), axis=0) if frame.directions.size else np.zeros((0, 0))


def _checked(curve: CorrelationCurve) -> CorrelationCurve | str:
    if not np.isfinite(curve.constants).all():
        return "the search found no finite constants"
    if not curve.lowest_divisor > 0:
        return "the best fit has a pole inside the data's range"
    return curve
