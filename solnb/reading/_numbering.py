"""Which solvent a column such as w2 or "cosolvent (wt %)" gives the amount of."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from solnb.datasets._solvent import solvent_key
from solnb.reading import _wording
from solnb.reading._account import quoted
from solnb.reading._table import Column, Table
from solnb.substances._matching import is_co2, is_water

_NUMBER = re.compile(r" ?\((\d)\)$")


class Names(NamedTuple):
    """The solvents of a row. `numbers` holds those printed, as in "ethanol (2) + water (3)"."""

    listed: list[str]
    numbers: dict[int, str]
    solute_number: int = 0
    """The number that the solute takes away from the solvents, or 0."""
    has_cosolvent: bool = False
    """Whether the second name comes from a column headed "cosolvent"."""

    def matching(self, name: str) -> str:
        """The listed name of the same compound, if there is one."""
        return next((n for n in self.listed if n and solvent_key(n) == solvent_key(name)), name)


def without_numbers(names: Sequence[str]) -> tuple[list[str], dict[int, str]]:
    plain = [_NUMBER.sub("", name) for name in names]
    found = zip(map(_NUMBER.search, names), plain, strict=True)
    return plain, {int(number[1]): name for number, name in found if number}


def in_titles(
    titles: Sequence[str], solubility: Column, amounts: Sequence[Column]
) -> dict[int, str]:
    """The solvents of a title such as "aspirin (1) in ethanol (2) + water (3)", by number."""
    wanted = {column.meaning.index for column in amounts} - {0}
    for title in titles if wanted else ():
        numbers = _wording.numbered_names(re.split(r"\bin\b", title)[-1])
        if len(numbers) > 2 and solubility.meaning.index not in wanted:
            numbers.pop(solubility.meaning.index, None)
        if len(numbers) > 1 and wanted <= numbers.keys():
            return numbers
    return {}


def owner(table: Table, column: Column, names: Names) -> str:
    """The compound, "cosolvent" for one that has no name, or "" if the table does not say."""
    said, listed = column.meaning, names.listed
    if said.name and said.name != "cosolvent":
        return names.matching(said.name)
    if not said.role and _wording.SOLVENT.fullmatch(column.header):
        return names.matching(column.header)
    if said.index in names.numbers and not is_co2(names.numbers[said.index]):
        return names.matching(names.numbers[said.index])
    if is_co2(listed[0]):
        return "" if said.index == 1 else (listed[1:2] or [""])[0] or "cosolvent"
    if len(listed) < 2:
        return "cosolvent" * (said.name == "cosolvent")
    if said.name == "cosolvent":
        if names.has_cosolvent or is_water(listed[0]):
            return listed[1]
        return listed[0] if is_water(listed[1]) else _assumed(table, column, listed[1])
    if said.index == 1 and names.has_cosolvent and is_water(listed[0]):
        return _assumed(table, column, listed[1])  # pharmacy numbers the cosolvent first
    if 0 < names.solute_number < said.index <= len(listed) + 1:
        return _assumed(table, column, listed[said.index - 2])
    return listed[said.index - 1] if 0 < said.index <= len(listed) else ""


def _assumed(table: Table, column: Column, name: str) -> str:
    if name:
        table.account.warn(
            f"{quoted(column.header)} was taken for the amount of {name}. If it is another "
            "solvent's, put that name in the header, as in 'w water'."
        )
    return name
