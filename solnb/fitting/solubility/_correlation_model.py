"""Correlations as models: many are fitted at once, deterministically and with no starting guess."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solnb._errors import FitError
from solnb._typing import Floats
from solnb.datasets._schema import Series
from solnb.fitting.core._descent import Objective, Problem, descend
from solnb.fitting.solubility._correlation import DesignMatrix, FittedCorrelation
from solnb.fitting.solubility._fitted import Outcome
from solnb.fitting.solubility._model import SolubilityModel
from solnb.fitting.solubility._sample import Settings
from solnb.models._correlation import Correlation, Design


@dataclass(frozen=True, repr=False)
class CorrelationModel(SolubilityModel):
    correlation: Correlation
    in_co2: bool | None = None
    """Whether it is a default for CO2 or for a liquid; None for neither."""
    record_type, cost = "correlation", 1

    def __post_init__(self) -> None:
        own = self.correlation
        vars(self).update(name=own.name, source=own.source, equation=own.equation)

    def __repr__(self) -> str:
        return repr(self.correlation)

    def applies_to(self, system: Series) -> bool:
        return system.in_co2 == self.in_co2

    def constants(self, series: Series) -> tuple[str, ...]:
        return self.correlation.constants

    @classmethod
    def solve(cls, tasks: Sequence[tuple[Any, Series]], settings: Settings) -> list[Outcome]:
        numbered = {i: (model.correlation, series) for i, (model, series) in enumerate(tasks)}
        outcomes = _solve(numbered, settings.objective, settings.molar_mass)
        return [outcomes[i] for i in numbered]

    def rebuild(
        self, record: Mapping[str, Any], fit: Mapping[str, Any], series: Series
    ) -> FittedCorrelation:
        """The constants define the curve. The solver's own coordinates depend on the machine's
        SVD, and serve only where they give the very same constants, to spare a rounding."""
        own = Correlation(
            fit["model"], fit["formula"], source=fit["source"], equation=record["number"]
        )
        matrix = DesignMatrix(own, series, record["molar_mass"])
        constants = np.array([fit["parameters"][name] for name in own.constants], float)
        if len(record["last_digits"]) == matrix.rank:
            exact = FittedCorrelation(matrix, np.array(record["last_digits"], float))
            if np.array_equal(exact.constants, constants):
                return exact
        _, numerator, denominator = matrix.design
        above, below = np.split(constants, [numerator.shape[1]])
        divisor = denominator @ np.r_[1, below]
        top = matrix.top.vectors.T @ (numerator @ above) / divisor.mean()
        bottom = np.linalg.lstsq(denominator @ matrix.directions, divisor / divisor.mean() - 1)[0]
        return FittedCorrelation(matrix, np.r_[top, bottom])


def _solve(
    tasks: Mapping[int, tuple[Correlation, Series]], objective: Objective, molar_mass: float | None
) -> dict[int, Outcome]:
    outcomes: dict[int, Outcome] = {}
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
        fitted = FittedCorrelation(matrix, problems[index].start)
        if index in least_aard:
            fitted = FittedCorrelation(matrix, least_aard[index], fitted)
        outcomes[index] = _checked(fitted)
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


def _checked(fitted: FittedCorrelation) -> FittedCorrelation | str:
    if not np.isfinite(fitted.constants).all():
        return "the search found no finite constants"
    if not fitted.lowest_divisor > 0:
        return "the best fit has a pole inside the data's range"
    return fitted
