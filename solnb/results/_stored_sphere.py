"""The stored form of a fitted Hansen sphere."""

import math

import xarray as xr

from solnb.datasets._schema import described
from solnb.equilibria.hansen._space import Sphere
from solnb.fitting.sphere._fit import SphereFit
from solnb.fitting.sphere._search import Spheres
from solnb.models._hansen import STRETCH
from solnb.results._netcdf import Group
from solnb.results._stored_fit import finite, fit_fields, fit_group

KIND = "sphere fit"


def stored(fit: SphereFit) -> Group:
    corners, choices = fit._spheres.corners, fit._spheres.choices
    about = described("2 δd, δp, δh, and the sum of their squares less radius²", "MPa^0.5 and MPa")
    alike = {
        "corners": (("corner", "axis"), corners, about),
        "wrong": (("choice", "solvent"), choices, described("misclassified by such a sphere")),
    }
    ranges = {name: (low, finite(high)) for name, (low, high) in fit.ranges.items()}
    record = {"solute": fit.sphere.solute, "ranges": ranges}
    return fit_group(fit, KIND, record, {"alternatives": Group(xr.Dataset(alike))})


def restored(group: Group) -> SphereFit:
    fields, alike, points = fit_fields(group), group.groups["alternatives"].data, group.data
    sphere = Sphere(**fields["parameters"], solute=group.record["solute"])
    return SphereFit(
        **fields,
        sphere=sphere,
        misclassified=tuple(map(str, points["solvent"].values[points["misclassified"].values])),
        ranges={
            name: (low, math.inf if high is None else high)
            for name, (low, high) in group.record["ranges"].items()
        },
        _spheres=Spheres(
            STRETCH * sphere.centre, sphere.radius, alike["corners"].values, alike["wrong"].values
        ),
    )
