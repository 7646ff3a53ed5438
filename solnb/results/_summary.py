"""A study as tables to read: on the terminal, on a page or in a workbook."""

from collections.abc import Callable
from typing import Any, TypeAlias

import pandas as pd
import xarray as xr

from solnb.fitting._study import Case, Study
from solnb.results._frames import frames

Digits: TypeAlias = Callable[[pd.Series], str]
"""The format for a column of floats."""

_HEADINGS = {
    "equation": "Eq.",
    "held_out_aard": "held-out (%)",
    "aard": "AARD (%)",
    "aicc": "AICc",
    "rank": "rank",
    "constants": "constants",
    "average_error": "average error (K)",
    "worst_error": "worst error (K)",
    "note": "note",
}


def ranking_table(case: Case) -> pd.DataFrame:
    """A row for each model, best first."""
    table = case.ranking[[name for name in _HEADINGS if name in case.ranking]].copy()
    if "equation" in table:
        table["equation"] = table["equation"].astype("Int64").replace(0, pd.NA)
    return table.rename(columns=_HEADINGS).reset_index()


def overview(study: Study) -> pd.DataFrame:
    """A row for each system that was fitted."""
    return pd.DataFrame([_line(case) for case in study.cases if case.fit])


def _line(case: Case) -> dict[str, Any]:
    assert case.fit
    line = {"system": case.label, "points": case.data.sizes["point"], "model": case.fit.model}
    if "held_out_aard" in case.ranking:
        line[_HEADINGS["held_out_aard"]] = case.ranking["held_out_aard"].iloc[0]
    return line | case.fit.summary


def sheets(study: Study) -> dict[str, Any]:
    """Everything, for a workbook."""
    tables = {"summary": overview(study), **frames(list(study.fits.values()))}
    if ranked := {
        case.label: ranking_table(case) for case in study.cases if case.fit and case.ranking.size
    }:
        tables["ranking"] = pd.concat(ranked, names=["system", None]).droplevel(1)
    if failed := [(case.label, case.verdict) for case in study.cases if not case.fit]:
        tables["not fitted"] = pd.DataFrame(failed, columns=["system", "reason"])
    return tables | {"data": study.data}


def rounded(table: pd.DataFrame, digits: Digits = lambda _: ".2f") -> pd.DataFrame:
    """The cells as text. Those that are missing become a dash."""

    def texts(column: pd.Series) -> pd.Series:
        if column.dtype.kind == "b":
            return column.map({True: "yes", False: ""})
        form = digits(column) if column.dtype.kind == "f" else ""
        return column.astype(object).map(lambda cell: "-" if pd.isna(cell) else format(cell, form))

    return table.apply(texts)


def reading(data: xr.Dataset) -> dict[str, list[str]]:
    """What the reader noted about the file."""
    notes = {key: data.attrs.get(key, "") for key in ("understood", "left_out", "warnings")}
    return {key: str(text).splitlines() for key, text in notes.items()}
