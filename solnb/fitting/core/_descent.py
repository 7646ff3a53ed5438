"""Gauss-Newton descent on a stack of small problems at once.

Each problem has the residual r = U·a / (1 + V·b) - target in ln y, with V empty for a linear
model. The absolute value in the AARD is smoothed to sqrt(e² + floor²), and a barrier in proportion
to the floor keeps a rational model's denominator away from zero. A problem's floor drops each time
it settles, until it no longer matters.

The sign of each error is an unknown of its own, as in primal-dual methods. Plain reweighting
crawls towards a kink of the objective, where this lands on it.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from solnb._typing import Floats, Indices

Objective: TypeAlias = Literal["log", "aard"]

OBJECTIVES = {"log": "least squares in ln y", "aard": "least AARD"}

LEAST_DIVISOR = 0.01
"""How low a denominator may fall within the data's range, relative to its mean at the points."""

_FIRST_FLOOR, _LAST_FLOOR, _FLOOR_DROP = 3e-2, 1e-6, 0.1
_SETTLED = {"log": 1e-3, "aard": 0.1}  # what a step may still promise, in floors
_CAUTIOUS_ROUNDS = 2  # of plain reweighting, whose short steps keep a start in its own valley
_MOST_ROUNDS = 200
_HIGH_POINT_WEIGHT = 0.05
_BARRIER = 1e-3
_STACK_SIZE = 1 << 17  # numbers in the largest array of a stack; bounds the working memory


class Problem(NamedTuple):
    """One descent. In a stack, every array has one more axis in front."""

    numerator: Floats  # U, (points, p)
    denominator: Floats  # V, (points, q)
    target: Floats  # (points,)
    saturation: Floats  # the measured y where the target is ln(y / (1 - y)), else 0
    guard: Floats  # V across the data's range, (states, q)
    start: Floats  # a then b, (p + q,)


class _Iterate(NamedTuple):
    coordinates: Floats
    error: Floats
    """The residual, or for the AARD the relative error."""
    slack: Floats
    """How far the denominator may still fall at each state of the guard."""


def relative_error(residual: Floats, saturation: Floats) -> Floats:
    """y_calculated / y_measured - 1 from a residual in ln y, or in ln(y / (1 - y))."""
    growth = np.expm1(np.minimum(residual, 100))
    return (1 - saturation) * growth / (1 + saturation * growth)


