"""A table with one point to a row, and the choice of its columns."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from solnb._errors import Advice, ReadError
from solnb._typing import Flags
from solnb.reading import _numbers, _wording
from solnb.reading._account import Account, quoted
from solnb.reading._headers import Meaning, meaning
from solnb.reading._layout import Block
from solnb.reading._request import Request, key

_DITTO = ('"', "〃", "''", "ditto")


@dataclass(frozen=True, eq=False)
class Column:
    header: str
    meaning: Meaning
    cells: list[str]
    is_virtual: bool = False
    """It is no column of the file, and `header` says in words where its values come from."""

    @property
    def called(self) -> str:
        if self.meaning.at:
            return "each temperature's column"
        return self.header if self.is_virtual else quoted(self.header)


@dataclass(eq=False)
class Table:
    """Rows stay in place while they are read; `kept` marks those not left out.

    `part` names the column of a table that is one of several side by side.
    """

    block: Block
    columns: list[Column]
    request: Request
    account: Account
    part: str = ""
    used: set[Column] = field(default_factory=set)
    kept: Flags = field(init=False)

    def __post_init__(self) -> None:
        self.kept = np.ones(len(self.block.rows), dtype=bool)

    @cached_property
    def has_commas(self) -> bool:
        return any("," in "".join(column.cells) for column in self.columns)

    @cached_property
    def decimal_marks(self) -> set[str]:
        return _numbers.decimal_marks(cell for column in self.columns for cell in column.cells)

    def place(self, row: int) -> str:
        where = self.block.sheet.place(self.block.rows[row].line)
        return f"{where}, column {quoted(self.part)}" if self.part else where

    def error(self, message: str, *advice: Advice, **fields: Any) -> ReadError:
        """Any `advice` ends the last sentence."""
        where = f"In the sheet {quoted(name)}: " if (name := self.block.sheet.name) else ""
        mend = f" {' or '.join(map(str, advice))}." if advice else ""
        return ReadError(where + message + mend, advice=advice, **fields)

    def leave_out(self, rows: Flags, reason: str | Callable[[int], str]) -> None:
        for row in np.flatnonzero(rows & self.kept).tolist():
            self.account.leave_out(
                self.place(row), reason if isinstance(reason, str) else reason(row)
            )
        self.kept &= ~rows

    def free(self, *roles: str) -> list[Column]:
        """The columns whose headers have these roles, less those that the user has named."""
        return [
            column
            for column in self.columns
            if column.meaning.role in roles
            and column not in self.used
            and key(column.header) not in self.request.taken
        ]

    def chosen(self, role: str) -> list[Column] | None:
        """The columns that the user names for a role; None leaves the choice to us."""
        if (headers := self.request.chosen.get(role)) is None:
            return None
        found = [c for header in headers for c in self.columns if key(c.header) == key(header)]
        return found if found or not headers else None

    def several(self, role: str, candidates: Iterable[Column] | None = None) -> list[Column]:
        found = self.chosen(role)
        if found is None:
            found = list(self.free(role) if candidates is None else candidates)
        self.used.update(found)
        return found

    def one(self, role: str, candidates: Sequence[Column] | None = None) -> Column | None:
        found = self.chosen(role)
        if found is None:
            found = list(self.free(role) if candidates is None else candidates)
            # "t (min)" beside "T (K)" is a time.
            found = [c for c in found if c.meaning.has_unit or not c.meaning.unit] or found
        if len(found) > 1:
            rivals = [column.header for column in found]
            doubt = f"The columns {rivals} could each be the {spoken(role)}."
            if len(set(map(key, rivals))) < len(rivals):
                raise self.error(f"{doubt} Rename one.", choices=rivals)
            options = [Advice("columns", {role: own}) for own in (rivals[0], rivals)]
            if role == "solubility":
                raise self.error(
                    f"{doubt} Choose one, or make each a series, with", *options, choices=rivals
                )
            raise self.error(f"{doubt} Choose with", options[0], choices=rivals)
        self.used.update(found)
        return found[0] if found else None

    def missing(self, role: str, *otherwise: Advice) -> ReadError:
        headers = [column.header for column in self.columns]
        message = f"No {spoken(role)} column among {headers}. Pass"
        return self.error(
            message, Advice("columns", {role: "its header"}), *otherwise, choices=headers
        )

    def filled(self, column: Column, *, from_the_top: bool = True) -> Column:
        """The column with a value that is written once for a block repeated down that block.

        If the author repeats values, or few are followed by a gap, a gap is a missing value.
        """
        cells = column.cells
        if all(cells) and not set(_DITTO) & set(cells):
            return column
        pairs = [(upper, lower) for upper, lower in pairwise(cells) if upper]
        in_blocks = 2 * sum(not lower for _, lower in pairs) >= len(pairs) > 0
        in_blocks &= not any(upper == lower and upper not in _DITTO for upper, lower in pairs)
        if in_blocks and from_the_top and not cells[0]:
            raise self.error(
                f"The column {quoted(column.header)} is written once for each block of rows, but "
                f"not on {self.place(0)}. Put each value in the first row of its block."
            )
        if in_blocks:
            self.account.understand(f"a value of {quoted(column.header)} holds until the next")
        whole, last = [], ""
        for cell in cells:
            whole.append(last := last if cell in _DITTO or (in_blocks and not cell) else cell)
        return replace(column, cells=whole)

    def names(self, column: Column, role: str) -> list[str]:
        """A column of names. A row without one is left out."""
        self.account.understand(f"{role} from {quoted(column.header)}")
        cells = self.filled(column).cells
        self.leave_out(np.array([not cell for cell in cells]), f"no {role}")
        return cells

    def list_unused(self) -> None:
        for column in self.columns:
            if column not in self.used and any(column.cells):
                reason = "not used" if column.meaning.role else "not recognised"
                self.account.leave_out(f"column {quoted(column.header)}", reason)


def spoken(role: str) -> str:
    return {"ph": "pH"}.get(role, role.replace("_", " "))


def columns_of(block: Block) -> list[Column]:
    """A column with no header is called by its number."""
    width = max(len(block.headers), *(len(row.cells) for row in block.rows))
    headers = [*block.headers, *[""] * (width - len(block.headers))]
    cells = zip(*(row.cells + [""] * (width - len(row.cells)) for row in block.rows), strict=True)
    return [
        Column(header or f"column {number}", meaning(header), list(own))
        for number, (header, own) in enumerate(zip(headers, cells, strict=True), 1)
        if header or any(own)
    ]


def tables(block: Block, request: Request, account: Account) -> Iterator[Table]:
    """The block as one table, or as several if it has a column or a group for each series."""
    whole = Table(block, [*columns_of(block), *_from_headings(block)], request, account)
    groups = _by_temperature(whole) or _by_composition(whole)
    groups = groups or _by_series(whole) or _side_by_side(whole)
    if not groups:
        yield whole
        return
    grouped = {column.header for group in groups for column in group}
    shared = [column for column in whole.columns if column.header not in grouped]
    for group in groups:
        table = Table(block, [*shared, *group], request, account, group[-1].header)
        written = (column.cells for column in group if not column.is_virtual)
        table.kept = np.array([any(row) for row in zip(*written, strict=True)])
        yield table


def _from_headings(block: Block) -> list[Column]:
    """Headings such as "w1 = 0.2" stand for a column, unless the table has that column."""
    stated = [context.composition for context in block.contexts]
    headers = dict.fromkeys(header for header, _ in stated if header)
    return [
        Column(header, meaning(header), [v * (h == header) for h, v in stated], is_virtual=True)
        for header in headers
        if key(header) not in map(key, block.headers)
    ]


def _by_composition(table: Table) -> list[list[Column]]:
    """A column of solubilities for each composition, headed as in "w1 = 0.2"."""
    heads = {}
    for column in table.columns:
        header, value, rest = _wording.composition(column.header)
        heads[column] = (
            (header, value, rest) if header else (*_wording.percentage(column.header), "")
        )
    first = next((header for header, _, _ in heads.values() if header), "")
    groups = []
    for column, (header, value, rest) in heads.items():
        if first and _wording.is_one_solvent(column.header):
            header, value = first, column.header
        if header:
            amount = Column(header, meaning(header), [value] * len(column.cells), is_virtual=True)
            said = meaning(rest) if rest and meaning(rest).role else Meaning("solubility")
            groups.append([amount, replace(column, meaning=said)])
    return groups if len(groups) > 1 else []


def _by_temperature(table: Table) -> list[list[Column]]:
    if table.free("temperature") or table.chosen("temperature"):
        return []
    chosen, groups = table.chosen("solubility"), dict[str, list[Column]]()
    for column in table.columns:
        if _numbers.is_number(column.header):
            at = Meaning("solubility", at=column.header)
            groups.setdefault(at.at, []).append(replace(column, meaning=at))
        elif column.meaning.at and (column.meaning.role or column in (chosen or ())):
            groups.setdefault(column.meaning.at, []).append(column)
    if len({tuple(c.meaning.role for c in group) for group in groups.values()}) > 1:
        raise table.error(
            f"The temperatures {list(groups)} do not all head the same columns. Put each above "
            "the first column of its group."
        )
    return list(groups.values())


def _by_series(table: Table) -> list[list[Column]]:
    chosen = table.chosen("solubility") or []
    return [[column] for column in chosen] if len({c.header for c in chosen}) > 1 else []


def _side_by_side(table: Table) -> list[list[Column]]:
    """Groups such as T, P, y, T, P, y, in which a long table is printed in halves."""
    columns = table.columns
    headers = [key(column.header) for column in columns]
    period = headers.index(headers[0], 1) if headers.count(headers[0]) > 1 else 0
    if period < 2 or headers != headers[:period] * (len(headers) // period):
        return []
    return [columns[start : start + period] for start in range(0, len(columns), period)]
