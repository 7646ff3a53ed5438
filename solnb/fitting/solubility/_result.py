"""The result of a fit to solubilities."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from solnb._errors import FitError, InputError
from solnb._typing import Floats
from solnb.datasets._grid import Arrays, Grid, Output, warn_caller
from solnb.datasets._schema import States, attrs_of, described, isotherms
from solnb.fitting.core._descent import OBJECTIVES
from solnb.fitting.core._fit import Fit
from solnb.fitting.solubility._fitted import UNDETERMINED, FittedModel
from solnb.fitting.solubility._sample import SAME_TEMPERATURE, DensitySource
from solnb.substances import _co2


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SolubilityFit(Fit):
    """A model fitted to the solubility of one solute.

    Attributes:
        aard: Average absolute relative deviation in mole fraction, in per cent.
        aicc: Corrected Akaike criterion, or None with too few points to define it.
        density_source: The density that the constants belong to, "reference" or "given".
        inputs: The constants that were not fitted, each with its source.
        points: The data, with the `calculated` solubility, `residual` and `suspect` flag.
    """

    solute: str
    density_source: DensitySource
    aard: float
    aicc: float | None
    inputs: dict[str, str]
    _curve: FittedModel
    _density_caveat: str

    @property
    def suspects(self) -> xr.Dataset:
        """The points that lie too far from the model for the scatter of the others."""
        return self.points.isel(point=self.points["suspect"].values)

    def predict(
        self,
        temperature: Any,
        pressure: Any = None,
        *,
        density: Any = None,
        ph: Any = None,
        confidence: float = 0.95,
    ) -> xr.Dataset:
        """The `solubility`, with the interval `lower` to `upper` for one new measurement.

        Conditions are SI numbers, pint quantities or text such as "200 bar". Two plain arrays
        span a grid; DataArrays broadcast by name. `density` replaces the reference density, and
        is meant for a fit to given densities. A liquid needs no `pressure`; an acid's `ph` follows
        from the charge balance unless given.

        `extrapolated` marks a state outside the data's range of temperature, pressure or density.
        A state with no answer is NaN, with its cause in `failure`. If the data cannot determine
        the model at a state, as with one isotherm and another temperature, this raises FitError.
        """
        if density is None and self._density_caveat:
            warn_caller(self._density_caveat)
        grid = self._grid(temperature, pressure, density, ph)
        return self._estimate(grid, confidence, self._review)

    def _review(self, found: Arrays) -> Iterator[str]:
        """What to warn of in a prediction. Raises if the data leave some of it open."""
        yield from self._curve.cautions(found["temperature"])
        if (refused := np.asarray(found["failure"] == UNDETERMINED)).any():
            asked = np.broadcast_to(found["temperature"], refused.shape)[refused][0]
            measured = ", ".join(f"{t:g}" for t in self._isotherms)
            raise FitError(
                f"The data fix only {self.rank} of the {len(self.parameters)} constants of "
                f"{self.model}, which leaves it open at the state asked for at {asked:g} K. Keep "
                f"to the conditions measured ({measured} K), or fit a model with fewer constants."
            )

    @property
    def _isotherms(self) -> Floats:
        return isotherms(self._curve.series.temperature)[1]

    def _predict(self, temperature: Any, pressure: Any = None, ph: Any = None) -> xr.Dataset:
        """As `predict`, but it never warns, and flags an undetermined state like any failure."""
        return self._estimate(self._grid(temperature, pressure, None, ph), 0.95, lambda _: ())

    def _along_isotherms(self, count: int) -> tuple[Floats, Arrays]:
        """`count` pressures across each measured isotherm, a row for each, and the model there."""
        series = self._curve.series
        labels, levels = isotherms(series.temperature)
        own = [series.pressure[labels == k] for k in range(len(levels))]
        p = np.array([np.linspace(values.min(), values.max(), count) for values in own])
        t, absent = levels.repeat(count), np.full(p.size, np.nan)
        found = self._at(States(t, p.ravel(), absent, absent), 0.95) | {"temperature": t}
        return p, {name: values.reshape(p.shape) for name, values in found.items()}

    def _grid(self, temperature: Any, pressure: Any, density: Any, ph: Any) -> Grid:
        series = self._curve.series
        if pressure is None:
            if series.in_co2:
                raise InputError("A solubility in CO2 needs a pressure.")
            pressure = np.median(series.pressure)
        if ph is not None:
            self._curve.require_ph()
        if density is not None and not self._curve.uses_density:
            raise InputError(f"The model {self.model} takes no density.")
        return Grid(temperature=temperature, pressure=pressure, density=density, ph=ph)

    def _estimate(
        self, grid: Grid, confidence: float, review: Callable[[Arrays], Iterable[str]]
    ) -> xr.Dataset:
        if not 0 < confidence < 1:
            raise InputError(f"The confidence is a fraction such as 0.95, not {confidence!r}.")
        interval = f"end of the {100 * confidence:g} % prediction interval"
        outputs = {
            "solubility": Output(attrs_of("solubility")),
            "lower": Output(described(f"lower {interval}", "mol/mol")),
            "upper": Output(described(f"upper {interval}", "mol/mol")),
            "extrapolated": Output(described("outside the range of the data"), bool),
            "failure": Output(described("why the state has no solubility"), object),
        }
        if self._curve.uses_density:
            outputs["density"] = Output(attrs_of("density"))
        return grid.evaluate(
            lambda states: self._at(States(*(states[q] for q in States._fields)), confidence),
            outputs,
            cautions=review,
            attrs={"solute": self.solute, "model": self.model},
        )

    def _at(self, states: States, confidence: float) -> dict[str, Any]:
        curve, series, (t, p, rho, ph) = self._curve, self._curve.series, states
        causes = np.full(len(t), "", dtype=object)
        if curve.uses_density and np.isnan(rho[0]):
            rho, causes = _co2.density(t, p)
        response, leverage, failure = curve.estimate(States(t, p, rho, ph))
        half = curve.half_width(leverage, confidence)
        y, lower, upper = curve.solubility(np.array([response, response - half, response + half]))
        failure[(y >= 1) & (failure == "")] = "the model gives a mole fraction above 1"
        failure = np.where(causes == "", failure, causes)
        y, lower, upper = np.where(failure == "", np.minimum([y, lower, upper], 1), np.nan)
        return {
            "solubility": y,
            "lower": lower,
            "upper": upper,
            "extrapolated": _outside(t, series.temperature, SAME_TEMPERATURE)
            | _outside(p, series.pressure, 1.0)
            | _outside(rho, series.density, 0.01)
            | _outside(ph, series.ph, 0.0),
            "failure": failure,
            "density": rho,
        }

    def _subject(self) -> str:
        series = self._curve.series
        return self.solute if series.in_co2 else f"{series.solute} in {series.solvent}"

    def _details(self) -> dict[str, str]:
        given = self.density_source == "given"
        density = "as given in the data" if given else _co2.DENSITY_SOURCE
        return {
            **self.inputs,
            "objective": OBJECTIVES[self.objective] if self.parameters else "",
            "density": density if self._curve.uses_density else "",
            "AARD": f"{self.aard:.2f} %",
            "AICc": "too few points" if self.aicc is None else f"{self.aicc:.1f}",
        }


def _outside(values: Floats, measured: Floats, margin: float) -> Any:
    return (values < measured.min() - margin) | (values > measured.max() + margin)
