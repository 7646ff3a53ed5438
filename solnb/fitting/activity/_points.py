"""Flash points and boiling points of a binary mixture, checked and joined for a fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from solnb._errors import Advice, InputError
from solnb._typing import Flags, Floats
from solnb.datasets._liquid_mixtures import (
    NAMING,
    components_of,
    is_unnamed,
    liquid_temperature,
    mole_fractions,
)
from solnb.datasets._units import positive
from solnb.equilibria.vapour_liquid._vle import binary
from solnb.substances._constant import Constant
from solnb.substances._matching import compound_key

_EXPECTED = "Expected a dataset from solnb.flash_point_data or solnb.vle_data, or a list of them."


@dataclass(frozen=True, eq=False)
class Points:
    """Rows of measurements. A flash point has no `pressure`; what is absent is NaN."""

    components: tuple[str, ...]
    liquid: Floats
    vapour: Floats
    temperature: Floats
    pressure: Floats

    @classmethod
    def of(cls, data: xr.Dataset | Sequence[xr.Dataset], order: tuple[str, ...] = ()) -> "Points":
        """With the components in `order`, or else as the first dataset has them."""
        datasets: list[Any] = list(data) if isinstance(data, list | tuple) and data else [data]
        for one in datasets:
            names = set(one.variables) if isinstance(one, xr.Dataset) else set()
            if "liquid" in names and "flash_point" not in names and not _has_pressure(one):
                mend = Advice("pressure", "101.3 kPa")
                raise InputError(
                    f"These data lack a pressure. Read them with {mend}.", advice=[mend]
                )
            measured = "flash_point" in names or {"temperature", "pressure"} <= names
            if not (measured and "liquid" in names and set(one.dims) == {"point", "component"}):
                raise InputError(_EXPECTED)
        if any(map(is_unnamed, components_of(datasets[0]))):
            raise InputError(f"Name the compounds: read them with {NAMING}.", advice=[NAMING])
        components = order or binary(components_of(datasets[0]))
        columns = zip(*(_columns(one, components) for one in datasets), strict=True)
        return cls(components, *map(np.concatenate, columns))

    @property
    def flashed(self) -> Flags:
        return np.isnan(self.pressure)

    def mixtures(self) -> "Points":
        """Without the pure liquids, on which interaction energies have no effect."""
        keep = (self.liquid > 0).all(axis=1)
        columns = self.liquid, self.vapour, self.temperature, self.pressure
        return Points(self.components, *(column[keep] for column in columns))

    def pure_flash_points(self) -> dict[str, Constant]:
        """The mean of those measured, for each pure liquid among the rows."""
        rows = (self.liquid == 1) & self.flashed[:, None]
        return {
            name: Constant(float(self.temperature[own].mean()), "measured with the mixtures")
            for name, own in zip(self.components, rows.T, strict=True)
            if own.any()
        }


def _has_pressure(data: xr.Dataset) -> bool:
    return "pressure" in data.variables and bool(data["pressure"].notnull().all())


def _columns(data: xr.Dataset, components: tuple[str, ...]) -> tuple[Floats, ...]:
    own = {compound_key(name): name for name in components_of(data)}
    if own.keys() != set(map(compound_key, components)):
        raise InputError(
            f"Expected data for {' + '.join(components)}, not for {' + '.join(own.values())}."
        )

    def fractions(phase: str, rows: Flags | slice = slice(None)) -> Floats:
        names = [own[compound_key(name)] for name in components]
        columns = {name: data[phase].sel(component=name).values[rows] for name in names}
        return mole_fractions(columns, "mole").values

    x = fractions("liquid")
    y = np.full_like(x, np.nan)
    if "vapour" in data and (sampled := data["vapour"].notnull().all("component").values).any():
        y[sampled] = fractions("vapour", sampled)
    if "flash_point" in data:
        t, p = liquid_temperature(data["flash_point"], "flash point"), np.full(len(x), np.nan)
    else:
        t, p = liquid_temperature(data["temperature"]), positive(data["pressure"], "pressure")
    return x, y, np.broadcast_to(t, len(x)), np.broadcast_to(p, len(x))
