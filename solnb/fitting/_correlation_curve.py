"""A correlation fitted to one series."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from solnb._errors import FitError
from solnb._typing import Floats
from solnb.datasets._schema import Series, States
from solnb.fitting._basis import Basis
from solnb.fitting._curve import UNDETERMINED, Curve, Description, Estimate, require_points
from solnb.fitting._descent import LEAST_DIVISOR, relative_error
from solnb.fitting._sample import SAME_TEMPERATURE, require_one_pressure
from solnb.models._correlation import UNITS, Correlation, Design


class Frame:
    """A correlation's terms at a series' points, in orthonormal coordinates (a, b).

    There the model is U·a / (1 + V·b). The columns of V sum to zero, which fixes the mean of the
    denominator at 1 and keeps b of order one whatever the constants themselves come to.
    """

    def __init__(
        self,
        model: Correlation,
        series: Series,
        molar_mass: float | None = None,
        design: Design | None = None,
    ) -> None:
        """`design` saves evaluating the terms at the points, if the caller has them."""
        y = series.solubility
        if not series.in_co2:
            if not model._in_temperature_alone:
                raise FitError(f"it is for CO2, and the solvent is {series.solvent}")
            require_one_pressure(series)
        require_points(series, len(model.constants))
        self.model, self.series, self.molar_mass = model, series, molar_mass
        self.design = design or self.design_at(series.temperature, series.pressure, series.density)
        offset, numerator, denominator = self.design
        if not math.isfinite(offset.sum() + numerator.sum() + denominator.sum()):
            raise FitError("the formula has no finite value at some of the points")
        self.saturation = y if model._in_concentration else np.zeros(len(y))
        self.target = np.log(y / (1 - y) if model._in_concentration else y) - offset
        self.top = Basis.of(numerator)
        if not self.top.rank:
            raise FitError("every term of the formula is zero at these points")
        self.directions = np.empty((1, 0))
        if denominator.shape[1] > 1:
            centred = np.linalg.svd(self.bottom.vectors.sum(axis=0, keepdims=True))[2][1:].T
            self.directions = self.bottom.to_constants @ centred
        self.rank = self.top.rank + self.directions.shape[1]

    @cached_property
    def bottom(self) -> Basis:
        return Basis.of(self.design.denominator)

    def design_at(self, temperature: Floats, pressure: Floats, density: Floats) -> Design:
        return self.model._design(temperature, pressure, density, self.molar_mass)

    def guard(self, temperatures: int, others: int) -> Floats:
        """V on a grid that spans the data's range of each quantity in the denominator."""
        counts = {"temperature": temperatures, "pressure": others, "density": others}
        axes = [
            np.linspace(values.min(), values.max(), count if name in self.model._divides_by else 1)
            for (name, count), values in zip(counts.items(), self.series.states, strict=False)
        ]
        design = self.design_at(*(axis.ravel() for axis in np.meshgrid(*axes)))
        return np.asarray(design.denominator @ self.directions)


class CorrelationCurve(Curve):
    """A frame and the coordinates fitted in it. The response is the formula's left side."""

    def __init__(self, frame: Frame, coordinates: Floats, log_fit: Curve | None = None) -> None:
        self.frame, self.coordinates, self.log_fit = frame, coordinates, log_fit
        self.series, self.names, self.rank = frame.series, frame.model.constants, frame.rank
        self.uses_density = not frame.model._in_temperature_alone

    @cached_property
    def constants(self) -> Floats:
        frame = self.frame
        above = frame.top.to_constants @ self.coordinates[: frame.top.rank]
        if not self._is_rational:
            return above
        below = frame.directions @ self.coordinates[frame.top.rank :]
        return np.asarray(np.concatenate([above, below[1:]]) / (1 + below[0]))

    @cached_property
    def residuals(self) -> Floats:
        frame = self.frame
        if self._is_rational:
            return self._terms(frame.design)[0] - frame.target
        return frame.top.vectors @ self.coordinates - frame.target

    def _terms(self, design: Design) -> tuple[Floats, Floats, Floats]:
        """The quotient, its denominator, and its derivative by each coordinate."""
        frame = self.frame
        u, v = design.numerator @ frame.top.to_constants, design.denominator @ frame.directions
        divisor = 1 + v @ self.coordinates[frame.top.rank :]
        quotient = u @ self.coordinates[: frame.top.rank] / divisor
        return quotient, divisor, np.hstack([u, -quotient[:, None] * v]) / divisor[:, None]

    @cached_property
    def tangent(self) -> Basis:
        return Basis.of(self._terms(self.frame.design)[2])

    @cached_property
    def errors(self) -> Floats:
        return relative_error(self.residuals, self.frame.saturation)

    def solubility(self, response: Floats) -> Floats:
        if self.frame.model._in_concentration:
            return 1 / (1 + super().solubility(-response))
        return super().solubility(response)

    @property
    def _is_rational(self) -> bool:
        return bool(self.frame.design.denominator.shape[1] > 1)

    def standard_errors(self) -> Floats:
        return np.full(len(self.names), np.nan) if self._is_rational else super().standard_errors()

    def _basis_of_constants(self) -> Basis:
        return self.frame.top

    @cached_property
    def lowest_divisor(self) -> float:
        """The denominator's least value in the data's range, on a finer grid than the descent's."""
        frame = self.frame
        if not frame.directions.size:
            return 1.0
        return float(1 + np.min(frame.guard(129, 5) @ self.coordinates[frame.top.rank :]))

    def estimate(self, states: States) -> Estimate:
        frame, (temperature, pressure, density, _) = self.frame, states
        if frame.rank < len(frame.model.constants):
            temperature = _snapped(temperature, np.unique(frame.series.temperature))
        design = frame.design_at(temperature, pressure, density)
        with np.errstate(all="ignore"):
            quotient, divisor, jacobian = self._terms(design)
            response, leverage = design.offset + quotient, self.tangent.leverage(jacobian)
            known = frame.top.determines(design.numerator)
            if self._is_rational:
                known &= frame.bottom.determines(design.denominator)
        failure = np.full(len(response), "", dtype=object)
        failure[divisor <= 0] = "the state lies beyond a pole of the model"
        failure[~known] = UNDETERMINED
        failure[~np.isfinite(response)] = "the formula has no finite value at this state"
        return Estimate(response, leverage, failure)

    def describe(self) -> Description:
        model = self.frame.model
        return Description(
            model.formula, UNITS if self.uses_density else "T in K", model.source, {}
        )

    def notes(self) -> Iterator[str]:
        model = self.frame.model
        if self._is_rational:
            yield "A rational fit has no standard errors, and its intervals are approximate."
        if self.lowest_divisor < 1.5 * LEAST_DIVISOR:
            yield "The fit stops just short of a pole in the data's range; look at its curves."
        if model._in_concentration and self.frame.molar_mass is None:
            yield (
                f"With no molar mass, {model._intercept} absorbs it: add ln(M / 44.0098 g/mol) to "
                f"{model._intercept}, or pass molar_mass=. Calculated solubilities do not change."
                if model._intercept
                else "With no molar mass, c stands for rho y / (1 - y). Pass molar_mass=."
            )


def _snapped(temperature: Floats, measured: Floats) -> Floats:
    nearest = measured[np.searchsorted((measured[1:] + measured[:-1]) / 2, temperature)]
    return np.where(np.abs(temperature - nearest) <= SAME_TEMPERATURE, nearest, temperature)
