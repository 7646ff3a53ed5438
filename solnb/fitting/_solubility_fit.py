"""The result of a fit to solubilities."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from solnb._errors import FitError, InputError, SolnbWarning
from solnb._typing import Floats
from solnb.datasets._schema import attrs_of, described, isotherms
from solnb.datasets._units import conditions
from solnb.fitting._curve import UNDETERMINED, Curve
from solnb.fitting._result import Fit
from solnb.fitting._sample import SAME_TEMPERATURE, DensitySource
from solnb.fitting._solve import OBJECTIVES
from solnb.substances import _co2


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class SolubilityFit(Fit):
    """A model fitted to the solubility of one solute.

    Attributes:
        aard: Average absolute relative deviation in mole fraction, in per cent.
        aicc: Corrected Akaike criterion, or None with too few points to define it.
        density_source: The density that the constants belong to, "reference" or "given".
        points: The data, with the `calculated` solubility, `residual` and `suspect` flag.
    """

    solute: str
    density_source: DensitySource
    aard: float
    aicc: float | None
    _curve: Curve
    _density_caveat: str

    @property
    def suspects(self) -> xr.Dataset:
        """The points that lie too far from the model for the scatter of the others."""
        return self.points.isel(point=self.points["suspect"].values)

    def predict(
        self, temperature: Any, pressure: Any, *, density: Any = None, confidence: float = 0.95
    ) -> xr.Dataset:
        """The `solubility`, with the interval `lower` to `upper` for one new measurement.

        Conditions are SI numbers, pint quantities or text such as "200 bar". Two plain arrays
        span a grid; DataArrays broadcast by name. `density` replaces the reference density, and
        is meant for a fit to given densities.

        `extrapolated` marks a state outside the data's range of temperature, pressure or density.
        A state with no answer is NaN, with its cause in `failure`. If the data cannot determine
        the model at a state, as with one isotherm and another temperature, this raises FitError.
        """
        if density is None and self._density_caveat:
            warnings.warn(self._density_caveat, SolnbWarning, stacklevel=2)
        result = self._predict(temperature, pressure, density, confidence)
        refused = result["failure"].values == UNDETERMINED
        if refused.any():
            state = result["temperature"].broadcast_like(result["failure"])
            asked = state.transpose(*result["failure"].dims).values[refused].flat[0]
            measured = ", ".join(f"{t:g}" for t in self._isotherms)
            raise FitError(
                f"The data fix only {self.rank} of the {len(self.parameters)} constants of "
                f"{self.model}, which leaves it open at the state asked for at {asked:g} K. Keep "
                f"to the conditions measured ({measured} K), or fit a model with fewer constants."
            )
        return result

    @property
    def _isotherms(self) -> Floats:
        return isotherms(self.points["temperature"].values)[1]

    def _predict(
        self, temperature: Any, pressure: Any, density: Any = None, confidence: float = 0.95
    ) -> xr.Dataset:
        """As `predict`, with an undetermined state flagged like any other failure."""
        if not 0 < confidence < 1:
            raise InputError(f"The confidence is a fraction such as 0.95, not {confidence!r}.")
        given = conditions(temperature=temperature, pressure=pressure)
        if density is not None:
            given = conditions(**given, density=density)
        grids = xr.broadcast(*given.values())
        t, p, *stated = (grid.values.ravel() for grid in grids)
        rho, causes = (stated[0], np.full(len(t), "", object)) if stated else _co2.density(t, p)

        curve = self._curve
        response, leverage, failure = curve.estimate(t, p, rho)
        half = curve.half_width(leverage, confidence)
        y = curve.solubility(response)
        failure[(y >= 1) & (failure == "")] = "the model gives a mole fraction above 1"
        failure = np.where(causes == "", failure, causes)
        lower, upper = curve.solubility(response - half), curve.solubility(response + half)
        y, lower, upper = (
            np.where(failure == "", np.minimum(v, 1), np.nan) for v in (y, lower, upper)
        )

        series = curve.frame.series
        outside = (
            _outside(t, series.temperature, SAME_TEMPERATURE)
            | _outside(p, series.pressure, 1.0)
            | _outside(rho, series.density, 0.01)
        )
        interval = f"end of the {100 * confidence:g} % prediction interval"
        variables = {
            "solubility": (y, attrs_of("solubility")),
            "lower": (lower, described(f"lower {interval}", "mol/mol")),
            "upper": (upper, described(f"upper {interval}", "mol/mol")),
            "density": (rho, attrs_of("density")),
            "extrapolated": (outside, described("outside the range of the data")),
            "failure": (failure, described("why the state has no solubility")),
        }
        like = grids[0]
        states = {
            q: (given[q].dims, given[q].values, attrs_of(q)) for q in ("temperature", "pressure")
        }
        return xr.Dataset(
            {name: (like.dims, v.reshape(like.shape), a) for name, (v, a) in variables.items()},
            {**like.coords, **states},
            {"solute": self.solute, "model": self.model},
        )

    def _subject(self) -> str:
        return self.solute

    def _details(self) -> dict[str, str]:
        given = self.density_source == "given"
        return {
            "objective": OBJECTIVES[self.objective],
            "density": "as given in the data" if given else _co2.DENSITY_SOURCE,
            "AARD": f"{self.aard:.2f} %",
            "AICc": "too few points" if self.aicc is None else f"{self.aicc:.1f}",
        }


def _outside(values: Floats, measured: Floats, margin: float) -> Any:
    return (values < measured.min() - margin) | (values > measured.max() + margin)
