"""Fit many correlations at once, deterministically and with no starting guess."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from solnb._errors import FitError
from solnb._typing import Floats
from solnb.datasets._schema import Series
from solnb.fitting.core._descent import Objective, Problem, descend
from solnb.fitting.solubility._correlation import DesignMatrix, FittedCorrelation
from solnb.models._correlation import Correlation, Design


def solve_correlations(
    tasks: Mapping[int, tuple[Correlation, Series]], objective: Objective, molar_mass: float | None
) -> dict[int, FittedCorrelation | str]:
    """Each task's fit, or why there is none."""
    outcomes: dict[int, FittedCorrelation | str] = {}
    matrices: dict[int, DesignMatrix] = {}
    for index, design in _designs(tasks, molar_mass).items():
        try:
            matrices[index] = DesignMatrix(*tasks[index], molar_mass, design)
        except FitError as error:
            outcomes[index] = str(error)
    problems = {index: _problem(matrix) for index, matrix in matrices.items()}
    rational = {i: problem for i, problem in problems.items() if problem.guard.size}
    for i, reached in _descended(rational, "log").items():
        problems[i] = problems[i]._replace(start=reached)
    least_aard = _descended(problems, "aard") if objective == "aard" else {}
    for index, matrix in matrices.items():
        curve = FittedCorrelation(matrix, problems[index].start)
        if index in least_aard:
            curve = FittedCorrelation(matrix, least_aard[index], curve)
        outcomes[index] = _checked(curve)
    return outcomes


def _designs(
    tasks: Mapping[int, tuple[Correlation, Series]], molar_mass: float | None
) -> dict[int, Design]:
    """Each formula is evaluated once, at the points of all its series together."""
    by_model: dict[Correlation, dict[int, Series]] = defaultdict(dict)
    for index, (model, series) in tasks.items():
        by_model[model][index] = series
    designs = {}
    for model, own in by_model.items():
        t, p, rho, _ = map(np.concatenate, zip(*(s.states for s in own.values()), strict=True))
        whole, start = model._design(t, p, rho, molar_mass), 0
        for index, series in own.items():
            rows = slice(start, start := start + len(series.solubility))
            designs[index] = Design(
                whole.offset[rows], whole.numerator[rows], whole.denominator[rows]
            )
    return designs


def _problem(matrix: DesignMatrix) -> Problem:
    """It starts at least squares with a denominator of 1: the log fit of a linear correlation."""
    u, v = matrix.top.vectors, matrix.design.denominator @ matrix.directions
    guard = matrix.guard(33, 3) if v.size else v[:0]
    start = np.concatenate([matrix.target @ u, np.zeros(v.shape[1])])
    return Problem(u, v, matrix.target, matrix.saturation, guard, start)


def _descended(problems: dict[int, Problem], objective: Objective) -> dict[int, Floats]:
    return dict(zip(problems, descend(list(problems.values()), objective), strict=True))


def _checked(curve: FittedCorrelation) -> FittedCorrelation | str:
    if not np.isfinite(curve.constants).all():
        return "the search found no finite constants"
    if not curve.lowest_divisor > 0:
        return "the best fit has a pole inside the data's range"
    return curve
