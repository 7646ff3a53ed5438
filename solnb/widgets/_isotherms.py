"""What the calculators for CO2 share: a fit's isotherms, and sliders that read a state from it."""

import ipywidgets
import numpy as np
import xarray as xr

from solnb.charts import _solubility as charts
from solnb.charts._parts import number
from solnb.fitting._curve import UNDETERMINED
from solnb.fitting._solubility_fit import SolubilityFit
from solnb.widgets._base import Calculator, reading_html

_MPA = 1e6
WIDTH = {"layout": {"width": "320px"}, "style": {"description_width": "76px"}}
# A slider that updates continuously rounds a fitted value to its step, and sends that back.
INTERACTION = {"step": 0.001, "readout_format": ".4f", "continuous_update": False, **WIDTH}


class IsothermCalculator(Calculator):
    """A subclass passes its own controls, to which the sliders for T and P are added."""

    fit: SolubilityFit
    result: xr.Dataset

    def __init__(self, controls: dict[str, ipywidgets.Widget]) -> None:
        sliders = {
            "temperature": ipywidgets.FloatSlider(description="T (K)", step=0.5, **WIDTH),
            "pressure": ipywidgets.FloatSlider(
                description="P (MPa)", step=0.1, readout_format=".1f", **WIDTH
            ),
        }
        super().__init__(controls | sliders)
        self._report = ipywidgets.HTML()
        self._folded_report = ipywidgets.Accordion(
            [self._report], titles=["Constants and fit report"]
        )
        self._when(sliders.values(), self._probe)

    def _show_fit(self, fit: SolubilityFit, *, new_data: bool) -> None:
        self.fit = fit
        if new_data:
            self._set_ranges()
        self._report.value = fit._repr_html_()
        self._isotherms = charts.isotherms(fit)
        self._probe()
        self._draw("parity", charts.parity(fit))

    def _set_ranges(self) -> None:
        """Reach a little beyond the data, and start on the middle isotherm."""
        levels, pressure = self.fit._isotherms, self.fit.points["pressure"].values / _MPA
        ranges = {
            "temperature": (levels[0] - 10, levels[-1] + 10, levels[len(levels) // 2]),
            "pressure": (
                max(np.floor(0.8 * pressure.min()), 0.1),
                np.ceil(1.2 * pressure.max()),
                round((pressure.min() + pressure.max()) / 2, 1),
            ),
        }
        for name, (low, high, start) in ranges.items():
            slider = self.controls[name]
            with slider.hold_sync(), slider.hold_trait_notifications():
                slider.min, slider.max, slider.value = float(low), float(high), float(start)

    def _probe(self) -> None:
        c = self.controls
        self.result = self.fit._predict(c["temperature"].value, c["pressure"].value * _MPA)
        headline, *cautions = self._reading()
        self._readout.value = reading_html(headline, cautions=cautions)
        self._draw("isotherms", charts.with_probe(self._isotherms, self.fit, self.result))

    def _reading(self) -> list[str]:
        """The solubility in words, then any cautions."""
        r = {name: self.result[name].item() for name in self.result.variables}
        state = f"{r['temperature']:g} K and {r['pressure'] / _MPA:g} MPa"
        if r["failure"] == UNDETERMINED:
            measured = ", ".join(f"{t:g}" for t in self.fit._isotherms)
            return [
                f"No solubility at {state}",
                f"These data fix {self.fit.model} only at the conditions measured ({measured} K). "
                "Keep to those, or show a model with fewer constants.",
            ]
        if r["failure"]:
            return [f"No solubility at {state}", f"At this state {r['failure']}."]
        y, lower, upper = (number(r[name]) for name in ("solubility", "lower", "upper"))
        lines = [f"y = {y} at {state} (95 % interval {lower} to {upper})"]
        if r["extrapolated"]:
            lines.append(
                "Extrapolated: outside the data's range of temperature, pressure or density."
            )
        hottest = np.append(self.fit._isotherms, r["temperature"])
        return [
            *lines,
            *self.fit._curve.cautions(hottest),
            *filter(None, [self.fit._density_caveat]),
        ]

    def __repr__(self) -> str:
        title = f"Calculator: {self.fit.model} for {self.fit.solute}, AARD {self.fit.aard:.2f} %"
        return "\n".join([title, *self._reading()])
