"""Correlations as models: many are fitted at once, deterministically and with no starting guess."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from solnb._errors import FitError
from solnb._typing import Floats
from solnb.datasets._series import Series
from solnb.fitting.core._descent import Objective, Problem, descend
from solnb.fitting.solubility._correlation import DesignMatrix, FittedCorrelation
from solnb.fitting.solubility._fitted import Outcome
from solnb.fitting.solubility._model import NEEDS_AMOUNT, SolubilityModel
from solnb.fitting.solubility._sample import Settings, require_liquid
from solnb.models._correlation import Correlation, Design


class CorrelationModel(SolubilityModel):
    record_type, cost = "correlation", 1

    def __init__(self, correlation: Correlation, *, default: bool = False) -> None:
        self.correlation, self.default = correlation, default
        self.name, self.source = correlation.name, correlation.source
        self.equation, self.across_compositions = (
            correlation.equation,
            correlation._uses_composition,
        )

    def __repr__(self) -> str:
        return repr(self.correlation)

    def for_series(self, series: Series) -> Correlation:
        return self.correlation

    def applies_to(self, system: Series) -> bool:
        medium = system.medium
        if not self.default or bool(medium.fluid) == self.correlation._suits_liquids:
            return False
        if medium.fluid:
            return bool(medium.basis) if self.across_compositions else medium.is_pure
        return self.across_compositions == system.spans_compositions

    def constants(self, series: Series) -> tuple[str, ...]:
        return self.for_series(series).constants

    def usable(self, series: Series) -> Series:
        if ends := self.correlation._undefined_at:
            return series.subset(~np.isin(series.fraction, ends))
        return series

    def require(self, series: Series) -> None:
        medium, liquids = series.medium, self.correlation._suits_liquids
        if not (liquids or medium.fluid):
            raise FitError(f"it is for CO2 or another compressed fluid, not for {series.solvent}")
        if not (liquids or medium.is_pure or self.across_compositions):
            mend = (
                'fit a cosolvent correlation such as "gonzalez"' if medium.basis else NEEDS_AMOUNT
            )
            raise FitError(f"it is for CO2 or another pure fluid; for {series.solvent}, {mend}")
        super().require(series)
        if liquids and not (series.in_co2 or (medium.fluid and self.across_compositions)):
            require_liquid(series)

    @classmethod
    def solve(cls, tasks: Sequence[tuple[Any, Series]], settings: Settings) -> list[Outcome]:
        outcomes: dict[int, Outcome] = {}
        accepted = {}
        for index, (model, series) in enumerate(tasks):
            try:
                model.require(series)
                accepted[index] = model.for_series(series), model.usable(series)
            except FitError as error:
                outcomes[index] = str(error)
        outcomes |= _solve(accepted, settings)
        return [outcomes[index] for index in range(len(tasks))]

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
        top = matrix.top.vectors.T @ (numerator @ above / matrix.sigma) / divisor.mean()
        bottom = np.linalg.lstsq(denominator @ matrix.directions, divisor / divisor.mean() - 1)[0]
        return FittedCorrelation(matrix, np.r_[top, bottom])


def _solve(
    tasks: Mapping[int, tuple[Correlation, Series]], settings: Settings
) -> dict[int, Outcome]:
    outcomes: dict[int, Outcome] = {}
    matrices: dict[int, DesignMatrix] = {}
    for index, design in _designs(tasks, settings).items():
        model, series = tasks[index]
        try:
            matrices[index] = DesignMatrix(
                model, series, settings.molar_masses.get(series.solute), design
            )
        except FitError as error:
            outcomes[index] = str(error)
    problems = {index: _problem(matrix) for index, matrix in matrices.items()}
    rational = {i: problem for i, problem in problems.items() if problem.guard.size}
    for i, reached in _descended(rational, "log").items():
        problems[i] = problems[i]._replace(start=reached)
    least_aard = _descended(problems, "aard") if settings.objective == "aard" else {}
    for index, matrix in matrices.items():
        fitted = FittedCorrelation(matrix, problems[index].start)
        if index in least_aard:
            fitted = FittedCorrelation(matrix, least_aard[index], fitted)
        outcomes[index] = _checked(fitted)
    return outcomes


def _designs(
    tasks: Mapping[int, tuple[Correlation, Series]], settings: Settings
) -> dict[int, Design]:
    """Each formula is evaluated once, at the points of all like series together."""
    alike: dict[tuple[Correlation, str, float | None], dict[int, Series]] = defaultdict(dict)
    for index, (model, series) in tasks.items():
        alike[model, series.medium.fluid, settings.molar_masses.get(series.solute)][index] = series
    designs = {}
    for (model, _fluid, molar_mass), own in alike.items():
        t, p, rho, _, w = map(np.concatenate, zip(*(s.states for s in own.values()), strict=True))
        fluid = next(iter(own.values())).medium.equation
        whole, start = model._design(t, p, rho, molar_mass, w, fluid), 0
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
    target = matrix.target / matrix.sigma
    start = np.concatenate([target @ u, np.zeros(v.shape[1])])
    return Problem(u, v, target, matrix.saturation, guard, start)


def _descended(problems: dict[int, Problem], objective: Objective) -> dict[int, Floats]:
    return dict(zip(problems, descend(list(problems.values()), objective), strict=True))


def _checked(fitted: FittedCorrelation) -> FittedCorrelation | str:
    if not np.isfinite(fitted.constants).all():
        return "the search found no finite constants"
    if not fitted.lowest_divisor > 0:
        return "the best fit has a pole inside the data's range"
    return fitted
