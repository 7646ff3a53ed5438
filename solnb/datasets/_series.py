"""The series that fits work on: one solute in one solvent, or in all mixtures of a pair."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import InputError, unknown
from solnb._typing import Flags, Floats, Indices, Texts
from solnb.datasets import _solvent
from solnb.datasets._schema import (
    CO2,
    OPTIONAL,
    QUANTITIES,
    UNNAMED,
    first_fault,
    group,
    measured_as,
    solubility_dataset,
)
from solnb.datasets._solvent import PURE_CO2, Medium, Solvent, solvent_key
from solnb.datasets._units import to_si
from solnb.substances._constant import ATMOSPHERE

_PER_POINT = (*QUANTITIES, "fraction", "solvents", "rows")
_SAME_COMPOSITION = 0.004  # of the range of fractions; mixtures made up twice differ this much
# Weighed fractions scatter more. They are one composition if the next lies several times further.
_WEIGHED, _ISOLATED = 0.03, 4


class States(NamedTuple):
    """Flat arrays of conditions in SI. Density, pH and fraction are NaN where there is none."""

    temperature: Floats
    pressure: Floats
    density: Floats
    ph: Floats
    fraction: Floats


@dataclass(frozen=True, kw_only=True)
class Series:
    """The checked points of one solute, in SI. An absent quantity is NaN."""

    label: str
    """The solute, followed by "in" and the solvent if the dataset has it in several."""
    solute: str
    solvent: str
    medium: Medium
    temperature: Floats
    pressure: Floats
    solubility: Floats
    density: Floats
    ph: Floats
    uncertainty: Floats
    fraction: Floats
    """Of the medium's first component, if it has a basis."""
    solvents: Texts
    """The `Solvent` of each point."""
    rows: Indices
    """Where the points lie in their dataset."""
    weighted: bool = False
    is_fold: bool = False
    """It serves only to predict points left out, so a fit to it needs no spare point."""

    @property
    def in_co2(self) -> bool:
        """In pure CO2."""
        return self.medium.kind == CO2 and self.medium.is_pure

    @property
    def full_label(self) -> str:
        return f"{self.solute} in {self.solvent}"

    @cached_property
    def spans_compositions(self) -> bool:
        return bool(self.medium.basis and np.ptp(self.fraction) > 1e-6)

    @property
    def states(self) -> States:
        return States(self.temperature, self.pressure, self.density, self.ph, self.fraction)

    @cached_property
    def sigma(self) -> Floats:
        """Each point's standard deviation in ln y, over their geometric mean."""
        if not self.weighted:
            return np.ones(len(self.solubility))
        relative = np.log(self.uncertainty / self.solubility)
        return np.asarray(np.exp(relative - relative.mean()))

    def subset(self, keep: Flags) -> "Series":
        """Some of the points."""
        return replace(self, **{name: getattr(self, name)[keep] for name in _PER_POINT})

    def dataset(self, source: xr.Dataset) -> xr.Dataset:
        """These points alone, with the descriptions of the dataset that they came from."""
        values = {q: getattr(self, q) for q in QUANTITIES if not np.isnan(getattr(self, q)).all()}
        labels = None if self.in_co2 else [solvent.label for solvent in self.solvents]
        data = solubility_dataset(values, self.solute, source.attrs, labels)
        if "uncertainty" in data and (meaning := source["uncertainty"].attrs.get("long_name")):
            data["uncertainty"].attrs["long_name"] = meaning
        if "density" in data and not self.in_co2:
            data["density"].attrs["long_name"] = "density of the solvent"
        if self.medium.basis:  # in the medium's order, however each point was written
            own = [
                Solvent("", self.medium.components, (w, 1 - w), self.medium.basis)
                for w in self.fraction
            ]
            return data.assign_coords(_solvent.coordinates(_solvent.as_objects(own)))
        return (
            data if self.medium.is_pure else data.assign_coords(_solvent.coordinates(self.solvents))
        )


def compositions(fraction: Floats) -> tuple[Indices, Floats]:
    """Each point's composition, lowest first, and each composition's fraction."""
    width = _SAME_COMPOSITION * float(np.ptp(fraction))
    # A trace of one solvent can change a solubility severalfold, so the pure ones stand apart.
    apart = (fraction == 1).astype(float) - (fraction == 0)
    labels, levels = group(fraction + apart, width)
    clusters, middles = group(fraction + apart, _WEIGHED * float(np.ptp(fraction)))
    if len(middles) < len(levels):
        values = fraction.copy()
        for cluster in range(len(middles)):
            own, others = fraction[clusters == cluster], fraction[clusters != cluster]
            if _ISOLATED * np.ptp(own) < np.abs(others[:, None] - [own.min(), own.max()]).min():
                values[clusters == cluster] = np.median(own)
        labels, levels = group(values + apart, width)
    return labels, np.clip(levels, 0, 1)


