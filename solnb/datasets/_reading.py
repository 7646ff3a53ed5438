"""Read a user's table of solubilities: bytes, then cells, then columns, then a dataset."""

import os
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np
import xarray as xr

from solnb._errors import InputError, ReadError, SolnbWarning
from solnb._typing import Floats
from solnb.datasets import _cells, _headers
from solnb.datasets._cells import Row
from solnb.datasets._headers import Column
from solnb.datasets._schema import QUANTITIES, REQUIRED, UNNAMED, first_fault, solubility_dataset
from solnb.datasets._units import convert

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_OTHER_SOLVENT = re.compile(r"solvent|modifier|entrainer", re.IGNORECASE)


def read(
    source: str | os.PathLike[str] | IO[Any],
    *,
    units: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    encoding: str | None = None,
) -> xr.Dataset:
    """Read solubilities from a CSV file, given as a path or an open file.

    Each row is one point, under a header such as ``solute,T (K),P (MPa),y2,density (kg/m3)``;
    solute and density are optional. For a liquid it is ``solute,solvent,T (K),x``, and optionally
    ``pH``. No unit is ever guessed: ``units={"pressure": "bar"}`` and
    ``columns={"solubility": "y calc"}`` settle what the header leaves open, and override it.

    `attrs["understood"]` says how the columns were taken, and `attrs["left_out"]` lists the rows
    and columns that were not. Leaving anything out also warns.
    """
    text = _text(source, encoding)
    above, header, rows = _cells.table(text, lambda row: _headers.recognised(row, columns or {}))
    found = _headers.interpret(header.cells, columns or {}, units or {})
    left_out = _unused_columns(header, rows, found)
    left_out += [f"line {row.line}: above the header" for row in above]
    points = []
    for row in rows:
        if reason := _why_unusable(row, header, found):
            left_out.append(f"line {row.line}: {reason}")
        else:
            points.append(row)
    if not points:
        raise ReadError("No usable point below the header. " + "; ".join(left_out[:3]))

    values = {role: _numbers(points, role, c) for role, c in found.items() if role in QUANTITIES}
    if fault := first_fault(values):
        raise ReadError(f"On line {points[fault[0]].line} {fault[1]}. Check the value and unit.")
    attrs = {
        "understood": "\n".join(
            f"{role} from {c.header!r}" + (f" in {c.unit}" if c.unit else "")
            for role, c in found.items()
        )
    }
    if left_out:
        attrs["left_out"] = "\n".join(left_out)
        more = f"; and {len(left_out) - 10} more" if len(left_out) > 10 else ""
        warnings.warn(f"Left out: {'; '.join(left_out[:10])}{more}.", SolnbWarning, stacklevel=2)
    names = {role: _names(points, role, c) for role, c in found.items() if role not in QUANTITIES}
    return solubility_dataset(values, names.get("solute", UNNAMED), attrs, names.get("solvent"))


def _text(source: str | os.PathLike[str] | IO[Any], encoding: str | None) -> str:
    if isinstance(source, str | os.PathLike):
        try:
            content = Path(source).expanduser().read_bytes()
        except OSError as error:
            raise ReadError(f"Cannot open {os.fspath(source)!r}: {error.strerror}.") from None
    elif hasattr(source, "read"):
        content = source.read()
    else:
        raise ReadError(f"Expected a path or an open file, not a {type(source).__name__}.")
    if isinstance(content, str):
        content, encoding = content.encode(), None
    return _cells.decode(content, encoding)


def _cell(row: Row, position: int) -> str:
    return row.cells[position] if position < len(row.cells) else ""


def _number(row: Row, column: Column) -> float:
    """NaN if the cell holds no number."""
    text = _cell(row, column.position).replace("−", "-")
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else np.nan


def _unused_columns(header: Row, rows: list[Row], found: Mapping[str, Column]) -> list[str]:
    used = {column.position for column in found.values()}
    unused = []
    for position, name in enumerate(header.cells):
        entries = {_cell(row, position) for row in rows} - {""}
        if position in used or not entries:
            continue
        if _OTHER_SOLVENT.search(name) and not {e.upper() for e in entries} <= {"CO2", "0", "NONE"}:
            raise ReadError(
                f"The column {name!r} points to a mixed solvent, which must not be fitted as a "
                "pure one. Keep the rows in the pure solvent and remove the column."
            )
        unused.append(f"column {name or position + 1!r}: not recognised")
    return unused


def _why_unusable(row: Row, header: Row, found: Mapping[str, Column]) -> str | None:
    width = max(i for i, name in enumerate(header.cells) if name) + 1
    if any(row.cells[width:]) and any(_NUMBER.fullmatch(cell) for cell in row.cells):
        raise ReadError(
            f"Line {row.line} has more cells than the header, so its columns may be out of step. "
            "Put quotation marks round a name or a number that holds the separator."
        )
    for role in REQUIRED:
        if role in found and np.isnan(_number(row, found[role])):
            text = _cell(row, found[role].position)
            return f"the {role} is {text!r}, not a number" if text else f"no {role}"
    return "the solubility is zero" if _number(row, found["solubility"]) == 0 else None


def _numbers(points: list[Row], role: str, column: Column) -> Floats:
    texts = {row.line: _cell(row, column.position) for row in points}
    values = np.array([_number(row, column) for row in points])
    for (line, text), value in zip(texts.items(), values, strict=True):
        if text and np.isnan(value):
            raise ReadError(f"On line {line} the {role} is {text!r}. Give a number or nothing.")
    commas = {line: text for line, text in texts.items() if "," in text}
    if commas and (
        any("." in text for text in texts.values())
        or all(_THOUSANDS.fullmatch(text) for text in commas.values())
    ):
        line, text = next(iter(commas.items()))
        raise ReadError(
            f"On line {line} the comma in {text!r} could mark decimals or thousands. "
            f"Write the column {column.header!r} with decimal points and no thousands separator."
        )
    try:
        return convert(values, column.unit, role) if column.unit else values
    except InputError as error:
        mend = _headers.how_to_state_unit(role)
        raise ReadError(f"In the column {column.header!r}: {error} {mend}") from None


def _names(points: list[Row], role: str, column: Column) -> list[str]:
    names = [_cell(row, column.position) for row in points]
    if not all(names):
        raise ReadError(f"Line {points[names.index('')].line} has no {role}. Fill in every row.")
    return names
