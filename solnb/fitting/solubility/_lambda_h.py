"""The λh equation as a model to fit."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from solnb._errors import FitError
from solnb._typing import Floats
from solnb.datasets._series import Series, States
from solnb.fitting.core._record import restored_compound, stored_compound
from solnb.fitting.solubility._fitted import Description
from solnb.fitting.solubility._nonlinear import BoundNonlinear, Linearised, NonlinearModel
from solnb.fitting.solubility._sample import require_liquid
from solnb.models._liquid_correlations import lambda_h
from solnb.substances._compound import Compound

_PRODUCTS = np.linspace(-10_000, 20_000, 3001)  # K; λh is about the dissolution enthalpy over R
_STEP = 1e-5


class LambdaH(NonlinearModel):
    name = record_type = "lambda-h"
    source = "Buchowski, Ksiazczak and Pietrzyk (1980)"

    def applies_to(self, system: Series) -> bool:
        return not (system.medium.fluid or system.spans_compositions)

    def require(self, series: Series) -> None:
        super().require(series)
        require_liquid(series)

    def constants(self, series: Series) -> tuple[str, ...]:
        return _BoundLambdaH.names

    def bind(self, series: Series, compound: Callable[[str], Compound]) -> BoundNonlinear:
        return _BoundLambdaH(series, compound(series.solute))

    def rebind(self, record: Mapping[str, Any], series: Series) -> BoundNonlinear:
        return _BoundLambdaH(series, restored_compound(record["solute"]))


class _BoundLambdaH(BoundNonlinear):
    names = "lambda", "h"

    def __init__(self, series: Series, solute: Compound) -> None:
        self.series, self.solute, self.melting = series, solute, solute["melting_temperature"]
        if series.temperature.max() >= self.melting:
            raise FitError(f"the data reach above the melting point, {self.melting:g} K")

    def start(self) -> Floats:
        """For a given product λh, 1/x - 1 is proportional to h, so a scan of that product does."""
        t, x = self.series.temperature, self.series.solubility
        ln_h = np.log(1 / x - 1) - np.log(lambda_h(t, self.melting, _PRODUCTS[:, None], np.ones(1)))
        best = np.argmin(ln_h.std(axis=1))
        h = np.exp(ln_h[best].mean())
        return np.array([_PRODUCTS[best] / h, h])

    def evaluate(self, constants: Floats, states: States) -> Linearised:
        # Central differences; λ may be zero, so its step is sized by 1000 K / h.
        steps = _STEP * np.abs([1000 / constants[1], constants[1]])
        trials = constants + np.vstack([np.zeros(2), np.diag(steps), -np.diag(steps)])
        with np.errstate(all="ignore"):
            ratio = lambda_h(states.temperature, self.melting, trials[:, :1], trials[:, 1:])
            ln_x = -np.log1p(np.where((ratio > 0) & (ratio < np.inf), ratio, np.nan))
        failure = np.full(len(states.temperature), "", dtype=object)
        failure[np.isnan(ln_x).any(axis=0)] = "the equation has no mole fraction between 0 and 1"
        failure[states.temperature >= self.melting] = "the solute is above its melting point"
        return Linearised(ln_x[0], (ln_x[1:3] - ln_x[3:]).T / (2 * steps), failure)

    def cautions(self, temperature: Floats) -> Iterator[str]:
        return self.solute._melting_cautions("melting_temperature")

    def describe(self) -> Description:
        return Description(
            "ln(1 + lambda*(1 - x)/x) = lambda*h*(1/T - 1/Tm)",
            "T and h in K",
            LambdaH.source,
            {"Tm": self.solute._describe("melting_temperature")},
        )

    def record(self) -> dict[str, Any]:
        return {"solute": stored_compound(self.solute)}
