"""Reweighted Gauss-Newton descent on a stack of small problems at once.

Each problem has the residual r = U·a / (1 + V·b) - target in ln y, with V empty for a linear
model. The absolute value in the AARD is smoothed by a floor that shrinks from round to round, and
a barrier that shrinks with it keeps a rational model's denominator away from zero.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from solnb._typing import Floats

Objective: TypeAlias = Literal["log", "aard"]

OBJECTIVES = {"log": "least squares in ln y", "aard": "least AARD"}

LEAST_DIVISOR = 0.01
"""How low a denominator may fall within the data's range, relative to its mean at the points."""

_FLOORS = np.concatenate([np.geomspace(3e-2, 1e-7, 70), np.full(10, 1e-7)])
_HIGH_POINT_WEIGHT = 0.05
_BARRIER = 1e-3
_LONGEST_STRIDE = {"log": 1.0, "aard": 2.0}  # reweighting undershoots, so it may stride out
_STACK_SIZE = 1 << 18  # numbers in the largest array of a stack; bounds the working memory


@dataclass(frozen=True)
class Problem:
    """One descent. In a stack, every array has one more axis in front."""

    numerator: Floats  # U, (points, p)
    denominator: Floats  # V, (points, q)
    guard: Floats  # V across the data's range, (states, q)
    target: Floats  # (points,)
    saturation: Floats  # the measured y where the target is ln(y / (1 - y)), else 0
    start: Floats  # a then b, (p + q,)


def times(matrix: Floats, vector: Floats) -> Floats:
    return np.asarray((matrix @ vector[..., None])[..., 0])


def relative_error(residual: Floats, saturation: Floats) -> Floats:
    """y_calculated / y_measured - 1 from a residual in ln y, or in ln(y / (1 - y))."""
    growth = np.expm1(np.minimum(residual, 100))
    return (1 - saturation) * growth / (1 + saturation * growth)


def through_low_points(rows: Floats, target: Floats, log_residuals: Floats) -> Floats:
    """A second start for the AARD, whose local minima lie below the log fit.

    Calculating too little costs at most 100 % while too much has no limit, so the least AARD can
    give up on high points altogether.
    """
    weight = np.where(log_residuals > 0, 1, _HIGH_POINT_WEIGHT)
    return np.asarray(np.linalg.lstsq(rows * weight[:, None], weight * target)[0])


def descend(problems: Sequence[Problem], objective: Objective) -> list[tuple[float, Floats]]:
    """The objective's value and the coordinates reached, for each problem.

    Padding depends on the problem alone, so its answer does not depend on its companions, and a
    long series does not inflate the short ones.
    """
    shapes = defaultdict(list)
    for index, problem in enumerate(problems):
        points, p = problem.numerator.shape
        shapes[_padded(points), p, problem.guard.shape].append(index)
    answers: dict[int, tuple[float, Floats]] = {}
    for (length, p, (states, q)), indices in shapes.items():
        count = max(1, _STACK_SIZE // (max(length, states) * (p + q)))
        for first in range(0, len(indices), count):
            chosen = indices[first : first + count]
            values, reached = _descend(_stack([problems[i] for i in chosen], length), objective)
            answers.update(zip(chosen, zip(values.tolist(), reached, strict=True), strict=True))
    return [answers[index] for index in range(len(problems))]


def _padded(points: int) -> int:
    step = max(16, 1 << max(points.bit_length() - 3, 0))
    return -(-points // step) * step


def _stack(problems: Sequence[Problem], length: int) -> Problem:
    """Pad with rows of zeros, whose residual and derivatives are zero whatever the constants."""
    arrays = {}
    for field in fields(Problem):
        parts = [getattr(problem, field.name) for problem in problems]
        rows = len(parts[0]) if field.name in ("guard", "start") else length
        arrays[field.name] = np.zeros((len(parts), rows, *parts[0].shape[1:]))
        for slot, part in zip(arrays[field.name], parts, strict=True):
            slot[: len(part)] = part
    return Problem(**arrays)


def _descend(stack: Problem, objective: Objective) -> tuple[Floats, Floats]:
    p = stack.numerator.shape[2]
    here = stack.start.copy()
    state = _evaluate(stack, here, objective)
    stride = np.ones(len(here))
    for floor in _FLOORS:
        step = _newton_step(stack, state, floor, objective) * stride[:, None]
        # Go at most nine tenths of the way to where the denominator would fall too low.
        approach = np.max(-times(stack.guard, step[:, p:]) / state.slack, axis=1, initial=0.9)
        there = here + step * (0.9 / approach)[:, None]
        trial = _evaluate(stack, there, objective)
        better = _merit(trial, floor, objective) < _merit(state, floor, objective)
        for old, new in zip((here, *state), (there, *trial), strict=True):
            old[better] = new[better]
        stride = np.where(better, np.minimum(2 * stride, _LONGEST_STRIDE[objective]), stride / 3)
    return np.sum(np.abs(state.error) if objective == "aard" else state.error**2, axis=1), here


class _State(NamedTuple):
    fitted: Floats
    divisor: Floats
    slack: Floats
    error: Floats


def _evaluate(stack: Problem, coordinates: Floats, objective: Objective) -> _State:
    p = stack.numerator.shape[2]
    a, b = coordinates[:, :p], coordinates[:, p:]
    divisor = 1 + times(stack.denominator, b)
    fitted = times(stack.numerator, a) / divisor
    error = fitted - stack.target
    if objective == "aard":
        error = relative_error(error, stack.saturation)
    return _State(fitted, divisor, 1 + times(stack.guard, b) - LEAST_DIVISOR, error)


def _merit(state: _State, floor: float, objective: Objective) -> Floats:
    loss = np.sqrt(state.error**2 + floor**2) if objective == "aard" else state.error**2 / 2
    barrier = np.log(np.maximum(state.slack, 1e-300)).sum(axis=1)
    return np.asarray(loss.sum(axis=1) - _BARRIER * floor * barrier)


def _newton_step(stack: Problem, state: _State, floor: float, objective: Objective) -> Floats:
    p = stack.numerator.shape[2]
    jacobian = stack.numerator
    if stack.denominator.size:
        jacobian = np.concatenate([jacobian, -state.fitted[..., None] * stack.denominator], axis=2)
    slope, weight = 1 / state.divisor, np.ones_like(state.error)
    if objective == "aard":
        ratio = 1 + state.error
        slope = slope * ratio * (1 - stack.saturation * ratio)
        weight = 1 / np.sqrt(state.error**2 + floor**2)
    gradient = times(jacobian.mT, weight * slope * state.error)
    hessian = jacobian.mT @ (jacobian * (weight * slope**2)[..., None])
    if stack.guard.size:
        push = stack.guard / state.slack[..., None]
        gradient[:, p:] -= _BARRIER * floor * push.sum(axis=1)
        hessian[:, p:, p:] += _BARRIER * floor * (push.mT @ push)
    # A trace of damping keeps the system solvable where the data leave a direction open.
    diagonal = np.einsum("kii->ki", hessian)
    diagonal += 1e-13 * diagonal.max(axis=1, keepdims=True) + 1e-30
    return np.asarray(-np.linalg.solve(hessian, gradient[..., None])[..., 0])
