"""Rows of text cells: what every format is turned into before anything is interpreted."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

# East Asian keyboards type full-width forms. Unicode normalisation would also turn 10⁵ into 105.
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | dict.fromkeys(
    map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad")
)
# The apostrophe by which a CSV file keeps a spreadsheet from running text as a formula.
_GUARD = re.compile(r"^'(?=[-=+@\d])")


class Exact(str):
    """A cell that was stored as a number, so its point is a decimal point in any locale."""

    __slots__ = ()


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


@dataclass(frozen=True)
class Sheet:
    """`separator` is that of a text file, where cells can be out of step with their header."""

    rows: list[Row]
    name: str = ""
    separator: str = ""
    prefix: str = "line"

    def place(self, line: int) -> str:
        return f"{self.prefix} {line}"


def tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_PLAIN)
    text = " ".join(text.split())
    return _GUARD.sub("", text) if text.startswith("'") else text


def first_spellings(names: Iterable[str]) -> dict[str, str]:
    """Each name as it was first written, so that Aspirin and aspirin are one compound."""
    first: dict[str, str] = {}
    return {name: first.setdefault(name.casefold(), name) for name in names}


def cell_of(value: Any) -> str:
    """The text of a value from a workbook or a DataFrame."""
    if isinstance(value, int | float | np.number) and not isinstance(value, bool):
        return Exact(value) if value == value else ""
    return "" if value is None else tidy(str(value))
