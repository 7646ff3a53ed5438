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
    are_given: bool = False
    """Whether they come from `components=`, and so may not be numbered as the file has them."""
    is_only_amount: bool = False

    def matching(self, name: str) -> str:
        """The listed name of the same compound, if there is one."""
        return next((n for n in self.listed if n and solvent_key(n) == solvent_key(name)), name)


def without_numbers(names: Sequence[str]) -> tuple[list[str], dict[int, str]]:
    plain = [_NUMBER.sub("", name) for name in names]
    found = zip(map(_NUMBER.search, names), plain, strict=True)
    return plain, {int(number[1]): name for number, name in found if number}


class Stated(NamedTuple):
    """What the text around a table says of its compounds."""

    solvents: list[str]
    numbers: dict[int, str]
    solute: str = ""


def stated_in(text: str, solubility: Column, amounts: Sequence[Column]) -> Stated:
    """From a heading or title such as "aspirin (1) in ethanol (2) + water (3)"."""
    wanted = {column.meaning.index for column in amounts} - {0}
    solute, medium = ["", *re.split(r"\bin\b", text)][-2:]
    solute = _NUMBER.sub("", solute.strip())
    numbers = _wording.numbered_names(re.sub(r"\) ?[/–-]", ") + ", medium))
    if len(numbers) > 2 and solubility.meaning.index not in wanted:
        solute = numbers.pop(solubility.meaning.index, solute)
    if len(numbers) > 1 and wanted <= numbers.keys():
        return Stated(list(numbers.values()), numbers, solute)
    return Stated(_wording.pair(text), _wording.defined(text), solute)


def around(
    table: Table, titles: Sequence[str], solubility: Column, amounts: Sequence[Column]
) -> Stated:
    """From the titles and notes of a table. `components=` names them unless numbers are printed."""
    every = [stated_in(text, solubility, amounts) for text in (*titles, *table.block.notes)]
    numbers = {number: name for stated in every for number, name in stated.numbers.items()}
    solvents = next((stated.solvents for stated in every[: len(titles)] if stated.solvents), [])
    given = table.request.components
    keys = [list(map(solvent_key, names)) for names in (solvents, given)]
    if solvents and given and (set(keys[0]) != set(keys[1]) if numbers else keys[0] != keys[1]):
        table.account.warn(
            f"The text above the data has {' + '.join(solvents)}, but components= has "
            f"{' + '.join(given)}. Check which solvent the composition is of."
        )
    return Stated(solvents, numbers)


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
    if names.are_given and not said.index and said.symbol:
        return _assumed(table, column, listed[is_water(listed[0])])
    if names.are_given and said.index == 2 and not names.solute_number and names.is_only_amount:
        # Articles that number the solute 1 would mean the first solvent.
        return _assumed(table, column, listed[1])
    return listed[said.index - 1] if 0 < said.index <= len(listed) else ""


def _assumed(table: Table, column: Column, name: str) -> str:
    if name:
        table.account.warn(
            f"{quoted(column.header)} was taken for the amount of {name}. If it is another "
            "solvent's, put that name in the header, as in 'w water'."
        )
    return name
