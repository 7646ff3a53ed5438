"""The charts that show a fit over its measurements."""

from collections.abc import Iterator

import numpy as np

from solnb import charts
from solnb.charts._chart import Chart
from solnb.charts._flash import FRACTIONS, fraction_axis
from solnb.charts._parts import Axis, Layer
from solnb.charts._scene import Scene
from solnb.datasets._schema import group, isotherms
from solnb.equilibria.vapour_liquid._vle import bubble_point
from solnb.fitting._study import Case
from solnb.fitting.activity._result import ActivityFit
from solnb.fitting.solubility._result import SolubilityFit

_MOST_CURVES = 3
_FEWEST_POINTS = 3  # that make a curve worth drawing
_SAME_PRESSURE = 0.009  # in ln P; within what the T-x-y chart takes for one pressure


def charts_of(case: Case) -> list[Chart | Scene]:
    match fit := case.fit:
        case SolubilityFit():
            curve = charts.isotherms if fit._curve.series.in_co2 else charts.temperature_curve
            return [curve(fit), charts.residuals(fit)]
        case ActivityFit():
            return [*list(_mixture_curves(case, fit))[:_MOST_CURVES], _residuals(fit)]
    return [charts.hansen_space(fit), charts.hansen_triangle(fit)]


def _mixture_curves(case: Case, fit: ActivityFit) -> Iterator[Chart]:
    names, model, curves = fit.components, fit.activity_model, fit.vapour_pressures
    if "flash_point" in case.data:
        yield charts.flash_curve(
            names, model, data=case.data, flash_points=fit.flash_points, vapour_pressures=curves
        )
        return
    unmeasured = ["vapour"] if fit.points["vapour"].isnull().all() else []
    data = case.data.drop_vars(unmeasured, errors="ignore")
    temperatures, pressures = fit.points["temperature"].values, fit.points["pressure"].values
    isobar, ln_pressures = group(np.log(pressures), _SAME_PRESSURE)
    isotherm, levels = isotherms(temperatures)
    if len(ln_pressures) <= len(levels):
        for p in np.exp(ln_pressures[np.bincount(isobar) >= _FEWEST_POINTS]):
            yield charts.txy(names, model, pressure=p, data=data, vapour_pressures=curves)
    else:
        for k in np.flatnonzero(np.bincount(isotherm) >= _FEWEST_POINTS):
            yield _pxy(fit, levels[k], np.flatnonzero(isotherm == k).tolist())


def _pxy(fit: ActivityFit, temperature: float, rows: list[int]) -> Chart:
    names, points = fit.components, fit.points.isel(point=rows)
    curve = bubble_point(
        dict(zip(names, (FRACTIONS, 1 - FRACTIONS), strict=True)),
        fit.activity_model,
        temperature=temperature,
        vapour_pressures=fit.vapour_pressures,
    )
    layers = []
    for k, (phase, name) in enumerate({"liquid": "bubble", "vapour": "dew"}.items()):
        label = f"{name} point, {fit.activity_model.name}"
        x, y = curve[phase].values[:, 0], curve["pressure"].values / 1e3
        layers.append(Layer("line", x, y, label=label, series=k))
        if points[phase].notnull().any():
            x, y = points[phase].values[:, 0], points["pressure"].values / 1e3
            layers.append(Layer("points", x, y, label=f"measured {phase}", series=k))
    height = Axis.around("Pressure (kPa)", *(layer.y for layer in layers))
    title = f"P-x-y of {' + '.join(names)} at {temperature:g} K"
    return Chart(title, fraction_axis(names[0]), height, layers)


def _residuals(fit: ActivityFit) -> Chart:
    x, error = fraction_axis(fit.components[0]), fit.residuals.values
    layers = [
        Layer("line", np.array([x.low, x.high]), np.zeros(2)),
        Layer("points", fit.points["liquid"].values[:, 0], error, series=0),
    ]
    y = Axis.around("Calculated − measured (K)", error, np.zeros(1))
    return Chart(f"Residuals: {fit.model}", x, y, layers)
