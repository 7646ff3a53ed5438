"""Bubble points, dew points and azeotropes at low pressure: yi P = xi γi Pi_sat(T)."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from solnb._errors import InputError
from solnb._typing import Flags, Floats
from solnb.datasets._composition import Basis
from solnb.datasets._liquid_mixtures import ATTRS, liquid_temperature, mole_fractions
from solnb.datasets._schema import described
from solnb.datasets._units import conditions
from solnb.equilibria._liquid import (
    FLAGS,
    NO_SOLUTION,
    USUAL_TEMPERATURE,
    Liquid,
    Model,
    State,
    VapourPressures,
    activity_model,
    solve_temperature,
)
from solnb.equilibria._liquid_split import first_droplet, normalised
from solnb.equilibria._row_solvers import secant_root
from solnb.models._activity import total
from solnb.substances._matching import distinct

_HIGH_PRESSURE = 1e6  # Pa; an ideal vapour is about 10 to 20 % off by then
_TOO_DENSE = f"above {_HIGH_PRESSURE / 1e6:g} MPa the vapour is too far from ideal for this model"
_SCAN = np.r_[1e-5, np.linspace(0, 1, 201)[1:-1], 1 - 1e-5]


def activity_coefficients(
    liquid: Mapping[str, Any], model: Model = "unifac", *, temperature: Any, basis: Basis = "mole"
) -> xr.DataArray:
    """γ of each component in a single liquid, whether or not that liquid is stable."""
    x, t, _ = _paired(mole_fractions(liquid, basis), temperature, None)
    ln_gamma = activity_model(model).for_components(tuple(liquid))
    gamma = np.exp(ln_gamma(x.values.reshape(len(t), -1), t)).reshape(x.shape)
    return xr.DataArray(gamma, x.coords, x.dims, "gamma", described("activity coefficient"))


def bubble_point(
    liquid: Mapping[str, Any],
    model: Model = "unifac",
    *,
    temperature: Any = None,
    pressure: Any = None,
    basis: Basis = "mole",
    vapour_pressures: VapourPressures = None,
) -> xr.Dataset:
    """Where a liquid of this composition starts to boil, at a `temperature` or a `pressure`.

    Returns `temperature`, `pressure` and the mole fractions `liquid` and `vapour`. A state with no
    answer is NaN, with its cause in `failure`. The other arguments are those of `flash_point`.
    """
    x, fixed, isobaric = _paired(mole_fractions(liquid, basis), temperature, pressure)
    return _bubble_report(Liquid.of(liquid, model, vapour_pressures), x, fixed, isobaric)


def dew_point(
    vapour: Mapping[str, Any],
    model: Model = "unifac",
    *,
    temperature: Any = None,
    pressure: Any = None,
    basis: Basis = "mole",
    vapour_pressures: VapourPressures = None,
) -> xr.Dataset:
    """Where a vapour of this composition starts to condense, at a `temperature` or a `pressure`.

    As `bubble_point`; `liquid` is the first drop. The basis is "mole" or "mass".
    """
    if basis == "volume":
        raise InputError('Volume fractions of an ideal vapour are mole fractions: basis="mole".')
    like, fixed, isobaric = _paired(mole_fractions(vapour, basis), temperature, pressure)
    liquid, y = Liquid.of(vapour, model, vapour_pressures), like.values.reshape(len(fixed), -1)

    def ln_dew_pressure(t: Floats) -> tuple[Floats, Floats]:
        drop = first_droplet(liquid.ln_gamma, y / liquid.saturation(t), t)
        return np.where(drop.converged, -drop.gain, np.nan), drop.x

    t = fixed
    if isobaric:
        start = np.full(len(y), USUAL_TEMPERATURE)
        t = solve_temperature(lambda t: ln_dew_pressure(t)[0] - np.log(fixed), start)
    with np.errstate(all="ignore"):  # a row without an answer is reported below
        ln_pressure, x = ln_dew_pressure(t)
    p = np.where(np.isnan(ln_pressure), np.nan, fixed if isobaric else np.exp(ln_pressure))
    return _report(liquid, like, t, p, {"liquid": x}, "vapour", np.zeros(len(y), bool))


def azeotropes(
    components: Iterable[str],
    model: Model = "unifac",
    *,
    temperature: Any = None,
    pressure: Any = None,
    vapour_pressures: VapourPressures = None,
) -> xr.Dataset:
    """The bubble points at which two components boil unchanged, on the dimension "azeotrope".

    That dimension is empty if there is none. `kind` is "minimum-boiling" or "maximum-boiling",
    and `two_liquids` marks a heterogeneous azeotrope.
    """
    liquid = Liquid.of(binary(components), model, vapour_pressures)
    _, fixed, isobaric = _paired(_labelled(liquid, _SCAN), temperature, pressure)
    if len(fixed) != len(_SCAN):
        raise InputError("Azeotropes are found at one temperature or one pressure at a time.")

    def ln_volatility(first: Floats) -> Floats:
        x = np.column_stack([first, 1 - first])
        ratios = boiling(liquid, x, fixed[: len(x)], isobaric).partial_pressures / x
        return np.asarray(np.log(ratios[:, 0] / ratios[:, 1]))

    if np.isnan(scan := ln_volatility(_SCAN)).any():
        raise InputError(f"Cannot search for azeotropes: for some mixtures {NO_SOLUTION}.")
    turns = np.flatnonzero((scan[:-1] > 0) != (scan[1:] > 0))
    low, high, sign = _SCAN[turns], _SCAN[turns + 1], np.sign(scan[turns + 1] - scan[turns])
    first, found = secant_root(lambda x: sign * ln_volatility(x), low, 1.0, low, high, 1e-8)
    if not found.all():
        raise InputError(f"An azeotrope near x1 = {low[~found][0]:.2f} could not be located.")
    like, _, _ = _paired(_labelled(liquid, first), temperature, pressure)
    kind = np.where(sign < 0, "minimum-boiling", "maximum-boiling").astype(object)
    result = _bubble_report(liquid, like, fixed[: len(first)], isobaric)
    return result.assign(kind=("azeotrope", kind, described("kind of azeotrope")))


def binary(components: Iterable[str]) -> tuple[str, ...]:
    """The names, checked to be those of two compounds."""
    if len(names := distinct(components)) != 2:
        raise InputError(f"This needs two components, not {len(names)}: {', '.join(names)}.")
    return names


def boiling(liquid: Liquid, x: Floats, fixed: Floats, isobaric: bool) -> State:
    """Bubble points at the pressures or temperatures `fixed`."""
    if isobaric:
        return liquid.warmed_until(x, lambda shares: np.log(total(shares)), fixed)
    return liquid.at(x, fixed)


def _labelled(liquid: Liquid, first: Floats) -> xr.DataArray:
    coords = {"component": list(liquid.components)}
    return xr.DataArray(np.column_stack([first, 1 - first]), coords, ("azeotrope", "component"))


def _paired(x: xr.DataArray, temperature: Any, pressure: Any) -> tuple[xr.DataArray, Floats, bool]:
    """Fractions broadcast against the fixed condition, its rows, and whether it is the pressure."""
    if (temperature is None) == (pressure is None):
        raise InputError('Give either temperature= or pressure=, as in pressure="1 atm".')
    isobaric = temperature is None
    if not isobaric:
        liquid_temperature(temperature)
    name = "pressure" if isobaric else "temperature"
    x = x.drop_vars(["temperature", "pressure"], errors="ignore")
    fixed = conditions(**{name: pressure if isobaric else temperature})[name]
    try:
        wide, rows = xr.broadcast(*xr.align(x, fixed, join="exact"))
    except ValueError as error:
        raise InputError(f"The {name} and the fractions must have like labels: {error}") from None
    wide = wide.transpose(..., "component").assign_coords(fixed.coords)
    values = rows.transpose(*wide.dims).values[..., 0].ravel()
    return wide.assign_coords({name: (fixed.dims, fixed.values, ATTRS[name])}), values, isobaric


def _bubble_report(liquid: Liquid, like: xr.DataArray, fixed: Floats, isobaric: bool) -> xr.Dataset:
    x = like.values.reshape(-1, len(liquid.components))
    t, partial, split = boiling(liquid, x, fixed, isobaric)
    p = np.where(np.isnan(t), np.nan, fixed) if isobaric else total(partial)
    return _report(liquid, like, t, p, {"vapour": normalised(partial)}, "liquid", split)


def _report(
    liquid: Liquid,
    like: xr.DataArray,
    t: Floats,
    p: Floats,
    found: dict[str, Floats],
    phase: str,
    split: Flags,
) -> xr.Dataset:
    """`like` holds the fractions of `phase`, and has the fixed condition as a coordinate."""
    given = like.values.reshape(-1, len(liquid.components))
    failure = np.select([np.isnan(p), p > _HIGH_PRESSURE], [NO_SOLUTION, _TOO_DENSE], "")
    found = ({"temperature": t} if "pressure" in like.coords else {"pressure": p}) | found
    return liquid.labelled(
        like,
        **{
            name: (np.where(failure == "", v.T, np.nan).T, ATTRS[name]) for name, v in found.items()
        },
        **{phase: (given, ATTRS[phase])},
        two_liquids=(split, FLAGS["two_liquids"]),
        extrapolated=(liquid.extrapolated(given, t), FLAGS["extrapolated"]),
        failure=(failure.astype(object), FLAGS["failure"]),
    )
