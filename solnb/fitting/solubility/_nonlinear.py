"""Fit a model that is not linear in its constants, by solving its linearisation again and again."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from solnb._errors import FitError
from solnb._typing import Floats, Texts
from solnb.datasets._schema import Series, States
from solnb.fitting.core._descent import Objective, Problem, descend
from solnb.fitting.core._svd import TruncatedSVD
from solnb.fitting.solubility._fitted import (
    UNDETERMINED,
    Description,
    Estimate,
    FittedModel,
    refuse_ph,
    require_points,
)

_ROUNDS = 60
_SETTLED = 1e-6  # the share of the objective that one more step may still promise


class Linearised(NamedTuple):
    """ln y and its derivative by each constant. NaN where `failure` gives a cause."""

    ln_y: Floats
    jacobian: Floats
    failure: Texts


class BoundModel(ABC):
    """A model bound to a series and to its compounds' constants."""

    series: Series
    names: tuple[str, ...]

    @abstractmethod
    def start(self) -> Floats:
        """Constants near the best, found from the data alone."""

    @abstractmethod
    def evaluate(self, constants: Floats, states: States) -> Linearised:
        """The model at these states."""

    @abstractmethod
    def describe(self) -> Description:
        """The model in words."""

    def cautions(self, temperature: Floats) -> Iterator[str]:
        yield from ()

    def require_ph(self) -> None:
        refuse_ph()


class FittedNonlinear(FittedModel):
    def __init__(
        self,
        bound: BoundModel,
        constants: Floats,
        at_points: Linearised,
        log_fit: FittedModel | None = None,
    ) -> None:
        self.bound, self.series, self.names, self.log_fit = (
            bound,
            bound.series,
            bound.names,
            log_fit,
        )
        self._constants, self._ln_y = constants, at_points.ln_y
        self._tangent = TruncatedSVD.of(at_points.jacobian)
        self.rank = self._tangent.rank

    @property
    def constants(self) -> Floats:
        return self._constants

    @property
    def residuals(self) -> Floats:
        return self._ln_y - np.log(self.series.solubility)

    @property
    def tangent(self) -> TruncatedSVD:
        return self._tangent

    def estimate(self, states: States) -> Estimate:
        ln_y, jacobian, failure = self.bound.evaluate(self.constants, states)
        failure[~self.tangent.determines(jacobian) & (failure == "")] = UNDETERMINED
        return Estimate(ln_y, self.tangent.leverage(jacobian), failure)

    def describe(self) -> Description:
        return self.bound.describe()

    def cautions(self, temperature: Floats) -> Iterator[str]:
        return self.bound.cautions(temperature)

    def require_ph(self) -> None:
        self.bound.require_ph()


def solve_form(bound: BoundModel, objective: Objective) -> FittedNonlinear:
    """The best fit, or FitError with the reason why there is none."""
    series = bound.series
    require_points(series, len(bound.names))

    def at_points(constants: Floats) -> Linearised:
        return bound.evaluate(constants, series.states)

    constants, found = minimise(at_points, bound.start(), series, "log")
    log_fit = FittedNonlinear(bound, constants, found)
    if objective == "log":
        return log_fit
    return FittedNonlinear(bound, *minimise(at_points, constants, series, "aard", found), log_fit)


def minimise(
    model: Callable[[Floats], Linearised],
    constants: Floats,
    series: Series,
    objective: Objective,
    here: Linearised | None = None,
) -> tuple[Floats, Linearised]:
    """Descend until the linearised model promises no more, halving any step that fails.

    `here` is the model at `constants`, if the caller has it.
    """
    measured, here = np.log(series.solubility), here or model(constants)
    if failed := np.flatnonzero(here.failure != "").tolist():
        t, p = series.temperature[failed[0]], series.pressure[failed[0]] / 1e6
        raise FitError(f"at {t:g} K and {p:g} MPa, {here.failure[failed[0]]}")
    for _ in range(_ROUNDS):
        residuals = here.ln_y - measured
        loss, step = _loss(residuals, objective), _step(here.jacobian, residuals, objective)
        if loss - _loss(residuals + here.jacobian @ step, objective) <= _SETTLED * loss + 1e-14:
            return constants, here
        for fraction in 0.5 ** np.arange(12):
            there = model(constants + fraction * step)
            if _loss(there.ln_y - measured, objective) < loss:
                constants, here = constants + fraction * step, there
                break
        else:
            if cause := next(filter(None, there.failure), ""):
                raise FitError(f"the best constants lie where {cause}")
            return constants, here  # no descent in the best direction: a minimum, to rounding
    raise FitError(f"the constants had not settled after {_ROUNDS} steps")


def _loss(residuals: Floats, objective: Objective) -> float:
    errors = residuals**2 if objective == "log" else np.abs(np.expm1(np.minimum(residuals, 100)))
    return float(errors.sum())


def _step(jacobian: Floats, residuals: Floats, objective: Objective) -> Floats:
    """The change of constants that is best for the linearised model."""
    basis, target = TruncatedSVD.of(jacobian), -residuals
    best = basis.vectors.T @ target
    if objective == "aard" and basis.rank:
        rows = basis.vectors, jacobian[:, :0], target, np.zeros_like(target)
        [best] = descend([Problem(*rows, guard=np.empty((0, 0)), start=0 * best)], "aard")
    return np.asarray(basis.to_constants @ best)