def checked_points(data: xr.Dataset) -> dict[str, Any]:
    """The quantities in SI, and each point's "solute" and its `Solvent` under "solvents"."""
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

    values = {q: to_si(along_points(q), measured_as(q)) for q in QUANTITIES if q in data.variables}
    if fault := first_fault(values):
        raise InputError(f"At point {fault[0]} {fault[1]}.")
    count = len(values["solubility"])
    roles = ["solute", "solvent", *filter(_solvent.COORDINATE.fullmatch, map(str, data.variables))]
    columns = {role: along_points(role).values for role in roles if role in data.variables}
    for role in columns:
        if role.startswith("fraction") and "%" in str(data[role].attrs.get("units", "")):
            columns[role] = to_si(columns[role], "solubility") / 100
    for role in columns.keys() & {"solute", "solvent"}:
        if (absent := pd.isna(columns[role])).any():
            raise InputError(f"Point {int(absent.argmax())} has no {role} name.")
    solutes = np.array(list(map(str, columns.pop("solute", [UNNAMED] * count))), object)
    named = columns.keys() & {"solvent", "component_1"}
    solvents = _solvent.from_columns(columns) if named else _solvent.as_objects([PURE_CO2] * count)
    blank = {q: np.full(count, np.nan) for q in OPTIONAL} | {"pressure": np.full(count, ATMOSPHERE)}
    return blank | values | {"solute": solutes, "solvents": solvents, "rows": np.arange(count)}


def split(data: xr.Dataset) -> list[Series]:
    """Check a dataset and separate its series, in their order of appearance."""
    points = checked_points(data)
    pairs: dict[tuple[str, str], list[int]] = {}
    for row, (solute, solvent) in enumerate(
        zip(points.pop("solute"), points["solvents"], strict=True)
    ):
        pairs.setdefault((solute, solvent.label), []).append(row)
    counts, every = Counter(solute for solute, _ in pairs), []
    for (solute, name), rows in pairs.items():
        own = {key: values[rows] for key, values in points.items()}
        solvent = own["solvents"][0]
        medium = Medium.of(solvent, own["temperature"], own["pressure"])
        if medium.fluid and "pressure" not in data.variables:
            raise InputError(
                f"The dataset has no pressure, which a solubility in {name} needs. For a liquid, "
                "name the solvent instead."
            )
        fraction = np.full(
            len(rows), solvent.present[medium.components[0]] if medium.basis else np.nan
        )
        label = f"{solute} in {name}" if counts[solute] > 1 else solute
        every.append(
            Series(
                label=label, solute=solute, solvent=name, medium=medium, fraction=fraction, **own
            )
        )
    return every


def across_compositions(every: Sequence[Series]) -> list[Series]:
    """A series for each solute in each pair of solvents, with all of its compositions.

    A point in one solvent belongs to the pair that it was listed under. If it names none, it
    belongs to every pair with that solvent.
    """
    pairs: dict[tuple[object, ...], list[Series]] = {}
    pure: dict[tuple[str, ...], list[Series]] = {}
    for series in every:
        if series.medium.basis:
            pairs.setdefault(_pair(series, series.solvents[0]), []).append(series)
        elif series.medium.is_pure:
            key = series.solute, series.medium.fluid, solvent_key(series.medium.components[0])
            pure.setdefault(key, []).append(series)
    found = []
    for pair, parts in pairs.items():
        first = parts[0]
        keys = list(map(solvent_key, first.medium.components))
        for k, part in enumerate(parts):
            if solvent_key(part.medium.components[0]) != keys[0]:
                parts[k] = replace(part, fraction=1 - part.fraction)
        for own_key, end in zip(keys, (1.0, 0.0), strict=True):
            for series in pure.get((first.solute, first.medium.fluid, own_key), ()):
                listed = [_pair(series, solvent, zeros=True) for solvent in series.solvents]
                own = series.subset(np.array([p == pair or p not in pairs for p in listed]))
                parts.append(replace(own, fraction=np.full(len(own.rows), end)))
        names = first.medium.components[:: -1 if first.medium.fluid else 1]
        found.append(joined(parts, solvent=" + ".join(names)))
    twice = Counter(series.full_label for series in found)
    solutes = Counter(series.solute for series in found)
    for k, series in enumerate(found):
        if twice[series.full_label] > 1:
            series = replace(series, solvent=f"{series.solvent} by {series.medium.basis}")
        found[k] = replace(
            series, label=series.full_label if solutes[series.solute] > 1 else series.solute
        )
    return found


def joined(parts: Sequence[Series], **changes: Any) -> Series:
    """The points of all parts, in the dataset's order, under the names of the first."""
    order = np.argsort(np.concatenate([part.rows for part in parts]))
    points: dict[str, Any] = {
        q: np.concatenate([getattr(part, q) for part in parts])[order] for q in _PER_POINT
    }
    return replace(parts[0], **points | changes)


def _pair(series: Series, solvent: Solvent, zeros: bool = False) -> tuple[object, ...]:
    keys = map(solvent_key, solvent.components) if zeros else solvent.keys
    return series.solute, series.medium.fluid, frozenset(keys), solvent.basis


def select(data: xr.Dataset, solute: str | None) -> Series:
    return choose(split(data), solute)


def choose(every: Sequence[Series], solute: str | None, others: Iterable[Series] = ()) -> Series:
    """The series with the label `solute`, which may be None if `every` holds only one."""
    if solute is None:
        if len(every) > 1:
            raise InputError(
                f"The dataset holds {len(every)} series. Choose one, as in "
                f"solute={every[0].label!r}, or use solnb.compare for all.",
                choices=[series.label for series in every],
            )
        return every[0]
    for series in (*every, *others):
        if solute in (series.label, series.full_label):
            return series
    raise unknown("solute", solute, [series.label for series in every])
