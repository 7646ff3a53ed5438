"""A correlation fitted to one series, on plain arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from solnb._errors import FitError
from solnb._typing import Flags, Floats, Texts
from solnb.datasets._schema import Series
from solnb.fitting._basis import Basis
from solnb.fitting._descent import relative_error
from solnb.fitting._sample import SAME_TEMPERATURE
from solnb.models._correlation import Correlation, Design

UNDETERMINED = "the data do not determine the model at this state"
_SUSPECT_LEVEL = 0.05  # the chance that a series with no outlier gets a point marked
_EXACT = 1e-9  # a scatter in ln y below this is rounding


class Frame:
    """A correlation's terms at a series' points, in orthonormal coordinates (a, b).

    There the model is U·a / (1 + V·b). The columns of V sum to zero, which fixes the mean of the
    denominator at 1 and keeps b of order one whatever the constants themselves come to.
    """

    def __init__(self, model: Correlation, series: Series, molar_mass: float | None = None) -> None:
        y = series.solubility
        if len(y) <= len(model.constants):
            raise FitError(f"too few points: {len(y)} for {len(model.constants)} constants")
        self.model, self.series, self.molar_mass = model, series, molar_mass
        self.design = self.design_at(series.temperature, series.pressure, series.density)
        if not all(np.isfinite(part).all() for part in self.design):
            raise FitError("the formula has no finite value at some of the points")
        self.saturation = y if model._in_concentration else np.zeros_like(y)
        self.target = np.log(y) - np.log1p(-self.saturation) - self.design.offset
        self.top, self.bottom = Basis.of(self.design.numerator), Basis.of(self.design.denominator)
        if not self.top.rank:
            raise FitError("every term of the formula is zero at these points")
        centred = np.linalg.svd(self.bottom.vectors.sum(axis=0, keepdims=True))[2][1:].T
        self.directions = self.bottom.to_constants @ centred
        self.rank = self.top.rank + self.bottom.rank - 1

    def design_at(self, temperature: Floats, pressure: Floats, density: Floats) -> Design:
        return self.model._design(temperature, pressure, density, self.molar_mass)

    def guard(self, temperatures: int, others: int) -> Floats:
        """V on a grid that spans the data's range of temperature, pressure and density."""
        series = self.series
        axes = [
            np.linspace(values.min(), values.max(), count)
            for values, count in [
                (series.temperature, temperatures),
                (series.pressure, others),
                (series.density, others),
            ]
        ]
        design = self.design_at(*(axis.ravel() for axis in np.meshgrid(*axes)))
        return np.asarray(design.denominator @ self.directions)


class Estimate(NamedTuple):
    """A curve at some states. Where `failure` is not empty, the numbers mean nothing."""

    response: Floats
    leverage: Floats
    failure: Texts


