"""One system out of a dataset, with the lines of Python that reach it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import InputError
from solnb._typing import Indices
from solnb.datasets._liquid_mixtures import components_of
from solnb.datasets._schema import split
from solnb.widgets._script import call, literal, yours


class Entry(NamedTuple):
    """The `lines` leave `data` in a variable of that name."""

    whole: xr.Dataset
    lines: Sequence[str]
    where: dict[str, Indices] | None = None

    @property
    def data(self) -> xr.Dataset:
        return self.whole.isel(self.where or {})


def given(data: xr.Dataset) -> Entry:
    return Entry(data, [yours("data")])


def shipped(name: str, data: xr.Dataset) -> Entry:
    return Entry(data, [call("data = solnb.load", name)])


def _by_names(entry: Entry, roles: Sequence[str]) -> list[Entry]:
    """Each combination of the names in `roles`, in order of appearance."""
    data = entry.whole
    [along] = data["solubility" if "solubility" in data else "score"].dims
    varied = [role for role in roles if role in data.variables and data[role].dims == (along,)]
    table = pd.DataFrame({role: data[role].values for role in varied})
    if len(table.drop_duplicates()) < 2:
        return [entry]
    found = []
    for names, rows in table.groupby(varied, sort=False):
        tests = [
            f"(data[{literal(r)}] == {literal(n)})" for r, n in zip(varied, names, strict=True)
        ]
        line = f"data = data.isel({literal(along)[1:-1]}={' & '.join(tests)})"
        found.append(Entry(data, [*entry.lines, line], {str(along): rows.index.to_numpy()}))
    return found


def series(entry: Entry) -> dict[str, tuple[str, Entry]]:
    """Each series of solubilities by its label, with its solvent."""
    pairs = zip(split(entry.whole), _by_names(entry, ["solute", "solvent"]), strict=True)
    return {
        own.label if own.in_co2 else f"{own.solute} in {own.solvent}": (own.solvent, part)
        for own, part in pairs
    }


def solutes(entry: Entry) -> dict[str, Entry]:
    """The solvent scores of each solute."""
    parts = _by_names(entry, ["solute"])
    return {str(part.data["solute"].values.flat[0]): part for part in parts}


def binaries(entry: Entry) -> dict[str, Entry]:
    """Each binary mixture, with the rows of its pure liquids."""
    data = entry.whole
    names, present = np.array(components_of(data)), data["liquid"].values > 0
    if len(names) == 2:
        return {" + ".join(names): entry}
    found = {}
    for members in map(np.array, dict.fromkeys(map(tuple, present[present.sum(axis=1) == 2]))):
        lines = [
            f"pair = data.sel(component={literal(names[members].tolist())})",
            'data = pair.isel(point=pair["liquid"].sum("component") > 1 - 1e-12)',
        ]
        rows = np.flatnonzero(~present[:, ~members].any(axis=1))
        where = {"point": rows, "component": np.flatnonzero(members)}
        found[" + ".join(names[members])] = Entry(data, [*entry.lines, *lines], where)
    if not found:
        raise InputError("These data hold no binary mixture, and only those are fitted.")
    return found