def descend(problems: Sequence[Problem], objective: Objective) -> list[Floats]:
    """The best coordinates found for each problem.

    Padding depends on the problem alone, so its answer does not depend on its companions, and a
    long series does not inflate the short ones.
    """
    shapes = defaultdict(list)
    for index, problem in enumerate(problems):
        points, p = problem.numerator.shape
        shapes[_padded(points), p, problem.guard.shape].append(index)
    answers: dict[int, Floats] = {}
    for (length, p, (states, q)), indices in shapes.items():
        count = max(1, _STACK_SIZE // (max(length, states) * (p + q)))
        for first in range(0, len(indices), count):
            chosen = indices[first : first + count]
            reached = _best(_stack([problems[i] for i in chosen], length), objective)
            answers.update(zip(chosen, reached, strict=True))
    return [answers[index] for index in range(len(problems))]


def _padded(points: int) -> int:
    """A usual series has under 48 points, and the fewer the lengths, the fewer the stacks."""
    step = max(48, 1 << max(points.bit_length() - 3, 0))
    return -(-points // step) * step


def _stack(problems: Sequence[Problem], length: int) -> Problem:
    """Pad with rows of zeros, whose residual and derivatives are zero whatever the constants."""
    *along_points, guards, starts = zip(*problems, strict=True)
    real = np.arange(length) < np.array([len(problem.target) for problem in problems])[:, None]
    padded = [np.zeros((*real.shape, *parts[0].shape[1:])) for parts in along_points]
    for array, parts in zip(padded, along_points, strict=True):
        array[real] = np.concatenate(parts)
    return Problem._make([*padded, np.array(guards), np.array(starts)])


def _best(stack: Problem, objective: Objective) -> Floats:
    owners = np.arange(len(stack.start))
    if objective == "log":
        return _descend(stack, owners, objective)[1]
    twice = Problem._make(part.repeat(2, axis=0) for part in stack)
    twice.start[1::2] = _through_low_points(stack)
    values, reached = _descend(twice, owners.repeat(2), objective)
    return np.asarray(reached[2 * owners + (values[1::2] < values[::2])])


def _through_low_points(stack: Problem) -> Floats:
    """A second start for the AARD, whose local minima lie below the log fit.

    Calculating too little costs at most 100 % while too much has no limit, so the least AARD can
    give up on high points altogether.
    """
    p, (fitted, divisor) = stack.numerator.shape[2], _quotient(stack, stack.start)
    weight = np.where(fitted > stack.target, 1, _HIGH_POINT_WEIGHT**2) / divisor
    matrix = stack.numerator.mT @ (stack.numerator * (weight / divisor)[..., None])
    a = _solve(matrix, _times(stack.numerator.mT, weight * stack.target))
    return np.hstack([a, stack.start[:, p:]])


def _descend(stack: Problem, owners: Indices, objective: Objective) -> tuple[Floats, Floats]:
    """The objective's value and the coordinates reached. Neighbours may share an owner."""
    count = len(owners)
    values, reached, rows = np.empty(count), np.empty_like(stack.start), np.arange(count)
    state = _evaluate(stack, stack.start.copy(), objective)
    signs, active = np.zeros_like(state.error), np.ones(count, bool)
    floor, stride = np.full((count, 1), _FIRST_FLOOR), np.ones((count, 1))
    for round_ in range(1, _MOST_ROUNDS + 1):
        loss = _loss(state.error, floor, objective)
        slope, curvature = state.error, np.ones((1, 1))
        if objective == "aard":
            smooth_signs = state.error / loss
            give = (1 - signs * smooth_signs) / loss  # how a sign follows its error
            growth = (1 + state.error) * (1 - stack.saturation * (1 + state.error))
            slope = growth * smooth_signs
            # Of the exponential's curvature, only the part that keeps the step downhill is used.
            curvature = growth * (give * growth + np.maximum(signs, 0))
        step, promise = _newton_step(stack, state, slope, curvature, floor)
        step = _clear_of_poles(stack, state, step * stride)
        trial = _evaluate(stack, state.coordinates + step, objective)
        if objective == "aard" and round_ > _CAUTIOUS_ROUNDS:
            # A sign goes at most nine tenths of the way to ±1.
            wanted, kept = smooth_signs + give * (trial.error - state.error), 0.1 * signs
            signs = np.minimum(np.maximum(wanted, kept - 0.9), kept + 0.9)

        rise = (_loss(trial.error, floor, objective) - loss).sum(axis=1, keepdims=True)
        relief = np.log(trial.slack / state.slack).sum(axis=1, keepdims=True)
        better = rise < _BARRIER * floor * relief
        [worse] = np.nonzero(~better[:, 0])
        for old, new in zip(state, trial, strict=True):
            new[worse] = old[worse]
        state, stride = trial, np.where(better, np.minimum(2 * stride, 1), stride / 3)

        settled = (promise < _SETTLED[objective] * floor) | (stride < 1e-6)
        done = (settled & (floor == _LAST_FLOOR))[:, 0] | (round_ == _MOST_ROUNDS)
        floor = np.where(settled, np.maximum(floor * _FLOOR_DROP, _LAST_FLOOR), floor)
        # Two descents that have met need not both go on.
        apart = np.abs(state.coordinates[1:] - state.coordinates[:-1]).sum(axis=1)
        done[1:] |= (owners[1:] == owners[:-1]) & active[:-1] & (apart < floor[1:, 0])
        if (ended := np.flatnonzero(done & active)).size:
            values[rows[ended]] = _loss(state.error[ended], 0.0, objective).sum(axis=1)
            reached[rows[ended]], active[ended] = state.coordinates[ended], False
            if not (left := np.flatnonzero(active)).size:
                break
            if len(left) < 0.8 * len(rows):
                stack = Problem._make(part[left] for part in stack)
                state = _Iterate._make(part[left] for part in state)
                rows, owners, active = rows[left], owners[left], active[left]
                signs, floor, stride = signs[left], floor[left], stride[left]
    return values, reached


def _times(matrix: Floats, vector: Floats) -> Floats:
    return np.asarray((matrix @ vector[..., None])[..., 0])


def _solve(matrix: Floats, vector: Floats) -> Floats:
    # A trace of damping keeps the system solvable where the data leave a direction open.
    diagonal = np.einsum("kii->ki", matrix)
    diagonal += 1e-13 * np.einsum("ki->k", diagonal)[:, None] + 1e-30
    return np.asarray(np.linalg.solve(matrix, vector[..., None])[..., 0])


def _quotient(stack: Problem, coordinates: Floats) -> tuple[Floats, Floats | float]:
    """U·a / (1 + V·b), and its denominator."""
    p = stack.numerator.shape[2]
    if not stack.guard.size:
        return _times(stack.numerator, coordinates), 1.0
    divisor = 1 + _times(stack.denominator, coordinates[:, p:])
    return _times(stack.numerator, coordinates[:, :p]) / divisor, divisor


def _evaluate(stack: Problem, coordinates: Floats, objective: Objective) -> _Iterate:
    error = _quotient(stack, coordinates)[0] - stack.target
    if objective == "aard":
        error = relative_error(error, stack.saturation)
    b = coordinates[:, stack.numerator.shape[2] :]
    return _Iterate(coordinates, error, (1 - LEAST_DIVISOR) + _times(stack.guard, b))


def _loss(error: Floats, floor: Floats | float, objective: Objective) -> Floats:
    return np.sqrt(error * error + floor * floor) if objective == "aard" else error * error / 2


def _newton_step(
    stack: Problem, state: _Iterate, slope: Floats, curvature: Floats, floor: Floats
) -> tuple[Floats, Floats]:
    """The step and the gain that it promises, from the loss's derivatives by each residual."""
    jacobian, p = stack.numerator, stack.numerator.shape[2]
    if stack.guard.size:
        fitted, divisor = _quotient(stack, state.coordinates)
        jacobian = np.concatenate([jacobian, -fitted[..., None] * stack.denominator], axis=2)
        slope, curvature = slope / divisor, curvature / divisor**2
    gradient = _times(jacobian.mT, slope)
    hessian = np.multiply(jacobian.mT, curvature[:, None], order="C") @ jacobian
    if stack.guard.size:
        push = np.divide(stack.guard.mT, state.slack[:, None], order="C")
        gradient[:, p:] -= _BARRIER * floor * push.sum(axis=2)
        hessian[:, p:, p:] += (
            _BARRIER * floor[..., None] * ((push / state.slack[:, None]) @ stack.guard)
        )
    step = -_solve(hessian, gradient)
    return step, -np.einsum("ki,ki->k", step, gradient)[:, None]


def _clear_of_poles(stack: Problem, state: _Iterate, step: Floats) -> Floats:
    """At most nine tenths of the way to where the denominator would fall too low."""
    if not stack.guard.size:
        return step
    fall = -_times(stack.guard, step[:, stack.numerator.shape[2] :])
    return np.asarray(step * 0.9 / np.max(fall / state.slack, axis=1, keepdims=True, initial=0.9))
