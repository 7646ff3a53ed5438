"""From tables to the dataset of solvent scores."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import InputError, ReadError
from solnb.datasets._hansen_schema import PARAMETERS, solvent_scores
from solnb.datasets._schema import UNNAMED, described
from solnb.reading import _checks, _quantities
from solnb.reading._column_units import require_units
from solnb.reading._table import Table

_NOT_FOUND = "No Hansen parameters were found for {!r}. Try its full name or CAS number."
_WORDS = dict.fromkeys(("good", "yes", "true", "soluble"), 1.0)
_WORDS |= dict.fromkeys(("bad", "poor", "no", "false", "insoluble"), 0.0)


def dataset(tables: Sequence[Table]) -> xr.Dataset:
    points = _checks.gather(tables, [_points(table) for table in tables])
    _checks.duplicates(points[["solute", "solvent"]], tables)
    # One call takes each name once, so repeated trials go in further calls.
    points = points.reset_index(drop=True)
    rounds = [own for _, own in points.groupby(points.groupby("solvent").cumcount())]
    order = np.argsort(np.concatenate([own.index for own in rounds]))
    data = xr.concat(map(_scored, rounds), "point", coords="minimal").isel(point=order)
    solutes = points["solute"].to_numpy(object)
    several = len(set(solutes)) > 1
    own = ("point", solutes) if several else ((), solutes[0])
    return data.assign_coords(solute=(*own, described("solute")))


def _scored(points: pd.DataFrame) -> xr.Dataset:
    by_name = points.set_index("solvent")
    given = by_name.reindex(columns=list(PARAMETERS)).dropna()
    try:
        references = {name: tuple(row) for name, *row in given.itertuples()}
        return solvent_scores(by_name["score"].to_dict(), references=references)
    except InputError as error:
        cause = str(error) if error.name is None else _NOT_FOUND.format(error.name)
        raise ReadError(
            f"{cause} The columns δd, δp and δh can give your own values.", name=error.name
        ) from None


def _points(table: Table) -> pd.DataFrame:
    solvent, score = (
        table.one("solvent", table.free("solvent") or table.free("solute")),
        table.one("score"),
    )
    if not solvent or not score:
        raise table.missing("score" if solvent else "solvent")
    columns = {role: table.one(role) for role in PARAMETERS if role != "polar"}
    columns["polar"] = table.one("polar", table.free("polar") or table.free("pressure"))
    if any(columns.values()) and not all(columns.values()):
        raise table.missing(next(role for role, column in columns.items() if not column))
    require_units(table, columns)
    table.leave_out(np.array([not cell for cell in solvent.cells]), "no solvent")
    table.account.understand(f"solvent from {solvent.header!r}")
    values = _quantities.unitless(table, "score", score)
    values = np.array(
        [_WORDS.get(c.casefold(), v) for c, v in zip(score.cells, values, strict=True)]
    )
    _quantities.account_for_gaps(table, "score", score, values, required=True)
    found = {
        role: _quantities.in_si(table, role, c, required=False) for role, c in columns.items() if c
    }
    if found:
        gaps = np.isnan(list(found.values()))
        table.leave_out(gaps.sum(axis=0) % len(PARAMETERS) > 0, "not all of δd, δp and δh")
    solutes = [
        table.request.solute or c.solute or c.heading or UNNAMED for c in table.block.contexts
    ]
    if column := table.one("solute"):
        solutes = table.names(column, "solute")
    table.list_unused()
    return pd.DataFrame({"solute": solutes, "solvent": solvent.cells, "score": values, **found})
