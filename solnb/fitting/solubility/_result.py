"""The result of a fit to solubilities."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import FitError, InputError
from solnb._typing import Floats
from solnb.datasets._grid import Arrays, Grid, Output, warn_caller
from solnb.datasets._schema import States, attrs_of, described, isotherms
from solnb.datasets._units import positive
from solnb.fitting.core._descent import OBJECTIVES
from solnb.fitting.core._fit import Fit
from solnb.fitting.core._record import Group
from solnb.fitting.solubility._fitted import UNDETERMINED, FittedModel
from solnb.fitting.solubility._sample import SAME_TEMPERATURE, DensitySource
from solnb.substances import _co2

KIND = "solubility fit"
_SPAN_WAGNER = "Span and Wagner, J. Phys. Chem. Ref. Data 25 (1996) 1509, through CoolProp"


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
    _fitted: FittedModel
    _density_caveat: str
    _record_type: str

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
        strict: bool = True,
    ) -> xr.Dataset:
        """The `solubility`, with the interval `lower` to `upper` for one new measurement.

        Conditions are SI numbers, pint quantities or text such as "200 bar". Two plain arrays
        span a grid; DataArrays broadcast by name. `density` replaces the reference density, and
        is meant for a fit to given densities. A liquid needs no `pressure`; an acid's `ph` follows
        from the charge balance unless given.

        `extrapolated` marks a state outside the data's range of temperature, pressure or density.
        A state with no answer is NaN, with its cause in `failure`. If the data cannot determine
        the model at a state, as with one isotherm and another temperature, this raises FitError.
        With `strict=False` that is a `failure` too, and warnings are left to `cautions`.
        """
        if strict and density is None and self._density_caveat:
            warn_caller(self._density_caveat)
        grid = self._grid(temperature, pressure, density, ph)
        return self._estimate(grid, confidence, self._review if strict else lambda _: ())

    def cautions(self, temperature: Any) -> list[str]:
        """What `predict` would warn of at these temperatures, in K or with a unit."""
        own = self._fitted.bound.cautions(np.atleast_1d(positive(temperature, "temperature")))
        return list(filter(None, [*own, self._density_caveat]))

    def _review(self, found: Arrays) -> Iterator[str]:
        """What to warn of in a prediction. Raises if the data leave some of it open."""
        yield from self._fitted.bound.cautions(found["temperature"])
        if (refused := np.asarray(found["failure"] == UNDETERMINED)).any():
            asked = np.broadcast_to(found["temperature"], refused.shape)[refused][0]
            measured = ", ".join(f"{t:g}" for t in isotherms(self.points["temperature"].values)[1])
            raise FitError(
                f"The data fix only {self.rank} of the {len(self.parameters)} constants of "
                f"{self.model}, which leaves it open at the state asked for at {asked:g} K. Keep "
                f"to the conditions measured ({measured} K), or fit a model with fewer constants."
            )

    def _grid(self, temperature: Any, pressure: Any, density: Any, ph: Any) -> Grid:
        series = self._fitted.bound.series
        if pressure is None:
            if series.in_co2:
                raise InputError("A solubility in CO2 needs a pressure.")
            pressure = np.median(series.pressure)
        if ph is not None:
            self._fitted.bound.require_ph()
        if density is not None and not self._fitted.bound.uses_density:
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
        if self._fitted.bound.uses_density:
            outputs["density"] = Output(attrs_of("density"))
        return grid.evaluate(
            lambda states: self._at(States(*(states[q] for q in States._fields)), confidence),
            outputs,
            cautions=review,
            attrs={"solute": self.solute, "model": self.model},
        )

    def _at(self, states: States, confidence: float) -> dict[str, Any]:
        fitted, series, (t, p, rho, ph) = self._fitted, self._fitted.bound.series, states
        causes = np.full(len(t), "", dtype=object)
        if fitted.bound.uses_density and np.isnan(rho[0]):
            rho, causes = _co2.density(t, p)
        response, leverage, failure = fitted.estimate(States(t, p, rho, ph))
        half = fitted.half_width(leverage, confidence)
        y, lower, upper = fitted.solubility(np.array([response, response - half, response + half]))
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

    @property
    def in_co2(self) -> bool:
        return self._fitted.bound.series.in_co2

    @property
    def subject(self) -> str:
        series = self._fitted.bound.series
        return self.solute if series.in_co2 else f"{series.solute} in {series.solvent}"

    @property
    def summary(self) -> dict[str, float]:
        return {"AARD (%)": self.aard, "suspect points": int(self.points["suspect"].sum())}

    @property
    def constants(self) -> pd.DataFrame:
        density = {key: text for key, text in self.details.items() if key == "density"}
        return super().constants.assign(**{"AARD (%)": self.aard}, **density)

    @property
    def chart_kinds(self) -> tuple[str, ...]:
        return "isotherms" if self.in_co2 else "temperature_curve", "residuals"

    @property
    def citations(self) -> dict[str, str]:
        reference = self._fitted.bound.uses_density and self.density_source == "reference"
        return super().citations | {"Density of CO₂": _SPAN_WAGNER * reference}

    def to_record(self) -> Group:
        series = self._fitted.bound.series
        record = {"label": self.solute, "solute": series.solute, "solvent": series.solvent}
        shown = {key: getattr(self, key) for key in ("density_source", "aard", "aicc", "inputs")}
        equation = {"type": self._record_type} | self._fitted.record()
        own = {"density_caveat": self._density_caveat, "equation": equation}
        return self._group(KIND, record | shown | own)

    def _own_details(self) -> dict[str, str]:
        given = self.density_source == "given"
        density = "as given in the data" if given else _co2.DENSITY_SOURCE
        return {
            **self.inputs,
            "objective": OBJECTIVES[self.objective] if self.parameters else "",
            "density": density if self._fitted.bound.uses_density else "",
            "AARD": f"{self.aard:.2f} %",
            "AICc": "too few points" if self.aicc is None else f"{self.aicc:.1f}",
        }


def _outside(values: Floats, measured: Floats, margin: float) -> Any:
    return (values < measured.min() - margin) | (values > measured.max() + margin)
