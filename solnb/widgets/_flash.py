"""The calculator for flash points."""

from collections.abc import Mapping
from typing import Any

import ipywidgets
import numpy as np
import xarray as xr

from solnb._errors import InputError
from solnb._typing import Floats
from solnb.charts import _flash as charts
from solnb.charts._vle import dew_band
from solnb.datasets._composition import BASES, Basis, fractions
from solnb.datasets._liquid_mixtures import flash_point_data
from solnb.equilibria import _flash_words as words
from solnb.equilibria._flash_point import flash_point
from solnb.equilibria._ghs import ZERO_CELSIUS
from solnb.equilibria._liquid import Model
from solnb.fitting._activity_fit import fit_activity
from solnb.fitting._activity_result import ActivityFit
from solnb.substances._constant import ATMOSPHERE
from solnb.substances._identity import identify
from solnb.substances._matching import compound_key, distinct
from solnb.widgets._base import paragraph, row
from solnb.widgets._liquid_controls import (
    LiquidCalculator,
    Reading,
    compound_box,
    sized,
    slider,
    typed_columns,
)

_PLACES = (1, 2, 3)


class FlashPointCalculator(LiquidCalculator):
    """The flash point of two or three compounds beside the ideal one, and a fit to measurements.

    `mixture` defaults to 10 mol % ethanol in water. `model` and `basis` are as in
    `solnb.flash_point`.

    Attributes:
        result: The flash point at the sliders' composition, as from `solnb.flash_point`.
        fit: The fit to the typed measurements, until the compounds or pure flash points change.
        controls: The widgets by name, for setting from code.
    """

    result: xr.Dataset

    def __init__(
        self,
        mixture: Mapping[str, float] | None = None,
        model: Model = "unifac",
        *,
        basis: Basis = "mole",
    ) -> None:
        start = fractions({"ethanol": 0.1, "water": 0.9} if mixture is None else mixture)
        if start.shape not in ((2,), (3,)) or basis not in BASES:
            raise InputError("Give one mixture of two or three compounds, by mole, mass or volume.")
        super().__init__(model, _controls(start, basis))
        c, self._data = self.controls, xr.Dataset()
        self._update(None)

        compounds = [c[f"compound{n}"] for n in _PLACES]
        self._when([*compounds, c["pure"]], lambda: self._update(None))
        self._when([c["model"], c["basis"]], lambda: self._update(self.fit))
        self._when([c["first"], c["third"]], self._slide)
        self._arrange(
            row(*compounds),
            row(c["model"], c["basis"], c["pure"]),
            c["first"],
            c["third"],
            self._message,
            self._readout,
            self._figures,
            self._sources,
            self._fitting,
        )

    def _fractions(self) -> Floats:
        """Each slider is free of the other: linked ones would chase each other in the browser."""
        first, third = self.controls["first"].value, self.controls["third"].value
        pair = np.array([first, 1 - first])
        return np.append(pair * (1 - third), third) if len(self._names) == 3 else pair

    def _pure(self, names: tuple[str, ...]) -> dict[str, str]:
        """The typed flash points of `names`. Others wait until their compound is picked."""
        entries = [
            text.partition("=") for text in self.controls["pure"].value.split(";") if text.strip()
        ]
        if not all(sign for _, sign, _ in entries):
            raise InputError(
                "Write pure flash points as in: ethanol = 13 °C; chloroform = non-flammable."
            )
        distinct(name.strip() for name, _, _ in entries)
        typed = {identify(name).cas: value.strip() for name, _, value in entries}
        return {name: typed[key] for name in names if (key := compound_key(name)) in typed}

    def _update(self, fit: ActivityFit | None, data: xr.Dataset | None = None) -> None:
        c = self.controls
        typed = [c[f"compound{n}"].value.strip() for n in _PLACES]
        names = distinct(typed if typed[2] else typed[:2])
        model, basis, data = (
            self._model(fit),
            c["basis"].value,
            self._data if data is None else data,
        )
        options = {"basis": basis, "flash_points": fit.flash_points if fit else self._pure(names)}
        if len(names) == 3:
            maps = charts.flash_maps(names, [model, "ideal"], **options)
            plain = {"map": maps[0]} | ({} if self._choice(fit) == "ideal" else {"ideal": maps[1]})
        else:
            plain = {
                "curve": charts.flash_curve(names, model, data=data if fit else None, **options)
            }
        dew = None
        if fit:
            dew = (
                self._charts["dew"].chart if fit is self.fit else dew_band(fit, pressure=ATMOSPHERE)
            )
        self._names, self._plain, self._data = names, plain, data
        self._options = options
        self._adopt(fit)
        c["first"].description = f"{names[0]} in {names[0]} + {names[1]}"
        c["third"].description = f"{names[-1]} in the whole"
        c["third"].layout.display = None if len(names) == 3 else "none"
        self._fitting.layout.display = None if len(names) == 2 else "none"
        self._help.value = "<b>Fit to your measurements</b>" + paragraph(
            f"On each line, the {basis} fraction of {names[0]} and the closed-cup flash point in "
            "°C. Lines for the pure liquids replace their tabulated flash points."
        )
        self._slide()
        self._lay_out(plain, dew)
        hint = "To use your own flash points, type them under Pure values, with ; between them."
        self._sources.value = "".join(map(paragraph, [*words.sources(self.result), hint]))

    def _slide(self) -> None:
        values = self._fractions()
        mixture = dict(zip(self._names, values, strict=True))
        self.result, ideal = (
            flash_point(mixture, m, **self._options) for m in (self._model(self.fit), "ideal")
        )
        shares = ", ".join(f"{name} {value:.3f}" for name, value in mixture.items())
        state = f"By {self._options['basis']}: {shares}."
        if self.result.attrs["model"] != "ideal":
            state += f" {words.ideal_aside(ideal)}"
        self._reading = Reading(
            words.headline(self.result),
            [state, words.category(self.result)],
            list(words.cautions(self.result)),
        )
        self._readout.value = self._reading.html()
        for slot, chart in self._plain.items():
            self._draw(slot, charts.with_mixture(chart, values, self.result))

    def _fit(self) -> None:
        c = self.controls
        if len(self._names) != 2:
            raise InputError("A fit needs two compounds. Clear the third.")
        first, celsius = typed_columns(c["measurements"].value, [2])
        mixture = dict(zip(self._names, (first, 1 - first), strict=True))
        data = flash_point_data(mixture, celsius + ZERO_CELSIUS, basis=c["basis"].value)
        fit = fit_activity(data, c["equation"].value, flash_points=self._pure(self._names))
        self._update(fit, data)

    def __repr__(self) -> str:
        return f"Calculator: flash point\n{self._reading.text()}"


def _controls(start: xr.DataArray, basis: Basis) -> dict[str, Any]:
    controls = {
        "basis": ipywidgets.Dropdown(
            options=BASES, value=basis, description="Fractions by", **sized()
        ),
        "pure": ipywidgets.Text(
            description="Pure values",
            placeholder="as in ethanol = 13 °C",
            tooltip="Pure flash points, as in: ethanol = 13 °C; chloroform = non-flammable",
            continuous_update=False,
            **sized(),
        ),
    }
    names, values = [*start["component"].values.tolist(), ""], [*start.values.tolist(), 0.2]
    for n, name in zip(_PLACES, names, strict=False):
        controls[f"compound{n}"] = compound_box(n, name)
    controls["first"] = slider(values[0] / (values[0] + values[1] or 1))
    controls["third"] = slider(values[2])
    return controls
