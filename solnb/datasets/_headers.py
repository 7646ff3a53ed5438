"""What each column of a table holds, and in which unit, from its header alone."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from solnb._errors import ReadError, unknown

# Only these names say by themselves that a solubility is a mole fraction.
_MOLE_FRACTIONS = ("y", "y2", "x", "x1", "x2", "molefraction", "molfraction")
_NAMES = {
    "solute": ("solute", "compound", "drug", "substance"),
    "solvent": ("solvent",),
    "temperature": ("t", "temp", "temperature"),
    "pressure": ("p", "press", "pressure"),
    "solubility": (*_MOLE_FRACTIONS, "s", "solubility"),
    "density": ("rho", "ρ", "rho1", "ρ1", "rhoco2", "ρco2", "density", "co2density"),
    "ph": ("ph",),
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names}
_EXAMPLES = {"temperature": "K", "pressure": "bar", "solubility": "mol/mol", "density": "kg/m3"}
_WITH_UNIT = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|/(.+))")


class Column(NamedTuple):
    position: int
    header: str
    unit: str


def _plain(text: str) -> str:
    return re.sub(r"[\s_.-]", "", unicodedata.normalize("NFKC", text)).casefold()


def _name_and_unit(header: str) -> tuple[str, str]:
    """Split "T (K)", "T [K]", "T/K" or "T_K"."""
    if parts := _WITH_UNIT.fullmatch(header):
        name = parts[1].removesuffix("/")
        return _plain(name), (parts[2] or parts[3] or "").strip()
    name, _, unit = header.rpartition("_")
    if _plain(header) not in _ROLES and _ROLES.get(_plain(name)) in ("temperature", "pressure"):
        return _plain(name), unit
    return _plain(header), ""


def recognised(cells: list[str], columns: Mapping[str, str]) -> int:
    """How many of the cells are headers that we know or that `columns` names."""
    named = {_plain(header) for header in columns.values()}
    return sum(_plain(cell) in named or _name_and_unit(cell)[0] in _ROLES for cell in cells)


def interpret(
    headers: list[str], columns: Mapping[str, str], units: Mapping[str, str]
) -> dict[str, Column]:
    """The column of each role. An error shows the argument that settles what is open."""
    for given, allowed in ((columns, tuple(_NAMES)), (units, tuple(_EXAMPLES))):
        for role in given:
            if role not in allowed:
                raise unknown("quantity", role, allowed)
    found = {}
    for role in _NAMES:
        # A named solvent may be a liquid, whose pressure goes without saying.
        required = role in ("temperature", "solubility") or (
            role == "pressure" and "solvent" not in found
        )
        position = _find(role, headers, columns, required)
        if position is not None:
            header = headers[position]
            unit = units.get(role) or _stated_unit(role, header) if role in _EXAMPLES else ""
            found[role] = Column(position, header, unit)
    if len({column.position for column in found.values()}) < len(found):
        raise ReadError(f"columns={dict(columns)} gives one column to two quantities.")
    return found


def _find(role: str, headers: list[str], columns: Mapping[str, str], required: bool) -> int | None:
    if role in columns:
        matches = [i for i, h in enumerate(headers) if _plain(h) == _plain(columns[role])]
    else:
        taken = {_plain(header) for header in columns.values()}
        matches = [
            i
            for i, header in enumerate(headers)
            if _ROLES.get(_name_and_unit(header)[0]) == role and _plain(header) not in taken
        ]
    if len(matches) > 1:
        rivals = [headers[i] for i in matches]
        distinct = len({_plain(rival) for rival in rivals}) == len(rivals)
        mend = f'Choose with columns={{"{role}": "{rivals[0]}"}}' if distinct else "Rename one"
        raise ReadError(f"The columns {rivals} could each be the {role}. {mend}.")
    if not matches and (required or role in columns):
        wanted = f"column {columns[role]!r}" if role in columns else f"{role} column"
        raise ReadError(
            f"No {wanted} among {headers}. Name the right one with "
            f'columns={{"{role}": "its header"}}.'
        )
    return matches[0] if matches else None


def _stated_unit(role: str, header: str) -> str:
    name, unit = _name_and_unit(header)
    if not unit and role == "solubility" and name in _MOLE_FRACTIONS:
        return "mol/mol"
    if not unit:
        raise ReadError(f"The column {header!r} states no unit. {how_to_state_unit(role)}")
    return unit


def how_to_state_unit(role: str) -> str:
    """The mend for a column whose unit is absent or unknown."""
    unit = _EXAMPLES[role]
    return (
        f'Put the unit in the header, as in "{role} ({unit})", '
        f'or pass units={{"{role}": "{unit}"}}.'
    )
