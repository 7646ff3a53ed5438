"""Read a user's measurements. docs/development.md describes the stages."""

from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr

from solnb._errors import ReadError
from solnb.datasets._reading import header_search, layout, mixtures, scores, solubilities, sources
from solnb.datasets._reading.account import Account, quoted
from solnb.datasets._reading.layout import Block
from solnb.datasets._reading.request import ROLES, Columns, Kind, Request, key
from solnb.datasets._reading.sheet import Sheet
from solnb.datasets._reading.sources import Source
from solnb.datasets._reading.table import Table, tables
from solnb.datasets._reading.wording import heading


def read(
    source: Source,
    *,
    units: Mapping[str, str] | None = None,
    columns: Columns | None = None,
    kind: Kind | None = None,
    sheet: str | None = None,
    solute: str | None = None,
    solvent: str | None = None,
    components: Sequence[str] = (),
    temperature: Any = None,
    pressure: Any = None,
    molar_mass: Any = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> xr.Dataset:
    """Read solubilities, flash points, vapour-liquid equilibria or solvent scores, ready to fit.

    No unit is ever guessed. Where the file leaves something open, the error shows the argument
    that settles it. `attrs["understood"]` says how the file was taken, `attrs["left_out"]` lists
    the rows and columns that were not, and `attrs["warnings"]` what looks wrong. The last two warn.

    Args:
        source: A path or open file of CSV, TSV, text, xlsx or ThermoML; pasted text; a DataFrame.
        units: By quantity, as in ``{"pressure": "bar", "solubility": "1e-6 mol/mol"}``.
        columns: By quantity, a header, as in ``{"solubility": "y2"}``; a list of them; or None to
            ignore that quantity.
        kind: "solubility", "flash_point", "vle" or "scores", if the headers do not show which.
        sheet: One sheet of a workbook. The default is all of them.
        solute, solvent: Their names, for solubilities that lack them.
        components: The compounds of a mixture, in the order of x1, x2 and so on.
        temperature, pressure: One value for all rows, such as "101.325 kPa".
        molar_mass: The solute's, as in "289.5 g/mol", or a mapping by name. It converts g/L or a
            mass fraction, and comes before looking the name up.
        decimal: "." or ",", if the file does not show what the mark in 1,500 separates.
        encoding: Of text that is not Unicode, as in "cp1251".
    """
    names = (solute, solvent, components, temperature, pressure, molar_mass, decimal)
    request, account = Request(units or {}, columns or {}, kind, *names), Account()
    found = blocks(sources.sheets(source, sheet, encoding, request, account), request, account)
    every = [table for block in found for table in tables(block, request, account)]
    headers = dict.fromkeys(column.header for table in every for column in table.columns)
    for wanted in (header for listed in request.chosen.values() for header in listed):
        if key(wanted) not in map(key, headers):
            raise ReadError(f"No column {wanted!r} among {list(headers)}.")
    kind, chosen = _of_one_kind(every, request, account)
    if kind == "solubility":
        data = solubilities.dataset(chosen)
    elif kind == "scores":
        data = scores.dataset(chosen)
    else:
        data = mixtures.dataset(chosen, flashed=kind == "flash_point")
    account.announce()
    return data.assign_attrs(account.attrs())


def blocks(sheets: Sequence[Sheet], request: Request, account: Account) -> list[Block]:
    """The tables of all sheets. Headings and sheet names are kept only where they part series."""
    headers = [header_search.find(sheet.rows, request.taken) for sheet in sheets]
    if not any(headers):
        headers = [header_search.unrecognised(sheet.rows) for sheet in sheets]
    if not any(headers):
        empty = not any(sheet.rows for sheet in sheets)
        raise ReadError(
            "The file is empty."
            if empty
            else "No table was found. It needs a header such as 'T (K), P (MPa), y2' above numbers."
        )
    found = []
    for sheet, header in zip(sheets, headers, strict=True):
        if not header:
            if sheet.rows:
                account.leave_out(f"sheet {quoted(sheet.name)}", "no table")
            continue
        own = layout.blocks(sheet, header, request, account)
        contexts = {context for block in own for context in block.contexts}
        parted = len({context.heading for context in contexts}) > 1
        name = heading(sheet.name) if sum(map(bool, headers)) > 1 else ""
        renamed = {
            c: c._replace(
                heading=": ".join(filter(None, [name, c.heading * parted])),
                titles=c.titles + (c.heading,) * (not parted),
            )
            for c in contexts
        }
        for block in own:
            block.contexts = [renamed[context] for context in block.contexts]
        found += own
    if not found:
        raise ReadError(f"No usable point below the header. {account.omissions()}")
    return found


def _kind(table: Table) -> Kind | None:
    def has(role: str) -> bool:
        return bool(table.chosen(role) or table.free(role))

    if table.chosen("solubility"):
        return "solubility"
    if has("flash_point"):
        return "flash_point"
    if table.chosen("liquid") or table.chosen("vapour"):
        return "vle"
    x, y = (
        {
            (c.meaning.index, c.meaning.name)
            for c in mixtures.fraction_columns(table, phase)
            if c.meaning.symbol != "w"
        }
        for phase in ("liquid", "vapour")
    )
    request, mixture = table.request, has("component") or bool(table.request.components)
    dissolved = has("solute") or has("solvent") or request.solute or request.solvent
    if (x & y or (x and mixture)) and not dissolved:
        return "vle"
    if (
        x == {(1, "")}
        and has("pressure")
        and not (dissolved or y or request.kind or has("solubility"))
    ):
        raise table.error(
            'With T and P, x1 could be a boiling liquid or a solubility. Pass kind="vle", or name '
            'the solvent, as in solvent="water".'
        )
    if table.chosen("score") or (has("score") and not has("temperature")):
        return "scores"
    return "solubility" if solubilities.candidates(table) else "scores" if has("score") else None


def _of_one_kind(
    every: list[Table], request: Request, account: Account
) -> tuple[Kind, list[Table]]:
    kinds = [_kind(table) for table in every]
    present = [kind for kind in ROLES if kind in kinds]
    if len(present) > 1 and not request.kind:
        raise ReadError(
            f'The file holds data of the kinds {present}. Choose with kind="{present[0]}".'
        )
    kind = request.kind or (present[0] if present else "solubility")
    if kind not in kinds:  # the user knows better, or the error will say which column is missing
        return kind, every
    for table, own in zip(every, kinds, strict=True):
        if own != kind:
            what = f"{own} data" if own else "no measurement that we know"
            account.leave_out(f"the table from {table.place(0)}", what)
    return kind, [table for table, own in zip(every, kinds, strict=True) if own == kind]
