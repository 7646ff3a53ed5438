"""The dataset of solubilities in CO2, and the series of one solute that fits work on.

On the dimension "point": temperature (K), pressure (Pa), solubility (mole fraction), optionally
the density (kg/m³) that came with the data, and the coordinate solute.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import InputError, unknown
from solnb._typing import Flags, Floats, Indices
from solnb.datasets._units import SI, to_si

REQUIRED = ("temperature", "pressure", "solubility")
QUANTITIES = (*REQUIRED, "density")
UNNAMED = "solute"

ISOTHERM_WIDTH = 0.5
"""Temperatures within this many kelvin of an isotherm's coldest point belong to it."""

_LONG_NAMES = {"solubility": "mole fraction of the solute", "density": "density of CO2"}


def described(long_name: str, units: str = "1") -> dict[str, str]:
    """The attributes that every variable carries."""
    return {"long_name": long_name, "units": units}


def attrs_of(quantity: str) -> dict[str, str]:
    """The attributes of a measured quantity in SI."""
    return described(_LONG_NAMES.get(quantity, quantity), SI[quantity])


def solubility_dataset(
    values: Mapping[str, Floats], solute: Any, attrs: Mapping[str, str]
) -> xr.Dataset:
    """Label SI arrays. `solute` is one name, or one for each point."""
    names = np.broadcast_to(np.asarray(solute, dtype=object), values["solubility"].shape).copy()
    return xr.Dataset(
        {name: ("point", values[name], attrs_of(name)) for name in QUANTITIES if name in values},
        {"solute": ("point", names, described("solute"))},
        dict(attrs),
    )


def first_fault(values: Mapping[str, Floats]) -> tuple[int, str] | None:
    """The position of an impossible value and what is wrong with it. A density may be absent."""
    for name, array in values.items():
        good = (array > 0) & (array < (1 if name == "solubility" else np.inf))
        if name == "density":
            good |= np.isnan(array)
        if not good.all():
            where = int(np.argmin(good))
            rule = "between 0 and 1" if name == "solubility" else "finite and above zero"
            return where, f"the {name} is {array[where]:g} {SI[name]}, and must be {rule}"
    return None


@dataclass(frozen=True)
class Series:
    """The checked points of one solute, in SI."""

    solute: str
    temperature: Floats
    pressure: Floats
    solubility: Floats
    density: Floats
    """NaN where the data give none."""

    def subset(self, keep: Flags) -> "Series":
        """Some of the points."""
        return Series(self.solute, *(getattr(self, name)[keep] for name in QUANTITIES))


def split(data: xr.Dataset) -> list[Series]:
    """Check a dataset and separate its solutes, in their order of appearance."""
    if not isinstance(data, xr.Dataset):
        raise InputError(
            f"Expected a Dataset from solnb.read or solnb.load, not a {type(data).__name__}."
        )
    if missing := [name for name in REQUIRED if name not in data.variables]:
        raise InputError(f"The dataset has no {' and no '.join(missing)}.")
    if data["solubility"].ndim != 1 or data["solubility"].size == 0:
        raise InputError("The dataset must hold at least one point, along a single dimension.")

    def along_points(name: str) -> xr.DataArray:
        if not set(data[name].dims) <= set(data["solubility"].dims):
            raise InputError(f"The {name} must lie along the same dimension as the solubility.")
        return data[name].broadcast_like(data["solubility"])

    values = {q: to_si(along_points(q), q) for q in QUANTITIES if q in data.variables}
    if fault := first_fault(values):
        raise InputError(f"At point {fault[0]} {fault[1]}.")
    count = len(values["solubility"])
    values.setdefault("density", np.full(count, np.nan))
    names = along_points("solute").values if "solute" in data.variables else [UNNAMED] * count
    labels = pd.Series(names, dtype=object)
    if labels.isna().any():
        raise InputError(f"Point {int(labels.isna().argmax())} has no solute name.")
    return [
        Series(str(name), *(values[quantity][rows] for quantity in QUANTITIES))
        for name, rows in labels.groupby(labels, sort=False).indices.items()
    ]


def select(data: xr.Dataset, solute: str | None) -> Series:
    """The series of `solute`, which may be None if the dataset holds only one."""
    found = {series.solute: series for series in split(data)}
    if solute is None:
        solute = next(iter(found))
        if len(found) > 1:
            raise InputError(
                f"The dataset holds {len(found)} solutes. Choose one, as in solute={solute!r}, "
                "or use solnb.compare for all."
            )
    if solute not in found:
        raise unknown("solute", solute, found)
    return found[solute]


def group(values: Floats, width: float) -> tuple[Indices, Floats]:
    """Number the groups of nearly equal values, lowest first, and give each one's middle value."""
    distinct, position = np.unique(values, return_inverse=True)
    numbers = np.empty(len(distinct), dtype=np.intp)
    number, lowest = 0, distinct[0]
    for i, value in enumerate(distinct):
        if value - lowest > width:
            number, lowest = number + 1, value
        numbers[i] = number
    labels = numbers[position]
    sizes = np.bincount(labels)
    return labels, np.sort(values)[np.cumsum(sizes) - 1 - sizes // 2]


def isotherms(temperature: Floats) -> tuple[Indices, Floats]:
    """Each point's isotherm, coldest first, and each isotherm's temperature."""
    return group(temperature, ISOTHERM_WIDTH)
