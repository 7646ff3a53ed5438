"""The name and composition of a solvent, from the cells of one row.

A mixed solvent gets a name of its own, composition included, so it is never taken for a pure one.
"""

from collections.abc import Sequence
from typing import NamedTuple

from solnb._errors import Advice
from solnb.datasets._composition import Basis
from solnb.datasets._schema import CO2, is_co2
from solnb.reading import _measures, _numbers, _wording
from solnb.reading._decimals import parsed
from solnb.reading._table import Column, Table

UNNAMED_LIQUID = "solvent"
NONE = ("", "-", "–", "—", "none", "no", "0", "n/a", "pure", "neat", "without")
_LETTERS = {"mole": "x", "mass": "w", "volume": "φ"}


class Solvent(NamedTuple):
    """`parts` are the fractions on `basis` of its compounds, where the table fixes them."""

    label: str
    parts: tuple[tuple[str, float], ...] = ()
    basis: Basis = "mole"

    @classmethod
    def named(cls, name: str) -> "Solvent":
        return cls(CO2 if is_co2(name) else name, ((name, 1.0),))


class _Amount(NamedTuple):
    """One cell of a composition column. `of` is a compound, or "" if the table does not say."""

    column: Column
    text: str
    value: float
    basis: Basis | None
    of: str


def numbers_of(table: Table, column: Column) -> dict[str, tuple[float, str]]:
    """The value and suffix of each text in a composition column."""
    values, _, suffixes = parsed(table, "composition", column)
    pairs = zip(values.tolist(), suffixes or [""] * len(values), strict=True)
    return dict(zip(column.cells, pairs, strict=True))


def amount_of(
    table: Table,
    column: Column,
    text: str,
    known: dict[str, tuple[float, str]],
    names: Sequence[str],
) -> _Amount:
    said = column.meaning
    value, suffix = known[text]
    # A gap beside the name of a cosolvent is an unknown amount, and not none.
    if text.casefold() in NONE and (text or not (any(names[1:]) or (said.index and not said.name))):
        value = 0.0
    unit = table.request.unit("composition") or said.unit
    if table.request.unit("composition") and not _measures.fraction(unit):
        raise table.error(
            "Give the composition's basis, as in", Advice("units", {"composition": "mol %"})
        )
    share = _measures.fraction(suffix or unit, said.symbol) or _measures.fraction(unit, said.symbol)
    if share:
        value *= (0.01 if suffix == "%" else share[1]) / said.scale("composition", unit)
    if said.name and said.name != "cosolvent":
        of = said.name
    elif not said.role and _wording.SOLVENT.fullmatch(column.header):
        of = column.header
    elif is_co2(names[0]):
        of = "" if said.index == 1 else (names[1:2] or [""])[0] or "cosolvent"
    elif len(names) > 1 and 0 <= said.index <= len(names):
        of = names[said.index - 1] if said.index else names[1] * (said.name == "cosolvent")
    else:
        of = "cosolvent" * (said.name == "cosolvent")
    return _Amount(column, text, value, share[0] if share else None, of)


def blend(names: list[str], amounts: list[_Amount], remark: str) -> Solvent:
    if remark:
        return Solvent(f"{CO2} + cosolvent ({remark})")
    listed = [CO2 if is_co2(n) else n for n in (*names, *(a.of for a in amounts)) if n]
    listed = list({name.casefold(): name for name in listed}.values())
    absent = {(CO2 if is_co2(a.of) else a.of).casefold() for a in amounts if a.value == 0}
    present = [name for name in listed if name.casefold() not in absent]
    whole = [a.of for a in amounts if a.of and a.basis and a.value == 1]
    complete = bool(names[0]) and all(a.of for a in amounts)
    if whole or (len(present) == 1 and (complete or not amounts)):
        return Solvent.named((whole or present)[0])
    if not amounts:
        return Solvent(" + ".join(present) or UNNAMED_LIQUID)
    shown = [a for a in amounts if a.value != 0 or not a.of] or amounts
    # Other columns on another basis only repeat the first, and the last fraction is the rest.
    shown = [a for a in shown if a.basis == shown[0].basis]
    parts = {a.of: a.value for a in shown if a.of and a.basis and 0 < a.value < 1}
    rest = [name for name in present if name not in parts]
    fixed = complete and len(parts) == len(shown) and len(rest) <= 1 and sum(parts.values()) < 1.02
    if fixed and rest:
        parts[rest[0]] = 1 - sum(parts.values())
    label = f"{' + '.join(present) or 'mixed solvent'} ({', '.join(map(_described, shown))})"
    return Solvent(label, tuple(parts.items()) if fixed else (), shown[0].basis or "mole")


def _described(amount: _Amount) -> str:
    if amount.value != amount.value:
        return f"{amount.column.header} = {amount.text or '?'}"
    if amount.basis and amount.of:
        return f"{_LETTERS[amount.basis]} {amount.of} = {amount.value:.6g}"
    value = _numbers.parse(amount.text).value if amount.text.casefold() not in NONE else 0
    return f"{amount.column.header} = {value:.6g}"
