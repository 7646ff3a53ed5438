"""Which solute and which solvent each row of solubilities is about.

A mixed solvent gets a name of its own, composition included, so it is never taken for a pure one.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from solnb.datasets._composition import Basis
from solnb.datasets._reading import measures, numbers, quantities, wording
from solnb.datasets._reading.account import quoted
from solnb.datasets._reading.layout import Context
from solnb.datasets._reading.table import Column, Table, argument
from solnb.datasets._schema import CO2, UNNAMED, is_co2

UNNAMED_LIQUID = "solvent"
_NONE = ("", "-", "–", "—", "none", "no", "0", "n/a", "pure", "neat", "without")
_PURE = re.compile(r"\b(?:pure|neat|no|without|binary)\b|(?<![\d.,])0 ?\w{0,4} ?%", re.IGNORECASE)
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


def is_composition(column: Column, solubility: Column) -> bool:
    """Whether a column beside the solubility says how much there is of some solvent."""
    said, own = column.meaning, solubility.meaning
    if said.role != "fraction":
        return bool(said.role) or _is_bare_solvent(column)
    if said.name and own.name and said.symbol == own.symbol:
        return False  # another series
    if said.name:
        return (
            bool(wording.SOLVENT.search(said.name) or is_co2(said.name))
            or said.symbol != own.symbol
        )
    if said.symbol == "y" and own.symbol == "y" and said.index == 1:
        return False  # the CO2 that makes up the rest
    return said.index not in (0, own.index) or (said.symbol in "wφ" and said.symbol != own.symbol)


def _is_bare_solvent(column: Column) -> bool:
    return bool(wording.SOLVENT.match(column.header) or wording.COSOLVENT.search(column.header))


def systems(
    table: Table, solubility: Column, *, under_pressure: bool
) -> tuple[list[str], list[Solvent]]:
    """The solute and solvent of every row. Only a table `under_pressure` can mean CO2 unsaid."""
    request, contexts = table.request, table.block.contexts
    solutes = _names(table, "solute")
    others = _solvent_columns(table)
    bases = _names(table, "solvent", others.pop(0) if others else None)
    listed = len(request.chosen.get("solubility", ())) > 1 and not solubility.meaning.at
    if own := solubility.meaning.name or solubility.header * listed:
        # The header of a series says what a heading above it would.
        headed = {
            c: c._replace(heading=": ".join(filter(None, [c.heading, own]))) for c in set(contexts)
        }
        contexts = [headed[context] for context in contexts]
    # A bare "cosolvent" heads either names or amounts.
    named = [c for c in table.free("cosolvent") if not any(map(_is_amount, set(c.cells)))]
    others += table.several("cosolvent", named)
    # Beside the name of a cosolvent, a spare "concentration" is its amount.
    spare = [c for c in table.free("solubility") if others and c.header[:4].casefold() == "conc"]
    amounts = table.several(
        "composition",
        spare
        + [
            c
            for c in table.free("fraction", "composition", "cosolvent", "")
            if is_composition(c, solubility)
        ],
    )
    for column in (*others, *amounts):
        table.account.understand(f"mixed solvent from {quoted(column.header)}")
    cells = [table.filled(c, from_the_top=False).cells for c in (*others, *amounts)]
    if not (bases or under_pressure or cells):
        _require_liquid(table, solubility)
    remarks = [""] * len(contexts)
    settled = cells or request.solvent or "composition" in request.chosen
    if not settled and ((under_pressure and not bases) or any(map(is_co2, set(bases)))):
        remarks = _remarks(table, contexts)

    resolved: dict[tuple[object, ...], tuple[str, Solvent]] = {}
    decimals = {c: _numbers(table, c) for c in amounts}
    blank, found = [""] * len(contexts), []
    for row in zip(solutes or blank, bases or blank, contexts, remarks, *cells, strict=True):
        if row not in resolved:
            solute, base, context, remark, *texts = row
            solute, base = _headed(solute, base, context, remark, under_pressure, bool(cells))
            names = [base, *(t if t.casefold() not in _NONE else "" for t in texts[: len(others)])]
            own_amounts = [
                _amount(table, column, text, decimals[column], names)
                for column, text in zip(amounts, texts[len(others) :], strict=True)
            ]
            resolved[row] = solute, _mixed(names, own_amounts, remark * is_co2(base))
        found.append(resolved[row])
    return [solute for solute, _ in found], [solvent for _, solvent in found]


def _is_amount(cell: str) -> bool:
    return numbers.is_number(cell) and cell not in _NONE


def _solvent_columns(table: Table) -> list[Column]:
    columns = table.several("solvent")
    if len({c.meaning.index for c in columns}) < len(columns) and not table.chosen("solvent"):
        raise table.error("Two columns name the solvent. Call them 'solvent 1' and 'solvent 2'.")
    return sorted(columns, key=lambda column: column.meaning.index)


def _names(table: Table, role: str, column: Column | None = None) -> list[str]:
    """From the user, a column or a line such as "Solvent: water"; empty if none names it."""
    column = column or table.one(role)
    if given := getattr(table.request, role):
        if column and len({cell.casefold() for cell in column.cells if cell}) > 1:
            raise table.error(f"{role}= would merge the names in {quoted(column.header)}.")
        return [given] * len(table.kept)
    if column and any(column.cells):
        return table.names(column, role)
    stated = [getattr(context, role) for context in table.block.contexts]
    return stated if any(stated) else []


def _require_liquid(table: Table, solubility: Column) -> None:
    """With no solvent and no pressure, either could be what we failed to recognise."""
    numeric = [c for c in table.free("") if any(map(numbers.is_number, c.cells[:20]))]
    if solubility.meaning.symbol == "y" or numeric:
        raise table.missing("pressure", ', or name a liquid, as in solvent="water"')


def _remarks(table: Table, contexts: list[Context]) -> list[str]:
    """For each row in CO2, any words on the sheet that point to a cosolvent."""
    for note in filter(wording.mentions_cosolvent, table.block.notes):
        raise table.error(
            f"The note {quoted(note)} points to a cosolvent. Add a cosolvent column, or say what "
            'all rows are in with solvent="CO2" or solvent="CO2 + ethanol".'
        )

    def of(context: Context) -> str:
        if wording.mentions_cosolvent(context.heading):
            return context.heading
        if _PURE.search(context.heading):
            return ""
        return next(filter(wording.mentions_cosolvent, context.titles), "")

    said = {context: of(context) for context in set(contexts)}
    remarks = [said[context] for context in contexts]
    for column in table.free(""):
        words = {cell for cell in set(column.cells) if not numbers.PLAIN.fullmatch(cell)}
        if hits := set(filter(wording.mentions_cosolvent, words)):
            table.used.add(column)
            cells = table.filled(column, from_the_top=False).cells
            remarks = [cell if cell in hits else r for cell, r in zip(cells, remarks, strict=True)]
    for remark in filter(None, dict.fromkeys(remarks)):
        table.account.warn(
            f"{quoted(remark)} points to a cosolvent, so those rows are not taken as pure CO2. If "
            'all rows are, pass solvent="CO2".'
        )
    return remarks


def _headed(
    solute: str, base: str, context: Context, remark: str, under_pressure: bool, mixed: bool
) -> tuple[str, str]:
    """A heading or a sheet's name stands for whichever of the two the columns leave open."""
    heading = "" if context.heading == remark else context.heading
    if not base and under_pressure:
        base = CO2
    if heading and not base and not mixed and (solute or wording.SOLVENT.search(heading)):
        return solute or UNNAMED, heading
    about_co2 = (
        is_co2(heading)
        or heading.casefold() in _NONE
        or (_PURE.search(heading) and re.search("(?i)co[2₂]|cosol", heading))
    )
    return solute or ("" if about_co2 else heading) or UNNAMED, base


