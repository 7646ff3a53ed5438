"""Charts of solubility in liquids."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from solnb._errors import InputError
from solnb.charts._chart import Chart
from solnb.charts._parts import Axis, Layer
from solnb.charts._solubility import error_bars
from solnb.datasets._concentration import convert_solubility
from solnb.datasets._schema import Series, select
from solnb.fitting.solubility._result import SolubilityFit
from solnb.substances._compound import Compound

GRAMS = "Solubility (g/L)"


def against_temperature(title: str, label: str, layers: Sequence[Layer]) -> Chart:
    """Layers of solubility against temperature. Error bars do not stretch the axes."""
    sized = [layer for layer in layers if layer.kind == "points" or not np.isnan(layer.x).any()]
    x = Axis.around("Temperature (K)", *(layer.x for layer in sized))
    return Chart(title, x, Axis.around(label, *(layer.y for layer in sized), log=True), layers)


def measured_in_grams(data: Series, solute: Compound, series: int, label: str) -> list[Layer]:
    """Error bars and points in g/L."""
    top = data.solubility + np.nan_to_num(data.uncertainty)
    y, upper = convert_solubility(
        [data.solubility, top], "mole fraction", "g/L", solute=solute, solvent=data.solvent
    ).values
    points = Layer("points", data.temperature, y, label=label, series=series)
    return [error_bars(data.temperature, y, upper - y, series=series), points]


def temperature_curve(fit: SolubilityFit) -> Chart:
    """A fit in a liquid over the measured points, with their error bars."""
    data = select(fit.points, None)
    if fit.in_co2:
        raise InputError("This chart is for a liquid. For CO2 use solnb.charts.isotherms.")
    t = np.linspace(data.temperature.min(), data.temperature.max(), 50)
    layers = [
        Layer(
            "line", t, fit.predict(t, strict=False)["solubility"].values, label=fit.model, series=0
        ),
        error_bars(data.temperature, data.solubility, data.uncertainty, series=0),
        Layer("points", data.temperature, data.solubility, label="measured", series=0),
    ]
    return against_temperature(f"Solubility of {fit.subject}", "Mole fraction", layers)


def ph_curve(result: xr.Dataset) -> Chart:
    """The result of `solnb.solubility` for an acid in water, at one temperature and many pH."""
    if "concentration" not in result or result["concentration"].dims != ("ph",):
        raise InputError("Expected solnb.solubility in water at one temperature, with ph=[...].")
    ph, grams = result["ph"].values, result["concentration"].values
    title = f"{result.attrs['solute']} at {result['temperature'].item():g} K"
    layers = [Layer("line", ph, grams, series=0)]
    return Chart(title, Axis.around("pH", ph), Axis.around(GRAMS, grams, log=True), layers)
