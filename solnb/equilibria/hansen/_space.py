"""Geometry on Hansen parameters: a solute's sphere, and the triangle and prism coordinates."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from solnb._errors import InputError
from solnb._typing import Floats
from solnb.datasets._grid import is_lazy
from solnb.datasets._hansen_schema import (
    PARAMETERS,
    UNITS,
    as_parameters,
    labelled,
    unlabelled,
)
from solnb.datasets._schema import UNNAMED, described
from solnb.models import _hansen
from solnb.substances._hansen_reference import require_parameters, tabulated
from solnb.substances._identity import identify

SCREENING = "RED screens solvents. It does not predict a solubility."
FRACTIONS = tuple(f"{name}_fraction" for name in PARAMETERS)


@dataclass(frozen=True)
class Sphere:
    """A solute's Hansen parameters and the radius R0 that holds its good solvents, in MPa^0.5."""

    dispersion: float
    polar: float
    hydrogen_bond: float
    radius: float
    solute: str = UNNAMED

    def __post_init__(self) -> None:
        require_parameters(**{name: getattr(self, name) for name in (*PARAMETERS, "radius")})
        if self.radius == 0:
            raise InputError("The radius of a sphere must be above zero.")

    @classmethod
    def around(cls, solute: str, radius: float) -> "Sphere":
        """The sphere about a compound's tabulated parameters. The tables hold no radii."""
        compound = identify(solute)
        try:
            found = tabulated(compound)
        except InputError:
            raise InputError(
                f"No Hansen parameters are tabulated for {solute}. Give them as "
                "Sphere(δd, δp, δh, radius), or fit a sphere to solvent tests."
            ) from None
        return cls(found.dispersion, found.polar, found.hydrogen_bond, radius, solute)

    @property
    def centre(self) -> Floats:
        """δd, δp and δh as an array."""
        return np.array([self.dispersion, self.polar, self.hydrogen_bond], dtype=float)

    def screen(self, solvent: Any) -> xr.Dataset:
        """`solvent` with its `distance` Ra and `red` = Ra / R0, which is below 1 inside the sphere.

        Ra² = 4 Δδd² + Δδp² + Δδh². `solvent` is a Dataset of Hansen parameters, or (δd, δp, δh).
        """
        data = as_parameters(solvent)
        distance = of_each(data, lambda values: _hansen.distance(values, self.centre), float)
        distance.attrs = described("Hansen distance Ra to the solute", UNITS)
        red = distance / self.radius
        red.attrs = described("relative energy difference")
        return data.assign(distance=distance, red=red).assign_attrs(note=SCREENING)


def of_each(data: xr.Dataset, function: Callable[[Floats], Any], dtype: type) -> xr.Variable:
    """`function` of each solvent's checked (δd, δp, δh), which stays lazy if they are."""
    if not (set(PARAMETERS) <= set(data.variables) and is_lazy(data.variables[PARAMETERS[0]].data)):
        like, values = unlabelled(data)
        return xr.Variable(like.dims, function(values))
    variables = [data.variables[name] for name in PARAMETERS]
    attrs = [variable.attrs for variable in variables]

    def block(*parts: Floats) -> Any:
        columns = zip(PARAMETERS, wide := np.broadcast_arrays(*parts), attrs, strict=True)
        rows = xr.Dataset({name: ("point", v.ravel(), own) for name, v, own in columns})
        return function(unlabelled(rows)[1]).reshape(wide[0].shape)

    result: xr.Variable = xr.apply_ufunc(
        block, *variables, dask="parallelized", output_dtypes=[dtype]
    )
    return result


def require_sphere(sphere: Any) -> Sphere:
    """A `Sphere`, from one or from a fit of one."""
    found = getattr(sphere, "sphere", sphere)
    if not isinstance(found, Sphere):
        raise InputError(
            f"Expected a solnb.hansen.Sphere or a fit of one, not a {type(sphere).__name__}."
        )
    return found


def teas_fractions(solvent: Any) -> xr.Dataset:
    """δᵢ / (δd + δp + δh) as `dispersion_fraction` and so on. The size of δ is lost."""
    like, values = _with_cohesion(solvent)
    return _fractions(like, _hansen.teas_fractions(values), "Teas fraction")


def to_prism(solvent: Any) -> xr.Dataset:
    """The cohesive-energy fractions δᵢ² / δ², as `dispersion_fraction` and so on, and `total` δ.

    The fractions place a solvent in the prism's triangle, and δ is its height. Nothing is lost.
    """
    like, values = _with_cohesion(solvent)
    prism = _fractions(like, _hansen.energy_fractions(values), "cohesive-energy fraction")
    return prism.assign(total=labelled(like.dims, _hansen.with_total(values))["total"])


def from_prism(prism: xr.Dataset) -> xr.Dataset:
    """The Hansen parameters at prism coordinates: the inverse of `to_prism`."""
    like, values = unlabelled(prism, (*FRACTIONS, "total"))
    if np.any(np.abs(values[..., :3].sum(axis=-1) - 1) > 1e-6):
        raise InputError("The three cohesive-energy fractions must sum to 1.")
    parameters = _hansen.from_energy_fractions(values[..., :3], values[..., 3])
    return xr.Dataset(labelled(like.dims, _hansen.with_total(parameters)), like.coords)


def _with_cohesion(solvent: Any) -> tuple[xr.DataArray, Floats]:
    like, values = unlabelled(as_parameters(solvent))
    if np.any(_hansen.total(values) == 0):
        raise InputError("A solvent whose three parameters are all zero has no fractions.")
    return like, values


def _fractions(like: xr.DataArray, values: Floats, kind: str) -> xr.Dataset:
    variables = {
        name: (like.dims, values[..., k], described(f"{force} {kind}".replace("_", "-")))
        for k, (name, force) in enumerate(zip(FRACTIONS, PARAMETERS, strict=True))
    }
    return xr.Dataset(variables, like.coords)
