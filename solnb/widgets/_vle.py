"""The calculator for boiling and condensation."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import ipywidgets
import numpy as np
import xarray as xr

from solnb.charts._parts import Layer
from solnb.charts._vle import dew_band, txy
from solnb.datasets._liquid_mixtures import vle_data
from solnb.equilibria._ghs import ZERO_CELSIUS
from solnb.equilibria._liquid import Model
from solnb.equilibria._vle import azeotropes, binary, bubble_point, dew_point
from solnb.fitting._activity_fit import fit_activity
from solnb.fitting._activity_result import ActivityFit
from solnb.widgets._base import paragraph, row
from solnb.widgets._liquid_controls import (
    LiquidCalculator,
    Reading,
    compound_box,
    sized,
    slider,
    typed_columns,
)

_KPA = 1e3


class TxyCalculator(LiquidCalculator):
    """The T-x-y diagram of two compounds with its azeotropes, and a fit to measurements.

    Attributes:
        bubble, dew: At the slider's composition, as from `solnb.bubble_point` and `dew_point`.
        azeotropes: As from `solnb.azeotropes`.
        fit: The fit to the typed measurements, until the compounds change.
        controls: The widgets by name, for setting from code.
    """

    bubble: xr.Dataset
    dew: xr.Dataset
    azeotropes: xr.Dataset

    def __init__(
        self, components: Iterable[str] = ("ethanol", "water"), model: Model = "unifac"
    ) -> None:
        own = {
            f"compound{n}": compound_box(n, name) for n, name in enumerate(binary(components), 1)
        }
        own["pressure"] = ipywidgets.FloatText(101.325, description="P (kPa)", **sized())
        own["fraction"] = slider(0.3)
        super().__init__(model, own)
        c, self._data = self.controls, xr.Dataset()
        self._update(None)

        self._when([c["compound1"], c["compound2"]], lambda: self._update(None))
        self._when([c["model"], c["pressure"]], lambda: self._update(self.fit))
        self._when([c["fraction"]], self._slide)
        self._arrange(
            row(c["compound1"], c["compound2"]),
            row(c["model"], c["pressure"]),
            c["fraction"],
            self._message,
            self._readout,
            self._figures,
            self._sources,
            self._fitting,
        )

    def _update(self, fit: ActivityFit | None, data: xr.Dataset | None = None) -> None:
        c = self.controls
        names = binary(c[f"compound{n}"].value.strip() for n in (1, 2))
        model, p = self._model(fit), c["pressure"].value * _KPA
        data = self._data if data is None else data
        shown = data if fit and (data["pressure"] == p).all() else None
        plain = txy(names, model, pressure=p, data=shown)
        dew = dew_band(fit, pressure=p, data=shown) if fit else None
        self.azeotropes = azeotropes(names, model, pressure=p)
        self._names, self._plain, self._data = names, plain, data
        self._adopt(fit)
        c["fraction"].description = f"Mole fraction of {names[0]}"
        self._help.value = "<b>Fit to your measurements</b>" + paragraph(
            f"On each line, the mole fraction of {names[0]} in the liquid, its boiling point in °C "
            f"at {p / _KPA:g} kPa and, if measured, the mole fraction in the vapour."
        )
        self._slide()
        self._lay_out(["txy"], dew)
        sources = zip(names, self.bubble["vapour_pressure_source"].values, strict=True)
        self._sources.value = "".join(
            paragraph(f"{n}: vapour pressure from {s}") for n, s in sources
        )

    def _slide(self) -> None:
        c = self.controls
        z, p = c["fraction"].value, c["pressure"].value * _KPA
        mixture = dict(zip(self._names, (z, 1 - z), strict=True))
        self.bubble, self.dew = (
            solve(mixture, self._model(self.fit), pressure=p) for solve in (bubble_point, dew_point)
        )
        t = np.array([self.bubble["temperature"], self.dew["temperature"]]) - ZERO_CELSIUS
        vapour, liquid = self.bubble["vapour"].values[0], self.dew["liquid"].values[0]
        headline = f"Boils at {t[0]:.1f} °C; as a vapour, condenses at {t[1]:.1f} °C"
        remark = (
            f"The first bubble is {vapour:.3f} {self._names[0]} and the first drop {liquid:.3f}."
        )
        if failure := self.bubble["failure"].item() or self.dew["failure"].item():
            headline, remark = "No answer for this mixture", f"Here {failure}."
        self._reading = Reading(headline, [remark, *self._azeotrope_words()], [*self._cautions()])
        self._readout.value = self._reading.html()
        marker = Layer("points", np.full(2, z), t, label="your mixture", tint="#D55E00")
        self._draw("txy", replace(self._plain, _layers=[*self._plain._layers, marker]))

    def _azeotrope_words(self) -> Iterator[str]:
        found = self.azeotropes
        if not found.sizes["azeotrope"]:
            yield "No azeotrope."
        for kind, x, t in zip(
            *(found[n].values for n in ("kind", "liquid", "temperature")), strict=True
        ):
            yield f"A {kind} azeotrope lies at {x[0]:.3f} and {t - ZERO_CELSIUS:.1f} °C."

    def _cautions(self) -> Iterator[str]:
        if self.bubble["two_liquids"]:
            yield "The model splits this mixture into two liquids, which boil together."
        if self.bubble["extrapolated"] or self.dew["extrapolated"]:
            yield "A vapour pressure is used outside the range of its data."

    def _fit(self) -> None:
        c = self.controls
        x, celsius, *y = typed_columns(c["measurements"].value, [2, 3])
        liquid, *vapour = (dict(zip(self._names, (v, 1 - v), strict=True)) for v in (x, *y))
        data = vle_data(
            liquid, *vapour, temperature=celsius + ZERO_CELSIUS, pressure=c["pressure"].value * _KPA
        )
        self._update(fit_activity(data, c["equation"].value), data)

    def __repr__(self) -> str:
        c = self.controls
        title = (
            f"Calculator: {c['fraction'].value:.3f} {' in '.join(self._names)} at "
            f"{c['pressure'].value:g} kPa, by the {self.bubble.attrs['model']} model"
        )
        return f"{title}\n{self._reading.text()}"