def _numbers(table: Table, column: Column) -> dict[str, tuple[float, str]]:
    """The value and suffix of each text in a composition column."""
    values, _, suffixes = quantities.parsed(table, "composition", column)
    pairs = zip(values.tolist(), suffixes or [""] * len(values), strict=True)
    return dict(zip(column.cells, pairs, strict=True))


def _amount(
    table: Table,
    column: Column,
    text: str,
    known: dict[str, tuple[float, str]],
    names: Sequence[str],
) -> _Amount:
    said = column.meaning
    value, suffix = known[text]
    if text.casefold() in _NONE and (text or said.name or not said.index):
        value = 0.0
    unit = table.request.unit("composition") or said.unit
    if table.request.unit("composition") and not measures.fraction(unit):
        raise table.error(
            f"Give the composition's basis, as in {argument('units', composition='mol %')}."
        )
    share = measures.fraction(suffix or unit, said.symbol) or measures.fraction(unit, said.symbol)
    if share:
        value *= (0.01 if suffix == "%" else share[1]) / said.scale("composition", unit)
    if said.name and said.name != "cosolvent":
        of = said.name
    elif not said.role and wording.SOLVENT.fullmatch(column.header):
        of = column.header
    elif is_co2(names[0]):
        of = "" if said.index == 1 else (names[1:2] or [""])[0] or "cosolvent"
    elif len(names) > 1 and 0 <= said.index <= len(names):
        of = names[said.index - 1] if said.index else names[1] * (said.name == "cosolvent")
    else:
        of = "cosolvent" * (said.name == "cosolvent")
    return _Amount(column, text, value, share[0] if share else None, of)


def _mixed(names: list[str], amounts: list[_Amount], remark: str) -> Solvent:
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
    value = numbers.parse(amount.text).value if amount.text.casefold() not in _NONE else 0
    return f"{amount.column.header} = {value:.6g}"
