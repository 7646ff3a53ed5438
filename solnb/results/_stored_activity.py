"""The stored form of a fit of Wilson or NRTL constants."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from solnb.datasets._liquid_mixtures import components_of
from solnb.datasets._schema import described
from solnb.equilibria.flash._flash_point import _given
from solnb.fitting.activity._result import ActivityFit
from solnb.models._activity import ActivityModel
from solnb.models._antoine import Antoine
from solnb.models._local_composition import NRTL, Wilson, molar_volumes
from solnb.results._netcdf import Group
from solnb.results._stored_fit import (
    finite,
    fit_fields,
    fit_group,
    restored_constant,
    stored_constant,
)
from solnb.substances._identity import identify
from solnb.substances._vapour_pressure_data import TabulatedCurve, tabulated_vapour_pressure

KIND = "activity fit"


def stored(fit: ActivityFit) -> Group:
    names, model = fit.components, fit.activity_model
    record: dict[str, Any] = {
        "flash_points": {n: stored_constant(_given(n, t), "K") for n, t in fit.flash_points.items()}
    }
    if isinstance(model, Wilson):
        record["volumes"] = molar_volumes(names, model._volumes)
    elif isinstance(model, NRTL):
        record["alpha"] = model._matrices(names)[1, 0, 1]
    groups = {"alternatives": Group(fit.alternatives)}
    for k, name in enumerate(names, 1):
        curve = fit.vapour_pressures.get(name) or tabulated_vapour_pressure(identify(name))
        groups[f"vapour_pressure{k}"] = _stored_curve(curve)
    return fit_group(fit, KIND, record, groups)


def restored(group: Group) -> ActivityFit:
    record, names = group.record, components_of(group.data)
    alternatives = group.groups["alternatives"].data
    curves = {
        n: _restored_curve(group.groups[f"vapour_pressure{k}"]) for k, n in enumerate(names, 1)
    }
    energies = zip(*(alternatives[name].values.tolist() for name in ("A12", "A21")), strict=True)
    return ActivityFit(
        **fit_fields(group),
        alternatives=alternatives,
        flash_points={name: restored_constant(c) for name, c in record["flash_points"].items()},
        vapour_pressures=curves,
        _models=tuple(_model(record, names, pair) for pair in energies),
        _curve_sources=tuple(curve.source for curve in curves.values()),
    )


def _model(record: Mapping[str, Any], names: Any, energies: tuple[float, ...]) -> ActivityModel:
    if record["model"] == "nrtl":
        return NRTL({names: (*energies, record["alpha"])}, unit="J/mol")
    volumes = dict(zip(names, record["volumes"], strict=True))
    return Wilson({names: energies}, unit="J/mol", volumes=volumes)


def _stored_curve(curve: Any) -> Group:
    record = {"source": curve.source, "limits": [finite(limit) for limit in curve.limits]}
    if isinstance(curve, Antoine):
        antoine = {
            "a": curve.a,
            "b": curve.b,
            "c": curve.c,
            "base": curve.base,
            "pressure_unit": curve.pressure_unit,
            "temperature_unit": curve.temperature_unit,
        }
        return Group(record=record | {"antoine": antoine})
    low, high = curve.limits
    inner, far = np.linspace(-1 / low, -1 / high, len(curve.values)), np.array([-1.0, 0])
    slopes = curve.rises[[0, -1]] / (inner[1] - inner[0])
    first, last = curve.values[[0, -1]] + slopes * (far - inner[[0, -1]])
    nodes, values = np.r_[far[0], inner, far[1]], np.r_[first, curve.values, last]
    table = {
        "inverse_temperature": ("node", nodes, described("-1 / temperature", "1/K")),
        "ln_pressure": ("node", values, described("ln(vapour pressure / Pa)")),
    }
    return Group(xr.Dataset(table), record)


def _restored_curve(group: Group) -> Any:
    (low, high), source = group.record["limits"], group.record["source"]
    limits = low or 0.0, high or math.inf
    if "antoine" in group.record:
        return Antoine(**group.record["antoine"], limits=limits, source=source)
    values = group.data["ln_pressure"].values[1:-1]
    return TabulatedCurve(source, limits, values, np.diff(values))
