"""Fractions of a mixture: checked, labelled, and converted between bases."""

import warnings
from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
import xarray as xr

from solnb._errors import InputError, SolnbWarning
from solnb._typing import Floats

Basis: TypeAlias = Literal["mole", "mass", "volume"]

BASES = ("mole", "mass", "volume")
_ROUNDING = 0.02  # how far from 1 printed fractions may sum


def fractions(mixture: Mapping[str, Any]) -> xr.DataArray:
    """Fractions that sum to 1 along a last dimension, "component".

    Plain arrays pair up along a dimension "mixture"; DataArrays broadcast by name. A sum within
    0.02 of 1 is normalised with a warning, and any other is an error.
    """
    if not isinstance(mixture, Mapping) or not mixture:
        raise InputError('A mixture is a mapping such as {"ethanol": 0.1, "water": 0.9}.')
    parts = [_fraction(name, value) for name, value in mixture.items()]
    try:
        parts = list(xr.broadcast(*xr.align(*parts, join="exact")))
    except ValueError as error:
        raise InputError(f"The fractions must have the same length and labels: {error}") from None
    values = np.stack([part.values for part in parts], axis=-1)
    total = values.sum(axis=-1, keepdims=True)
    worst = total.flat[np.argmax(np.abs(total - 1))]
    if abs(worst - 1) > _ROUNDING + 1e-12:
        raise InputError(f"The fractions sum to {worst:g}, not 1. List every component.")
    if abs(worst - 1) > 1e-6:
        message = f"Fractions that sum to {worst:g} were scaled to 1."
        warnings.warn(message, SolnbWarning, stacklevel=3)
    coords = {name: c for part in parts for name, c in part.coords.items()}
    coords["component"] = xr.DataArray(list(mixture), dims="component")
    return xr.DataArray(values / total, coords, (*parts[0].dims, "component"))


def _fraction(name: str, value: Any) -> xr.DataArray:
    try:
        values = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"The fraction of {name} must be a number, not {value!r}.") from None
    if not values.size:
        raise InputError(f"The fraction of {name} is an empty array.")
    # The margin admits what 1 - a - b leaves of a zero.
    if (bad := values[~((values >= -1e-12) & (values <= 1 + _ROUNDING))]).size:
        raise InputError(f"The fraction of {name} is {bad[0]:g}, and must lie between 0 and 1.")
    if isinstance(value, xr.DataArray):
        return xr.DataArray(np.maximum(values, 0), value.coords, value.dims)
    if values.ndim > 1:
        raise InputError(f"The fraction of {name} has unnamed dimensions. Pass it as a DataArray.")
    return xr.DataArray(np.maximum(values, 0), dims=("mixture",) * values.ndim)


def reweighted(values: Floats, weights: Floats) -> Floats:
    """Fractions on another basis: molar masses turn mole into mass, their reciprocals back."""
    amounts = values * weights
    return np.asarray(amounts / amounts.sum(axis=-1, keepdims=True))
