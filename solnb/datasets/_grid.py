"""From a caller's conditions to flat arrays, and from flat results to a labelled dataset."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from solnb._errors import InputError
from solnb._typing import Floats
from solnb.datasets._schema import attrs_of
from solnb.datasets._units import conditions


class Grid:
    """Conditions broadcast by name. One that is None reads as NaN and leaves no coordinate."""

    def __init__(self, **given: Any) -> None:
        required = {"temperature": given["temperature"]}
        self._given = conditions(**required | {k: v for k, v in given.items() if v is not None})
        self._full = dict(zip(self._given, xr.broadcast(*self._given.values()), strict=True))
        self._like = self._full["temperature"]
        if not self._like.size:
            raise InputError("The conditions hold no state: one of them is an empty array.")

    def __getitem__(self, quantity: str) -> Floats:
        if quantity not in self._full:
            return np.full(self._like.size, np.nan)
        return self._full[quantity].values.ravel()

    def dataset(self, variables: Mapping[str, tuple[Any, dict[str, str]]]) -> xr.Dataset:
        """Flat arrays with their attributes, in the shape of the conditions."""
        like = self._like
        states = {q: (a.dims, a.values, attrs_of(q)) for q, a in self._given.items()}
        every = {str(name): c for name, c in like.coords.items()} | states
        coords = {name: c for name, c in every.items() if name not in variables}
        return xr.Dataset(
            {name: (like.dims, v.reshape(like.shape), a) for name, (v, a) in variables.items()},
            coords,
        )
