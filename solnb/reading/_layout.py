"""Sort a sheet's rows into titles, headers, data, headings between the data, and footnotes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from solnb._errors import ReadError
from solnb.reading import _header_search, _limits, _numbers, _wording
from solnb.reading._account import Account, quoted
from solnb.reading._delimited import GAPS, SPACES
from solnb.reading._header_search import Header
from solnb.reading._headers import meaning
from solnb.reading._request import Request
from solnb.reading._sheet import Row, Sheet

_STATED = ("temperature", "pressure")
_SUMMARIES = {"total", "sum", "mean", "average", "median", "min", "max", "sd", "aard", "aard %"}


class Context(NamedTuple):
    """What the lines above a row of data say about it."""

    temperature: str = ""
    pressure: str = ""
    solute: str = ""
    solvent: str = ""
    heading: str = ""
    titles: tuple[str, ...] = ()
    composition: tuple[str, str] = ("", "")
    """The two sides of a heading such as "w1 = 0.2"."""

    def after(self, text: str) -> "Context":
        header, value, rest = _wording.composition(text)
        if header and not _wording.heading(rest):
            return self.after(rest)._replace(composition=(header, value))
        said = {role: _wording.stated(text, role)[0] for role in _STATED}
        said |= {role: _wording.named(text, role) for role in ("solute", "solvent")}
        if not (said["solute"] or said["solvent"]):
            said["heading"] = _wording.heading(text)
        if said.get("heading"):
            self = self._replace(composition=("", ""))
        return self._replace(**{role: value for role, value in said.items() if value})  # type: ignore[arg-type]


@dataclass
class Block:
    """The rows of data under one header, each with its context."""

    sheet: Sheet
    headers: list[str]
    rows: list[Row] = field(default_factory=list)
    contexts: list[Context] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    is_alone: bool = False
    """Whether it is the only table of its file."""


def blocks(sheets: Sequence[Sheet], request: Request, account: Account) -> list[Block]:
    """The tables of all sheets. Headings and sheet names are kept only where they part series."""
    headers = [_header_search.find(sheet.rows, request.taken) for sheet in sheets]
    if not any(headers):
        headers = [_header_search.unrecognised(sheet.rows) for sheet in sheets]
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
        own = _of_sheet(sheet, header, request, account)
        _headings_as_compositions(own)
        contexts = {context for block in own for context in block.contexts}
        parted = len({context.heading for context in contexts}) > 1
        if parted:
            _account_for_headings(own, account)
        name = (
            Context().after(sheet.name).heading
            if _wording.composition(sheet.name)[0]
            else sheet.name
        )
        name = _wording.heading(name) if sum(map(bool, headers)) > 1 else ""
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
    _headings_as_compositions(found)  # now with the sheets' names
    found[0].is_alone = len(found) == 1
    return found


def _headings_as_compositions(found: list[Block]) -> None:
    """In a liquid "20 wt% ethanol" is a composition, and so is "Water" among compositions."""
    if any(meaning(header).role == "pressure" for block in found for header in block.headers):
        return
    new = {context: context for block in found for context in block.contexts}
    for context in new:
        if (amount := _wording.percentage(context.heading))[0]:
            new[context] = context._replace(heading="", composition=amount)
    header = next((c.composition[0] for c in new.values() if c.composition[0]), "")
    pure = {c.heading for c in new.values() if header and not c.composition[0]}
    for context, own in new.items():
        if own.heading in pure and _wording.is_one_solvent(own.heading):
            amount = own.composition if own.composition[0] else (header, own.heading)
            new[context] = own._replace(heading="", composition=amount)
    for block in found:
        block.contexts = [new[context] for context in block.contexts]


def _account_for_headings(found: list[Block], account: Account) -> None:
    headings = dict.fromkeys(context.heading for block in found for context in block.contexts)
    for heading in filter(None, headings):
        account.understand(f"{quoted(heading)} heads the rows below it")
        if "" in headings and not _wording.mentions_cosolvent(heading):
            account.warn(f"If {quoted(heading)} is only a remark, start it with #.")


def _of_sheet(sheet: Sheet, first: Header, request: Request, account: Account) -> list[Block]:
    """The tables of a sheet, from its `first` header down."""
    context = _titled(Context(), sheet.name, sheet.rows[: first.start])
    _list(sheet, sheet.rows[: first.start], "above the header", account)
    found = [Block(sheet, first.cells)]
    repeated = [row.cells for row in sheet.rows[first.start : first.end]]
    in_words = any(meaning(cell).role == "score" for cell in first.cells)
    in_words |= "score" in request.chosen

    def is_data(row: Row) -> bool:
        return row.cells not in repeated and _is_data(row, sheet.separator, in_words)

    runs = [(data, list(rows)) for data, rows in groupby(sheet.rows[first.end :], is_data)]
    for number, (data, rows) in enumerate(runs, 1):
        if data:
            totals = [row for row in rows if row.cells[0].casefold().rstrip(":") in _SUMMARIES]
            _list(sheet, totals, "a summary of other rows", account)
            lines = {row.line for row in totals}
            rows = [row for row in rows if row.line not in lines]
            found[-1].rows += rows
            found[-1].contexts += [context] * len(rows)
        elif number == len(runs):
            for block in found:
                block.notes += [row.text for row in rows[: _limits.HEADER_WITHIN]]
            _list(sheet, rows, "below the table", account)
        else:
            if header := _header_search.find(rows, request.taken):
                context = _titled(context, "", rows[: header.start])
                found.append(Block(sheet, header.cells))
                rows = rows[header.end :]
            for row in rows:
                before = context
                if _is_one_text(row, sheet.separator):
                    context = context.after(row.text)
                if context == before:
                    account.leave_out(sheet.place(row.line), f"{quoted(row.text)} is not data")
    for block in found:
        _limits.require_within(len(block.rows) * len(block.headers), _limits.MOST_CELLS, "cells")
        _align(block)
    return [block for block in found if block.rows]


def _list(sheet: Sheet, rows: list[Row], reason: str, account: Account) -> None:
    for row in rows:
        if _wording.heading(row.text) or not any(_wording.stated(row.text, r)[0] for r in _STATED):
            account.leave_out(sheet.place(row.line), reason)


def _titled(context: Context, name: str, rows: list[Row]) -> Context:
    texts = [_as_statement(row) for row in rows]
    for text in [*filter(None, [name]), *texts]:
        context = context.after(text)
        if text is name:
            context = context._replace(heading="")
    titles = tuple(filter(None, [name, *texts]))
    return context._replace(titles=titles) if any(map(_wording.heading, titles)) else context


def _as_statement(row: Row) -> str:
    """Two cells such as "Solvent" and "ethanol" say what "Solvent: ethanol" does."""
    cells = list(filter(None, row.cells))
    paired = len(cells) == 2 and meaning(cells[0]).role in ("solute", "solvent")
    return f"{cells[0]}: {cells[1]}" if paired else row.text


def _is_data(row: Row, separator: str, in_words: bool) -> bool:
    cells = [cell for cell in row.cells if cell]
    if len(cells) == 1:
        return _numbers.is_number(cells[0])
    if len(cells) <= 3 and cells[0][0] in "TtPp" and not _wording.heading(row.text):
        return False  # "T =", "308", "K"
    if separator == SPACES:
        count = sum(map(_numbers.has_number, cells))
        return (
            (count >= 2 and _numbers.has_number(cells[-1])) or 2 * count >= len(cells) or in_words
        )
    return (
        in_words
        or any(map(_numbers.PLAIN.fullmatch, cells))
        or any(map(_numbers.has_number, cells))
    )


def _is_one_text(row: Row, separator: str) -> bool:
    """A row of several words in several cells, such as "n.d." twice, heads nothing."""
    text = row.text
    return (
        separator == SPACES
        or text in row.cells
        or _wording.mentions_cosolvent(text)
        or any(_wording.stated(text, role)[0] for role in _STATED)
    )


def _align(block: Block) -> None:
    """Put each cell under its header where the text leaves no doubt, and refuse where it does."""
    sheet, rows, width = block.sheet, block.rows, len(block.headers)
    if not (sheet.separator and rows):
        return
    roles = [meaning(header).role for header in block.headers]
    spaced = sheet.separator in (GAPS, SPACES)
    if (
        sheet.separator == SPACES
        and roles[0] in ("solute", "solvent")
        and roles[1:2] != ["solvent"]
    ):
        rows[:] = [_with_whole_name(row, width) for row in rows]
    # A pasted table has no empty cell where the temperature is written once for a block.
    shifted = [len(row.cells) == width - 1 for row in rows]
    closed = spaced or (sheet.separator == "\t" and roles[-1] in ("fraction", "solubility"))
    if closed and roles[0] == "temperature" and not shifted[0] and 2 * sum(shifted) >= len(rows):
        rows[:] = [Row(r.line, [""] * s + r.cells) for r, s in zip(rows, shifted, strict=True)]
    for row in rows:
        if len(row.cells) == width or 2 * sum(map(_numbers.has_number, row.cells)) < len(row.cells):
            continue
        if any(row.cells[width:]) or (spaced and len(row.cells) > 1):
            mend = (
                "Put a dash in each empty cell, or separate the cells by tabs."
                if spaced
                else "Put quotation marks round a name or a number that holds the separator."
            )
            raise ReadError(
                f"Line {row.line} has {'more' if len(row.cells) > width else 'fewer'} cells than "
                f"the header {block.headers}, so its columns may be out of step. {mend}"
            )


def _with_whole_name(row: Row, width: int) -> Row:
    words = row.cells[: max(len(row.cells) - width, 0) + 1]
    if _numbers.is_number(words[-1]):
        return row
    return Row(row.line, [" ".join(words), *row.cells[len(words) :]])
