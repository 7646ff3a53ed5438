"""The tables that ship with solnb, each described in its paper's `paper.toml`."""

import tomllib
from functools import cache
from typing import Any

import pandas as pd
import xarray as xr

from solnb._errors import unknown
from solnb._resources import DATA
from solnb.datasets import _drugs
from solnb.datasets._schema import REQUIRED, described, solubility_dataset
from solnb.datasets._units import to_si

_REMARKS = ("errata", "conjectures", "notes")


@cache
def _manifests() -> dict[str, dict[str, Any]]:
    return {
        path.parent.name: tomllib.loads(path.read_text(encoding="utf-8"))
        for path in sorted(DATA.glob("*/paper.toml"))
    }


def _measurements() -> dict[str, tuple[str, str]]:
    return {
        solute: (paper, entry["table"])
        for paper, manifest in _manifests().items()
        for solute, entry in manifest.get("measurements", {}).items()
    }


def _tables() -> dict[str, tuple[str, str]]:
    return {
        f"{paper}/{table}": (paper, table)
        for paper, manifest in _manifests().items()
        for table in manifest["tables"]
    }


def catalogue() -> pd.DataFrame:
    """Everything that `load` accepts, by name, with its kind, title and citation."""
    rows = {}
    for kind, entries in (("measurements", _measurements()), ("printed table", _tables())):
        for name, (paper, table) in entries.items():
            manifest = _manifests()[paper]
            rows[name] = (kind, manifest["tables"][table]["title"], manifest["citation"])
    rows[_drugs.NAME] = ("download", _drugs.TITLE, _drugs.CITATION)
    frame = pd.DataFrame.from_dict(rows, orient="index", columns=["kind", "title", "citation"])
    return frame.rename_axis("name")


def load(name: str) -> xr.Dataset:
    """A dataset from the `catalogue`, with its citation and any errata in `attrs`.

    Measurements ("triclosan", "drugs") come in SI on the dimension "point", ready to fit.
    "drugs" is downloaded once. A printed table ("shin2008/table4") keeps the paper's values and
    units.
    """
    if name == _drugs.NAME:
        return _drugs.load()
    if name in _measurements():
        table = _printed_table(*_measurements()[name])
        values = {quantity: to_si(table[quantity], quantity) for quantity in REQUIRED}
        return solubility_dataset(values, name, table.attrs)
    if name in _tables():
        return _printed_table(*_tables()[name])
    raise unknown("dataset", name, catalogue().index)


def _printed_table(paper: str, table: str) -> xr.Dataset:
    entry = _manifests()[paper]["tables"][table]
    frame = pd.read_csv(DATA / paper / f"{table}.csv")
    dimension = entry.get("index", "row")
    variables = {
        column: (dimension, frame[column].to_numpy(copy=True), described(long_name, units))
        for column, (units, long_name) in entry["columns"].items()
    }
    remarks = {kind: "\n".join(entry[kind]) for kind in _REMARKS if kind in entry}
    attrs = {"title": entry["title"], "citation": _manifests()[paper]["citation"], **remarks}
    return xr.Dataset(variables, attrs=attrs)