@dataclass(frozen=True)
class Curve:
    """A frame and the coordinates fitted in it."""

    frame: Frame
    coordinates: Floats

    def _terms(self, design: Design) -> tuple[Floats, Floats, Floats]:
        """The quotient, its denominator, and its derivative by each coordinate."""
        frame = self.frame
        u, v = design.numerator @ frame.top.to_constants, design.denominator @ frame.directions
        divisor = 1 + v @ self.coordinates[frame.top.rank :]
        quotient = u @ self.coordinates[: frame.top.rank] / divisor
        return quotient, divisor, np.hstack([u, -quotient[:, None] * v]) / divisor[:, None]

    @cached_property
    def _tangent(self) -> Basis:
        return Basis.of(self._terms(self.frame.design)[2])

    @cached_property
    def residuals(self) -> Floats:
        """Calculated less measured, in the logarithm on the formula's left side."""
        return np.asarray(self._terms(self.frame.design)[0] - self.frame.target)

    @cached_property
    def errors(self) -> Floats:
        """y_calculated / y_measured - 1."""
        return relative_error(self.residuals, self.frame.saturation)

    @property
    def aard(self) -> float:
        return float(100 * np.abs(self.errors).mean())

    @property
    def freedom(self) -> int:
        return len(self.residuals) - self.frame.rank

    @property
    def scatter(self) -> float:
        """The standard deviation of the residuals."""
        return float(np.sqrt(np.sum(self.residuals**2) / self.freedom))

    @property
    def aicc(self) -> float | None:
        """Corrected Akaike criterion for normal errors in ln y; None with too few points.

        The variance counts as one more constant (Burnham and Anderson, 2002).
        """
        n, k = len(self.errors), self.frame.rank + 1
        if n <= k + 1:
            return None
        in_ln_y = np.log(np.maximum(1 + self.errors, 1e-300))
        variance = max(float(np.mean(in_ln_y**2)), _EXACT**2)
        return float(n * np.log(variance) + 2 * k * n / (n - k - 1))

    @property
    def constants(self) -> Floats:
        """The formula's own constants, in the order of `Correlation.constants`."""
        frame = self.frame
        above = frame.top.to_constants @ self.coordinates[: frame.top.rank]
        below = frame.directions @ self.coordinates[frame.top.rank :]
        return np.asarray(np.concatenate([above, below[1:]]) / (1 + below[0]))

    def standard_errors(self) -> Floats:
        """Of a linear least-squares fit; NaN for a constant that the data do not fix."""
        top = self.frame.top
        each = np.eye(len(top.norms))
        return np.where(top.determines(each), self.scatter * np.sqrt(top.leverage(each)), np.nan)

    def suspects(self) -> Flags:
        """Points of a least-squares fit that fail Bonferroni's test of studentised residuals."""
        if self.freedom < 2 or self.scatter < _EXACT:
            return np.zeros(len(self.residuals), dtype=bool)
        # A point that fixes a constant alone has no residual, and so cannot be tested.
        room = np.maximum(1 - np.sum(self._tangent.vectors**2, axis=1), 1e-6)
        own = self.residuals**2 / room
        others = (np.sum(self.residuals**2) - own) / (self.freedom - 1)
        limit = special.stdtrit(self.freedom - 1, 1 - _SUSPECT_LEVEL / (2 * len(own)))
        return np.asarray(own > limit**2 * others)

    def estimate(self, temperature: Floats, pressure: Floats, density: Floats) -> Estimate:
        """The left side of the formula at flat arrays of states."""
        frame = self.frame
        if frame.rank < len(frame.model.constants):
            temperature = _snapped(temperature, np.unique(frame.series.temperature))
        design = frame.design_at(temperature, pressure, density)
        with np.errstate(all="ignore"):
            quotient, divisor, jacobian = self._terms(design)
            response, leverage = design.offset + quotient, self._tangent.leverage(jacobian)
            known = frame.top.determines(design.numerator)
            known &= frame.bottom.determines(design.denominator)
        failure = np.full(len(response), "", dtype=object)
        failure[divisor <= 0] = "the state lies beyond a pole of the model"
        failure[~known] = UNDETERMINED
        failure[~np.isfinite(response)] = "the formula has no finite value at this state"
        return Estimate(response, leverage, failure)

    def half_width(self, leverage: Floats, confidence: float) -> Floats:
        """Half the interval for the logarithm of one new measurement."""
        quantile = special.stdtrit(self.freedom, (1 + confidence) / 2)
        return np.asarray(quantile * self.scatter * np.sqrt(1 + leverage))

    def solubility(self, response: Floats) -> Floats:
        """The mole fraction for a value of the formula's left side. It can exceed 1."""
        if self.frame.model._in_concentration:
            return np.asarray(special.expit(response))
        return np.exp(np.minimum(response, 100))


def _snapped(temperature: Floats, measured: Floats) -> Floats:
    nearest = measured[np.searchsorted((measured[1:] + measured[:-1]) / 2, temperature)]
    return np.where(np.abs(temperature - nearest) <= SAME_TEMPERATURE, nearest, temperature)
