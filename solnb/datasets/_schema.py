"""The dataset of solubilities, and the series of one solute in one solvent that fits work on.

On the dimension "point": temperature (K), pressure (Pa), solubility (mole fraction) and the
coordinate solute. Optional are the solubility's uncertainty, the density (kg/m³) that came with
the data, the pH, and the coordinate solvent, without which the solvent is CO2. In a liquid the
pressure is optional too.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import InputError, unknown
from solnb._typing import Flags, Floats, Indices
from solnb.datasets._units import SI, to_si
from solnb.substances._constant import ATMOSPHERE

REQUIRED = ("temperature", "pressure", "solubility")
OPTIONAL = ("density", "ph", "uncertainty")
QUANTITIES = (*REQUIRED, *OPTIONAL)
UNNAMED = "solute"
CO2 = "CO2"

ISOTHERM_WIDTH = 0.5
"""Temperatures within this many kelvin of an isotherm's coldest point belong to it."""

_CO2_NAMES = re.compile(r"(?:pure |supercritical |sc[- ]?)?(?:co[2₂]|carbon dioxide)|124-38-9")
_LONG_NAMES = {
    "solubility": "mole fraction of the solute",
    "density": "density of CO2",
    "ph": "pH",
    "uncertainty": "uncertainty",
}


def is_co2(name: str) -> bool:
    return bool(_CO2_NAMES.fullmatch(name.strip().casefold()))


def is_water(name: str) -> bool:
    return name.strip().casefold() in ("water", "h2o", "h₂o", "7732-18-5")


def _measured_as(quantity: str) -> str:
    return "solubility" if quantity == "uncertainty" else quantity


def described(long_name: str, units: str = "1") -> dict[str, str]:
    """The attributes that every variable carries."""
    return {"long_name": long_name, "units": units}


def attrs_of(quantity: str) -> dict[str, str]:
    """The attributes of a measured quantity in SI."""
    return described(_LONG_NAMES.get(quantity, quantity), SI[_measured_as(quantity)])


def solubility_dataset(
    values: Mapping[str, Floats], solute: Any, attrs: Mapping[str, str], solvent: Any = None
) -> xr.Dataset:
    """Label SI arrays. `solute` and `solvent` are one name, or one for each point."""
    shape = values["solubility"].shape
    coords = {
        role: ("point", np.broadcast_to(np.asarray(names, object), shape).copy(), described(role))
        for role, names in (("solute", solute), ("solvent", solvent))
        if names is not None
    }
    variables = {q: ("point", values[q].copy(), attrs_of(q)) for q in QUANTITIES if q in values}
    return xr.Dataset(variables, coords, dict(attrs))


def first_fault(values: Mapping[str, Floats]) -> tuple[int, str] | None:
    """The position of an impossible value and what is wrong with it. Optional ones may be NaN."""
    for name, array in values.items():
        top = {"solubility": 1, "ph": 14}.get(name, np.inf)
        good = ((array >= 0) if name == "uncertainty" else (array > 0)) & (array < top)
        if name in OPTIONAL:
            good |= np.isnan(array)
        if not good.all():
            where = int(np.argmin(good))
            rule = f"between 0 and {top}" if top < np.inf else "finite and above zero"
            unit = "" if name == "ph" else f" {SI[_measured_as(name)]}"
            return where, f"the {name} is {array[where]:g}{unit}, and must be {rule}"
    return None


class States(NamedTuple):
    """Flat arrays of conditions in SI. Density and pH are NaN where there is none."""

    temperature: Floats
    pressure: Floats
    density: Floats
    ph: Floats


@dataclass(frozen=True)
class Series:
    """The checked points of one solute in one solvent, in SI. An absent quantity is NaN."""

    label: str
    """The solute, followed by "in" and the solvent if the dataset has it in several."""
    solute: str
    solvent: str
    temperature: Floats
    pressure: Floats
    solubility: Floats
    density: Floats
    ph: Floats
    uncertainty: Floats
    rows: Indices
    """Where its points lie in the dataset."""

    @property
    def in_co2(self) -> bool:
        return is_co2(self.solvent)

    @property
    def states(self) -> States:
        return States(self.temperature, self.pressure, self.density, self.ph)

    def subset(self, keep: Flags) -> "Series":
        """Some of the points."""
        return replace(self, **{name: getattr(self, name)[keep] for name in (*QUANTITIES, "rows")})

    def dataset(self, source: xr.Dataset) -> xr.Dataset:
        """These points alone, with the descriptions of the dataset that they came from."""
        values = {q: getattr(self, q) for q in QUANTITIES if not np.isnan(getattr(self, q)).all()}
        solvent = None if self.in_co2 else self.solvent
        data = solubility_dataset(values, self.solute, source.attrs, solvent)
        if "uncertainty" in data and (meaning := source["uncertainty"].attrs.get("long_name")):
            data["uncertainty"].attrs["long_name"] = meaning
        return data


def split(data: xr.Dataset) -> list[Series]:
    """Check a dataset and separate its series, in their order of appearance."""
    if not isinstance(data, xr.Dataset):
        raise InputError(
            f"Expected a Dataset from solnb.read or solnb.load, not a {type(data).__name__}."
        )
    if missing := [name for name in ("temperature", "solubility") if name not in data.variables]:
        raise InputError(f"The dataset has no {' and no '.join(missing)}.")
    if data["solubility"].ndim != 1 or data["solubility"].size == 0:
        raise InputError("The dataset must hold at least one point, along a single dimension.")

    def along_points(name: str) -> xr.DataArray:
        if not set(data[name].dims) <= set(data["solubility"].dims):
            raise InputError(f"The {name} must lie along the same dimension as the solubility.")
        return data[name] if data[name].ndim else data[name].broadcast_like(data["solubility"])

    values = {q: to_si(along_points(q), _measured_as(q)) for q in QUANTITIES if q in data.variables}
    if fault := first_fault(values):
        raise InputError(f"At point {fault[0]} {fault[1]}.")
    count = len(values["solubility"])
    names = {"solute": [UNNAMED] * count, "solvent": [CO2] * count}
    for role in names.keys() & data.variables.keys():
        given = along_points(str(role)).values
        if (absent_name := pd.isna(given)).any():
            raise InputError(f"Point {int(absent_name.argmax())} has no {role} name.")
        names[str(role)] = list(map(str, given))
    pairs: dict[tuple[str, str], list[int]] = {}
    for point, pair in enumerate(zip(names["solute"], names["solvent"], strict=True)):
        pairs.setdefault(pair, []).append(point)
    if "pressure" not in values and any(is_co2(solvent) for _, solvent in pairs):
        raise InputError("The dataset has no pressure. For a liquid, name the solvent instead.")
    absent = {q: np.full(count, np.nan) for q in OPTIONAL}
    values = absent | {"pressure": np.full(count, ATMOSPHERE)} | values
    solvents = Counter(solute for solute, _ in pairs)
    return [
        Series(
            f"{solute} in {solvent}" if solvents[solute] > 1 else solute,
            solute,
            solvent,
            rows=np.array(rows),
            **{quantity: values[quantity][rows] for quantity in QUANTITIES},
        )
        for (solute, solvent), rows in pairs.items()
    ]


def select(data: xr.Dataset, solute: str | None) -> Series:
    return choose(split(data), solute)


def choose(every: Iterable[Series], solute: str | None) -> Series:
    """The series with the label `solute`, which may be None if there is only one."""
    found = {series.label: series for series in every}
    if solute is None:
        solute = next(iter(found))
        if len(found) > 1:
            raise InputError(
                f"The dataset holds {len(found)} series. Choose one, as in solute={solute!r}, "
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
