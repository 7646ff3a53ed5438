"""The calculator for solubility in CO2 by an equation of state."""

import ipywidgets
import xarray as xr

from solnb._errors import FitError, InputError, without_cautions
from solnb.datasets._compounds import compound
from solnb.datasets._schema import select
from solnb.fitting._derived import crossover
from solnb.fitting._dispatch import fit
from solnb.fitting._eos_form import Dependence, EquationOfState
from solnb.models._equations_of_state import MODELS
from solnb.papers import shin2008
from solnb.substances._compound import Compound
from solnb.widgets._base import paragraph, row
from solnb.widgets._isotherms import INTERACTION, WIDTH, IsothermCalculator


class SupercriticalCalculator(IsothermCalculator):
    """Set or fit kij, and read the solubility in CO2 and the crossover pressure.

    `data` holds one solute in CO2 and defaults to triclosan. `solute` is its `solnb.compound`,
    and defaults to looking up its name. `fit`, `result` and `controls` are as in
    `CorrelationCalculator`.
    """

    def __init__(self, data: xr.Dataset | None = None, solute: Compound | None = None) -> None:
        self._data = shin2008.measurements() if data is None else data
        series = select(self._data, None)
        if not series.in_co2:
            raise InputError(f"This calculator is for CO2, not {series.solvent}.")
        self._solute = compound(series.solute if solute is None else solute)
        self._data = self._data.assign_coords(solute=self._solute.name)
        offered = [name for name in MODELS if name != "cpa"]  # CO2 has no CPA constants
        super().__init__(
            {
                "model": ipywidgets.Dropdown(options=offered, description="Model", **WIDTH),
                "kij": ipywidgets.FloatSlider(min=-0.5, max=0.5, description="kij", **INTERACTION),
                "lij": ipywidgets.FloatSlider(min=-0.9, max=0.9, description="lij", **INTERACTION),
                "fit": ipywidgets.Button(description="Fit kij", tooltip="By least AARD"),
                "fit-both": ipywidgets.Button(description="Fit kij and lij"),
            }
        )
        c, self._crossover = self.controls, ipywidgets.HTML()
        if "qlf_energy" in self._solute.constants:
            c["model"].value = "qlf"
        self._evaluate("constant", 0.0, new_data=True)

        self._when([c["model"]], lambda: self._evaluate("constant", 0.0))
        self._when([c["kij"], c["lij"]], lambda: self._evaluate(c["kij"].value, c["lij"].value))
        self._on_click(c["fit"], lambda: self._evaluate("constant", c["lij"].value))
        self._on_click(c["fit-both"], lambda: self._evaluate("constant", "constant"))
        self._arrange(
            row(c["model"], c["fit"], c["fit-both"]),
            row(c["kij"], c["lij"]),
            self._message,
            row(c["temperature"], c["pressure"]),
            self._readout,
            self._crossover,
            row(self._charts["isotherms"], self._charts["parity"]),
            self._folded_report,
        )

    def _evaluate(self, kij: Dependence, lij: Dependence, *, new_data: bool = False) -> None:
        c = self.controls
        name = c["model"].value
        model = EquationOfState(name, kij=kij, lij=lij, name=name)
        with without_cautions():  # the readout shows them for as long as they apply
            result = fit(self._data, model, objective="aard", compounds=[self._solute])
            try:
                found = crossover(result).to_dataframe().itertuples()
                pairs = [
                    f"{r.pressure / 1e6:.1f} MPa ({r.colder:g} and {r.hotter:g} K)" for r in found
                ]
                self._crossing = f"Crossover: {', '.join(pairs) or 'none in the range measured'}"
            except FitError as error:
                self._crossing = str(error)
        for symbol, held in (("kij", kij), ("lij", lij)):
            slider, value = c[symbol], result.parameters.get(symbol, held)
            slider.min, slider.max = min(slider.min, value), max(slider.max, value)
            slider.value = value
        c["lij"].disabled = c["fit-both"].disabled = not MODELS[name].takes_lij
        self._crossover.value = paragraph(self._crossing)
        self._show_fit(result, new_data=new_data)

    def __repr__(self) -> str:
        return f"{super().__repr__()}\nkij = {self.controls['kij'].value:.4f}. {self._crossing}"
