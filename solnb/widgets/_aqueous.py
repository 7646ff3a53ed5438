"""The calculator for phenolic compounds in water by CPA."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import ipywidgets
import numpy as np
import xarray as xr

from solnb._errors import SolnbWarning
from solnb.charts._liquid import GRAMS, against_temperature, measured_in_grams, ph_curve
from solnb.charts._parts import Layer, number
from solnb.charts._solubility import with_point
from solnb.datasets._catalogue import load
from solnb.datasets._compounds import compound
from solnb.datasets._published import association_groups
from solnb.datasets._schema import UNNAMED
from solnb.datasets._series import select, split
from solnb.equilibria.solids._eos_calls import at_other_ph, solubility
from solnb.fitting._registry import fit
from solnb.substances._compound import Compound
from solnb.substances._matching import is_water
from solnb.widgets._data_panel import DataCalculator
from solnb.widgets._entries import Entry
from solnb.widgets._fitted import series_in
from solnb.widgets._parts import (
    INTERACTION,
    Reading,
    folded,
    number_boxes,
    paragraph,
    row,
    sized,
)
from solnb.widgets._script import Name, call

_OWN, _PUBLISHED = "your own compound", "Mota et al. (2008)"
_FIT_KIJ = "kij has to be fitted to measurements: a change of 0.01 moves the answer by about half."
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
_TEMPERATURES = np.linspace(278.15, 338.15, 121)  # the steps of the slider
_PH = np.linspace(1, 8, 36)


class AqueousCalculator(DataCalculator):
    """The solubility of a phenolic acid in water against temperature and pH, by CPA.

    It offers the acids of Mota et al. (2008), and one of your own from its constants and groups.

    Attributes:
        solute: The compound on show.
        result: Its solubility at the sliders' state, as from `solnb.solubility`.
    """

    solute: Compound
    _name = "water"
    _kind = "solubility"
    _help = (
        "Solubilities in water against temperature, with the pH if you measured it. kij is fitted "
        "to them, for the compound on show."
    )
    _example = "solute\tsolvent\tT (°C)\tS (g/L)\tpH\ngallic acid\twater\t25\t…"

    def __init__(self) -> None:
        data = load("phenolic-acids")
        self._published = {series.solute: series.dataset(data) for series in split(data)}
        self._printed = load("mota2008/captions").to_dataframe().set_index("compound")["kij"]
        super().__init__(_controls([*self._published, _OWN]), {_PUBLISHED: None})
        c = self.controls
        own = [c[name] for name in (*_FIELDS, *association_groups())]
        self._constants = folded("Constants and groups", row(*own))
        self._own_data: xr.Dataset | None = None
        self._solved_for: object = None
        self._choose()

        self._when([c["compound"]], self._choose)
        self._when(own, self._edit)
        sliders = [c[name] for name in ("kij", "temperature", "ph", "buffered")]
        self._when(sliders, lambda: self._show(self.solute, c["kij"].value))
        self._on_click(
            c["fit"], lambda: self._show(self.solute, self._best(self.solute, self._data))
        )
        self._arrange(
            row(c["data"], c["compound"]),
            self._panel,
            self._constants,
            row(c["kij"], c["fit"], ipywidgets.HTML(paragraph(_FIT_KIJ, "aside"))),
            row(c["temperature"], c["ph"], c["buffered"]),
            self._readout,
            row(self._charts["temperature"], self._charts["ph"]),
        )

    def _systems(self, entry: Entry) -> dict[str, Entry]:
        return series_in(
            entry, lambda own: own.medium.is_pure and is_water(own.medium.components[0]), "water"
        )

    def _supplied(self, data: xr.Dataset | None) -> dict[str, Any]:
        unnamed = data is not None and set(data.get("solvent", data["solute"]).values) == {
            "solvent"
        }
        return {"solvent": "water"} if unnamed else {}

    def _load(self, entry: Entry | None) -> None:
        c = self.controls
        if entry is None:
            self._own_data = None
            self._show(self.solute, c["kij"].value)
            return
        name = select(entry.data, None).solute.casefold()
        solute = compound(name) if name in self._published else self.solute
        kij = self._best(solute, entry.data)
        if name not in (solute.name, UNNAMED) and solute.name != _OWN:
            message = (
                f"These are the constants of {solute.name}. Enter those of {name}, and fit again."
            )
            warnings.warn(message, SolnbWarning, stacklevel=1)
        self._own_data = entry.data
        self._adopt(solute, kij)

    def _choose(self) -> None:
        if (name := self.controls["compound"].value) == _OWN:
            self._constants.selected_index = 0
            self._edit()
        else:
            self._own_data, self.controls["data"].value = None, _PUBLISHED
            self._adopt(compound(name), self._printed[name])

    def _adopt(self, solute: Compound, kij: float) -> None:
        c = self.controls
        self._show(solute, kij)
        c["compound"].value = solute.name
        for key, (_, unit) in _FIELDS.items():
            c[key].value = float(f"{solute[key] / unit:.6g}")
        for key, group in association_groups().items():
            c[key].value = (solute.groups or {}).get(group, 0)

    def _typed(self) -> dict[str, Any]:
        c = self.controls
        groups = {key: c[key].value for key in association_groups() if c[key].value}
        return {"groups": groups} | {k: c[k].value * unit for k, (_, unit) in _FIELDS.items()}

    def _edit(self) -> None:
        self._show(compound(Compound(_OWN, {}), **self._typed()), self.controls["kij"].value)
        self.controls["compound"].value = _OWN

    def _best(self, solute: Compound, data: Any) -> float:
        named = data.assign_coords(solute=solute.name)
        return fit(named, "cpa", objective="aard", compounds=[solute]).parameters["kij"]

    def _state(self) -> dict[str, Any]:
        c = self.controls
        return {
            "temperature": c["temperature"].value,
            "ph": c["ph"].value if c["buffered"].value else None,
        }

    def _show(self, solute: Compound, kij: float) -> None:
        c, (t, ph) = self.controls, self._state().values()

        def at(temperature: Any, acidity: Any) -> xr.Dataset:
            return solubility(solute, "water", "cpa", kij=kij, temperature=temperature, ph=acidity)

        if self._solved_for != (solute, kij, ph):
            self._along_t, self._solved_for = at(_TEMPERATURES, ph), (solute, kij, ph)
        # Many states cost little more than one, so a step of the slider is only looked up.
        steps = np.flatnonzero(np.abs(_TEMPERATURES - t) < 1e-9)
        result = self._along_t.isel(temperature=steps[0]) if steps.size else at(t, ph)
        # A state that fails at the pH held may still have an answer at another.
        free = at(t, None) if result["failure"].item() else result
        self.solute, self.result = solute, result
        self._along_ph = at_other_ph(free, solute, _PH)
        grams, acidity = (
            self.result[k].values.reshape(1) for k in ("concentration", "solution_ph")
        )

        self._data = self._published.get(solute.name) if self._own_data is None else self._own_data
        label = "CPA, unbuffered" if ph is None else f"CPA at pH {ph:g}"
        curve = self._along_t["concentration"].values
        layers = [Layer("line", _TEMPERATURES, curve, label=label, series=0)]
        if self._data is not None:
            label = "measured, unbuffered" if self._own_data is None else "measured"
            layers += measured_in_grams(select(self._data, None), solute, 1, label)
        chart = against_temperature(f"{solute.name} in water", GRAMS, layers)
        self._draw("temperature", with_point(chart, np.array([t]), grams, "your state"))
        chart = replace(ph_curve(self._along_ph), title=f"Against pH at {t:g} K")
        self._draw("ph", with_point(chart, acidity, grams, "your state"))

        c["kij"].min, c["kij"].max = min(c["kij"].min, kij), max(c["kij"].max, kij)
        c["kij"].value, c["fit"].disabled, c["ph"].disabled = kij, self._data is None, ph is None
        if ph is None and not np.isnan(acidity[0]):
            c["ph"].value = round(acidity[0], 1)
        self._say(Reading(self._headline()))

    def _headline(self) -> str:
        r = {name: variable.values.item() for name, variable in self.result.variables.items()}
        if r["failure"]:
            return f"No solubility at {r['temperature']:g} K: {r['failure']}"
        return (
            f"{number(r['concentration'])} g/L (x = {number(r['solubility'])}) at "
            f"{r['temperature']:g} K and pH {r['solution_ph']:.2f}"
        )

    def _script(self) -> Iterator[str]:
        solute: str = self.solute.name
        if solute == _OWN:
            typed = self._typed()
            yield call(
                "solute = solnb.compound", _OWN, **typed | {"groups": typed["groups"] or Name("{}")}
            )
            solute = Name("solute")
        kij = self.controls["kij"].value
        yield call("result = solnb.solubility", solute, "water", "cpa", kij=kij, **self._state())

    def _tables(self) -> Mapping[str, Callable[[], Any]]:
        return {"against temperature": lambda: self._along_t, "against pH": lambda: self._along_ph}

    def _title(self) -> str:
        return f"{self.solute.name} in water, kij = {self.controls['kij'].value:.4f}"


def _controls(names: list[str]) -> dict[str, Any]:
    slider = ipywidgets.FloatSlider
    low, high = _TEMPERATURES[[0, -1]].tolist()
    return {
        "compound": ipywidgets.Dropdown(
            options=names, value="gallic acid", description="Compound", **sized()
        ),
        "kij": slider(min=-0.25, max=0.1, description="kij", **INTERACTION, **sized()),
        "fit": ipywidgets.Button(
            description="Fit kij", tooltip="To the measurements, by least AARD"
        ),
        "temperature": slider(298.15, min=low, max=high, step=0.5, description="T (K)", **sized()),
        "ph": slider(3, min=1, max=8, step=0.1, readout_format=".1f", description="pH", **sized()),
        "buffered": ipywidgets.Checkbox(
            description="Hold this pH", indent=False, layout={"width": "140px"}
        ),
        **number_boxes(_FIELDS),
        **{
            name: ipywidgets.BoundedIntText(max=6, description=name, **sized(260, 170))
            for name in association_groups()
        },
    }
