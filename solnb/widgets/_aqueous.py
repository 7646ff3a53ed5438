"""The calculator for phenolic compounds in water by CPA."""

from dataclasses import replace
from typing import Any

import ipywidgets
import numpy as np
import xarray as xr

from solnb.charts._liquid import GRAMS, against_temperature, measured_in_grams, ph_curve
from solnb.charts._parts import Layer, number
from solnb.charts._solubility import with_point
from solnb.datasets._catalogue import load
from solnb.datasets._compounds import association_groups, compound
from solnb.datasets._schema import split
from solnb.equilibria._eos_calls import solubility
from solnb.fitting._dispatch import fit
from solnb.substances._compound import Compound
from solnb.widgets._base import Calculator, reading_html, row
from solnb.widgets._isotherms import INTERACTION, WIDTH

_OWN = "your own compound"
_FIT_KIJ = "kij has to be fitted to measurements: a change of 0.01 moves the answer by about half."
_WIDE_LABEL = {"layout": {"width": "260px"}, "style": {"description_width": "150px"}}
# The label of each constant, and its unit in SI.
_FIELDS = {
    "molar_mass": ("M (g/mol)", 1e-3),
    "critical_temperature": ("Critical T (K)", 1),
    "critical_pressure": ("Critical P (MPa)", 1e6),
    "van_der_waals_volume": ("vdW volume (cm³/mol)", 1e-6),
    "melting_temperature": ("Melting T (K)", 1),
    "fusion_enthalpy": ("Fusion ΔH (kJ/mol)", 1e3),
    "pka": ("pKa", 1),
}
_TEMPERATURES = np.linspace(278.15, 338.15, 13)
_PH = np.linspace(1, 8, 36)


class AqueousCalculator(Calculator):
    """The solubility of a phenolic acid in water against temperature and pH, by CPA.

    It offers the acids of Mota et al. (2008), and one of your own from its constants and groups.

    Attributes:
        solute: The compound on show.
        result: Its solubility at the sliders' state, as from `solnb.solubility`.
        controls: The widgets by name, for setting from code.
    """

    solute: Compound
    result: xr.Dataset

    def __init__(self) -> None:
        self._data = load("phenolic-acids")
        self._measured = {series.solute: series for series in split(self._data)}
        self._printed = load("mota2008/captions").to_dataframe().set_index("compound")["kij"]
        super().__init__(c := _controls([*self._measured, _OWN]))
        own = [c[name] for name in (*_FIELDS, *association_groups())]
        self._panel = ipywidgets.Accordion([row(*own)], titles=["Constants and groups"])
        self._choose()

        self._when([c["compound"]], self._choose)
        self._when(own, self._edit)
        sliders = [c[name] for name in ("kij", "temperature", "ph", "buffered")]
        self._when(sliders, lambda: self._show(self.solute, c["kij"].value))
        self._on_click(c["fit"], self._fit)
        self._arrange(
            row(c["compound"], c["kij"], c["fit"]),
            self._panel,
            self._message,
            row(c["temperature"], c["ph"], c["buffered"]),
            self._readout,
            row(self._charts["temperature"], self._charts["ph"]),
        )

    def _choose(self) -> None:
        c = self.controls
        if (name := c["compound"].value) == _OWN:
            self._panel.selected_index = 0
            self._edit()
            return
        self._show(compound(name), self._printed[name])
        for key, (_, unit) in _FIELDS.items():
            c[key].value = float(f"{self.solute[key] / unit:.6g}")
        for key, group in association_groups().items():
            c[key].value = (self.solute.groups or {}).get(group, 0)

    def _edit(self) -> None:
        c = self.controls
        constants = {key: c[key].value * unit for key, (_, unit) in _FIELDS.items()}
        groups: dict[Any, int] = {key: c[key].value for key in association_groups()}
        self._show(compound(Compound(_OWN, {}), groups=groups, **constants), c["kij"].value)
        c["compound"].value = _OWN

    def _fit(self) -> None:
        best = fit(self._data, "cpa", objective="aard", solute=self.solute.name)
        self._show(self.solute, best.parameters["kij"])

    def _show(self, solute: Compound, kij: float) -> None:
        c = self.controls
        t, ph = c["temperature"].value, c["ph"].value if c["buffered"].value else None

        def at(temperature: Any, acidity: Any) -> xr.Dataset:
            return solubility(solute, "water", "cpa", kij=kij, temperature=temperature, ph=acidity)

        # The slider's state rides along as the last entry, to save a solve.
        along_t, along_ph = at(np.append(_TEMPERATURES, t), ph), at(t, _PH)
        self.solute, self.result = solute, along_t.isel(temperature=-1)
        grams, acidity = (
            self.result[k].values.reshape(1) for k in ("concentration", "solution_ph")
        )

        data = self._measured.get(solute.name)
        label = "CPA, unbuffered" if ph is None else f"CPA at pH {ph:g}"
        layers = [
            Layer(
                "line", _TEMPERATURES, along_t["concentration"].values[:-1], label=label, series=0
            )
        ]
        if data is not None:
            layers += measured_in_grams(data, solute, 1, "measured, unbuffered")
        chart = against_temperature(f"{solute.name} in water", GRAMS, layers)
        self._draw("temperature", with_point(chart, np.array([t]), grams, "your state"))
        chart = replace(ph_curve(along_ph), title=f"Against pH at {t:g} K")
        self._draw("ph", with_point(chart, acidity, grams, "your state"))

        c["kij"].value, c["fit"].disabled, c["ph"].disabled = kij, data is None, ph is None
        if ph is None and not np.isnan(acidity[0]):
            c["ph"].value = round(acidity[0], 1)
        self._readout.value = reading_html(self._reading(), [_FIT_KIJ])

    def _reading(self) -> str:
        r = {name: self.result[name].item() for name in self.result.variables}
        if r["failure"]:
            return f"No solubility at {r['temperature']:g} K: {r['failure']}"
        return (
            f"{number(r['concentration'])} g/L (x = {number(r['solubility'])}) at "
            f"{r['temperature']:g} K and pH {r['solution_ph']:.2f}"
        )

    def __repr__(self) -> str:
        kij = self.controls["kij"].value
        return f"Calculator: {self.solute.name} in water, kij = {kij:.4f}\n{self._reading()}"


def _controls(names: list[str]) -> dict[str, Any]:
    slider = ipywidgets.FloatSlider
    low, high = _TEMPERATURES[[0, -1]].tolist()
    return {
        "compound": ipywidgets.Dropdown(
            options=names, value="gallic acid", description="Compound", **WIDTH
        ),
        "kij": slider(min=-0.25, max=0.1, description="kij", **INTERACTION),
        "fit": ipywidgets.Button(
            description="Fit kij", tooltip="To the measurements, by least AARD"
        ),
        "temperature": slider(298.15, min=low, max=high, step=0.5, description="T (K)", **WIDTH),
        "ph": slider(3, min=1, max=8, step=0.1, readout_format=".1f", description="pH", **WIDTH),
        "buffered": ipywidgets.Checkbox(
            description="Hold this pH", indent=False, layout={"width": "140px"}
        ),
        **{
            k: ipywidgets.FloatText(description=text, **_WIDE_LABEL)
            for k, (text, _) in _FIELDS.items()
        },
        **{
            name: ipywidgets.BoundedIntText(max=6, description=name, **_WIDE_LABEL)
            for name in association_groups()
        },
    }
