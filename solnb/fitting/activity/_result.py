"""The result of a fit of activity constants."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from solnb.datasets._liquid_mixtures import components_of
from solnb.datasets._schema import described
from solnb.equilibria.flash._flash_point import flash_point
from solnb.equilibria.vapour_liquid._vle import bubble_point, dew_point
from solnb.fitting.activity._search import OBJECTIVES
from solnb.fitting.core._fit import Fit
from solnb.models._activity import ActivityModel
from solnb.models._antoine import Antoine
from solnb.substances._constant import Constant
from solnb.substances._matching import by_component


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ActivityFit(Fit):
    """Wilson or NRTL constants fitted to a binary mixture.

    Its predictions add `lower` and `upper`, the range over all `alternatives`. That band shows
    what the data leave open, and not the error of the model or of the pure components' data.

    Attributes:
        points: The measured mixtures, with the `calculated` temperature and `residual` in K.
        alternatives: Constants that fit about equally well, best first: each `minimum` that the
            searches found, then the edge of the 95 % confidence region.
        flash_points, vapour_pressures: The pure values that belong with the constants, in the
            form that the arguments of those names take.
    """

    alternatives: xr.Dataset
    flash_points: Mapping[str, Any]
    vapour_pressures: Mapping[str, Antoine]
    _models: tuple[ActivityModel, ...]
    _curve_sources: tuple[str, ...]

    @property
    def activity_model(self) -> ActivityModel:
        """The best constants, for the `model` argument of any calculation."""
        return self._models[0]

    @property
    def components(self) -> tuple[str, ...]:
        return components_of(self.points)

    @property
    def average_error(self) -> float:
        """The mean absolute error in temperature, in K."""
        return float(np.abs(self.residuals.values).mean())

    def predict(self, mixture: Mapping[str, Any], **options: Any) -> xr.Dataset:
        """What was measured: `flash_point` if the data hold any, and otherwise `bubble_point`."""
        flashed = (self.points["kind"] == "flash point").any()
        return (self.flash_point if flashed else self.bubble_point)(mixture, **options)

    def flash_point(
        self, mixture: Mapping[str, Any], *, flash_points: Any = None, **options: Any
    ) -> xr.Dataset:
        """As `solnb.flash_point`. `upper` is NaN if some alternative does not flash."""
        pure = {**self.flash_points, **by_component(flash_points, self.components, "flash_points")}
        return self._banded(partial(flash_point, mixture, flash_points=pure, **options))

    def bubble_point(self, liquid: Mapping[str, Any], **options: Any) -> xr.Dataset:
        """As `solnb.bubble_point`, with a band on the temperature or pressure that it finds."""
        return self._banded(partial(bubble_point, liquid, **options))

    def dew_point(self, vapour: Mapping[str, Any], **options: Any) -> xr.Dataset:
        """As `solnb.dew_point`, with a band on the temperature or pressure that it finds."""
        return self._banded(partial(dew_point, vapour, **options))

    def _banded(self, calculate: Callable[..., xr.Dataset]) -> xr.Dataset:
        results = (calculate(m, vapour_pressures=self.vapour_pressures) for m in self._models)
        best = next(results)
        name = next(n for n in ("flash_point", "temperature", "pressure") if n in best.data_vars)
        lower = upper = best[name].data
        for result in results:
            lower, upper = np.fmin(lower, result[name].data), np.maximum(upper, result[name].data)
        for end, value in (("lower", lower), ("upper", upper)):
            about = described(f"{end} end over constants that fit alike", best[name].attrs["units"])
            best[end] = best[name].dims, value, about
        return best

    def _subject(self) -> str:
        return "{} (1) + {} (2)".format(*self.components)

    def _details(self) -> dict[str, str]:
        details = {"objective": OBJECTIVES[self.objective]}
        for name, curve in zip(self.components, self._curve_sources, strict=True):
            details[name] = f"vapour pressure: {curve}"
            if isinstance(pure := self.flash_points.get(name), Constant):
                value = "" if np.isnan(pure.value) else f"{pure.value:.2f} K, "
                details[name] += f"; flash point: {value}{pure.source}"
        kinds, misses = self.points["kind"].values, np.abs(self.residuals.values)
        for kind in dict.fromkeys(kinds):
            details[f"{kind}s"] = f"{misses[kinds == kind].mean():.3f} K off on average"
        vapour = abs(self.points["calculated_vapour"] - self.points["vapour"])
        if vapour.notnull().any():
            details["vapour"] = f"{vapour.mean().item():.4f} off in mole fraction, and not fitted"
        return details
