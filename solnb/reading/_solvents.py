"""Which solute and which solvent each row of solubilities is about."""

import re
from typing import Any

import numpy as np

from solnb._errors import Advice, InputError
from solnb.datasets._schema import CO2, UNNAMED
from solnb.datasets._solvent import COORDINATE, Solvent, from_columns
from solnb.reading import _measures, _numbering, _numbers, _wording
from solnb.reading._account import quoted
from solnb.reading._blends import NONE, amount_of, composition, label_of, numbers_of
from solnb.reading._decimals import parsed
from solnb.reading._layout import Context
from solnb.reading._numbering import Names, Stated
from solnb.reading._table import Column, Table
from solnb.substances._identity import CO2_CAS, usual_cas
from solnb.substances._matching import is_co2

_ROUNDED = 5e-4
_PURE = re.compile(r"\b(?:pure|neat|no|without|binary)\b|(?<![\d.,])0 ?\w{0,4} ?%", re.IGNORECASE)


def _spells_co2(text: str) -> bool:
    """For headers and headings, which are too many and too various to look up."""
    return usual_cas(text) == CO2_CAS


def _is_composition(column: Column, solubility: Column) -> bool:
    """Whether a column beside the solubility says how much there is of some solvent."""
    said, own = column.meaning, solubility.meaning
    if said.role != "fraction":
        return bool(said.role) or _is_bare_solvent(column)
    if said.name and own.name and said.symbol == own.symbol:
        return False  # another series
    if said.name:
        return (
            bool(_wording.SOLVENT.search(said.name) or _spells_co2(said.name))
            or said.symbol != own.symbol
        )
    if said.symbol == "y" and own.symbol == "y" and said.index == 1:
        return False  # the CO2 that makes up the rest
    return said.index not in (0, own.index) or (said.symbol in "wφ" and said.symbol != own.symbol)


def _is_bare_solvent(column: Column) -> bool:
    return bool(_wording.SOLVENT.match(column.header) or _wording.COSOLVENT.search(column.header))


def systems(
    table: Table, solubility: Column, *, under_pressure: bool
) -> tuple[list[str], list[Solvent]]:
    """The solute and solvent of every row. Only a table `under_pressure` can mean CO2 unsaid."""
    request, contexts = table.request, _contexts(table, solubility)
    solutes = _names(table, "solute")
    if exported := _as_exported(table):
        return solutes or [UNNAMED] * len(contexts), exported
    others = _solvent_columns(table)
    bases = _names(table, "solvent", others.pop(0) if others else None)
    others += table.several("cosolvent", _cosolvent_names(table))
    amounts = table.several("composition", _compositions(table, solubility, bool(others)))
    for column in (*others, *amounts):
        table.account.understand(f"mixed solvent from {quoted(column.header)}")
    cells = [table.filled(c, from_the_top=False).cells for c in others] + _filled(table, amounts)
    given = list(request.components) * bool(amounts and not (bases or others))
    if request.components and not given:
        table.account.warn(
            "components= was not used: it names the solvents of a composition column."
        )
    if given:
        table.account.understand(f"solvents {', '.join(given)}")
        bases = [given[0]] * len(contexts)
    if under_pressure and not bases:
        bases = _other_fluids(table, contexts)
    if not (bases or under_pressure or cells):
        _require_liquid(table, solubility)
    remarks = [""] * len(contexts)
    settled = cells or request.solvent or "composition" in request.chosen
    if not settled and ((under_pressure and not bases) or any(map(is_co2, set(bases)))):
        remarks = _remarks(table, contexts)

    resolved: dict[tuple[object, ...], tuple[str, Solvent]] = {}
    decimals = {c: numbers_of(table, c) for c in amounts}
    blank, found = [""] * len(contexts), []
    has_cosolvent = bool(others) and others[0].meaning.role == "cosolvent"
    # Where the solute is x1 and no amount is numbered 1, the solvents are numbers 2 and 3.
    solute_number = solubility.meaning.index
    solute_number *= all(column.meaning.index != solute_number for column in amounts)
    for row in zip(solutes or blank, bases or blank, contexts, remarks, *cells, strict=True):
        if row not in resolved:
            solute, base, context, remark, *texts = row
            names = [t if t.casefold() not in NONE else "" for t in texts[: len(others)]]
            heads = _heading_pair(context.heading, solubility, amounts)
            if heads.solvents and (given or not base):  # it comes before components=
                solute, stated = solute or heads.solute or UNNAMED, heads
                names = [*heads.solvents, *names]
            else:
                solute, base = _headed(solute, base, context, remark, under_pressure)
                stated = _numbering.around(
                    table, context.titles * bool(amounts), solubility, amounts
                )
                names = [base, *names, *given[1:]]
                names = names if any(names) else stated.solvents or names
            own = dict(zip(amounts, texts[len(others) :], strict=True))
            facts = solute_number, has_cosolvent, names == given, len(amounts) == 1
            row_names = Names(names, stated.numbers, *facts)
            resolved[row] = solute, _solvent(table, row_names, own, decimals, remark)
        found.append(resolved[row])
    return [solute for solute, _ in found], [solvent for _, solvent in found]


def _solvent(
    table: Table,
    given: Names,
    cells: dict[Column, str],
    decimals: dict[Column, dict[str, tuple[float, str]]],
    remark: str,
) -> Solvent:
    """`cells` are those of one row in the composition columns."""
    names = given.listed
    if remark and is_co2(names[0]):
        return Solvent(f"{CO2} + cosolvent ({remark})", (CO2, "cosolvent"))

    def amounts(among: Names) -> list[Any]:
        every = [amount_of(table, c, text, decimals[c], among) for c, text in cells.items()]
        # Where a table has a column for each basis, a row fills only one of them.
        bases = {amount.basis for amount in every if amount.text}
        return [amount for amount in every if amount.basis in bases or not bases]

    parts = [*names[0].split(" + "), *filter(None, names[1:])] if " + " in names[0] else names
    parts, printed = _numbering.without_numbers(parts) if cells else (parts, {})
    if len(parts) == 1 and cells and all(_spells_co2(c.meaning.name) for c in cells):
        parts = [*parts, "cosolvent"]
    split = given._replace(listed=parts, numbers=printed or given.numbers)
    # "ethanol + water" with w1 stays in the label as it was written.
    as_written = " + " in names[0] and not printed and not any(c.meaning.name for c in cells)
    shown = Names(names, {}) if as_written else split
    return composition(table, label_of(shown.listed, amounts(shown)), parts, amounts(split))


def _heading_pair(heading: str, solubility: Column, amounts: list[Column]) -> Stated:
    """The solvents that a heading or a sheet's name gives to a column of compositions."""
    stated = _numbering.stated_in(heading * bool(amounts), solubility, amounts)
    if amounts and not stated.solvents and " + " in heading:
        return stated._replace(solvents=heading.rpartition(" in ")[2].split(" + "))
    return stated


def _other_fluids(table: Table, contexts: list[Context]) -> list[str]:
    """For each row the fluid that its title or heading names, or nothing if all are in CO2."""
    named = {
        context: next(
            filter(None, map(_wording.other_fluid, (context.heading, *context.titles))), ""
        )
        for context in dict.fromkeys(contexts)
    }
    for fluid in filter(None, named.values()):
        table.account.warn(
            f"The solvent was taken to be {fluid}, as the text above the data says. If it is not, "
            'pass solvent="CO2".'
        )
    return [named[context] for context in contexts] if any(named.values()) else []


def _filled(table: Table, amounts: list[Column]) -> list[list[str]]:
    """A gap takes the value above it, unless the row gives its composition on another basis."""
    filled = [table.filled(column, from_the_top=False).cells for column in amounts]
    if len({(c.meaning.unit, c.meaning.symbol) for c in amounts}) < 2:
        return filled
    written, rows, last = zip(*(c.cells for c in amounts), strict=True), [], None
    for own, whole in zip(written, zip(*filled, strict=True), strict=True):
        last = [bool(cell) for cell in own] if any(own) or last is None else last
        rows.append([cell * is_given for cell, is_given in zip(whole, last, strict=True)])
    return [list(column) for column in zip(*rows, strict=True)]


def _as_exported(table: Table) -> list[Solvent]:
    """The columns component_1, fraction_1 and so on, with which solnb writes a composition."""
    own = {c.header: c for c in table.columns if COORDINATE.fullmatch(c.header)}
    if not {"component_1", "fraction_1", "basis"} <= own.keys() or table.request.solvent:
        return []
    if label := table.one("solvent"):
        own["solvent"] = label
    table.used.update(own.values())
    table.account.understand("mixed solvent from its components, fractions and basis")
    cells: dict[str, Any] = {header: column.cells for header, column in own.items()}
    for header in filter(lambda header: header.startswith("fraction"), own):
        cells[header] = parsed(table, "composition", own[header]).bare
    try:
        return list(from_columns(cells))
    except InputError as error:
        raise table.error(str(error)) from None


def _contexts(table: Table, solubility: Column) -> list[Context]:
    """The header of a series, as in "y aspirin", says what a heading above it would."""
    contexts = table.block.contexts
    listed = len(table.request.chosen.get("solubility", ())) > 1 and not solubility.meaning.at
    if not (own := solubility.meaning.name or solubility.header * listed):
        return contexts
    headed = {
        c: c._replace(heading=": ".join(filter(None, [c.heading, own]))) for c in set(contexts)
    }
    return [headed[context] for context in contexts]


def _cosolvent_names(table: Table) -> list[Column]:
    """A bare "cosolvent" heads either names or amounts."""
    return [c for c in table.free("cosolvent") if not any(map(_is_amount, set(c.cells)))]


def _compositions(table: Table, solubility: Column, has_cosolvent: bool) -> list[Column]:
    """Beside the name of a cosolvent, a spare "concentration" is its amount."""
    spare = [c for c in table.free("solubility") if c.header[:4].casefold() == "conc"]
    others = table.free("fraction", "composition", "cosolvent", "")
    found = [c for c in others if _is_composition(c, solubility)]
    return spare * has_cosolvent + [c for c in found if not _is_the_rest(table, c, solubility)]


def _is_the_rest(table: Table, column: Column, solubility: Column) -> bool:
    """Whether a fraction of CO2 is just what the solute leaves."""
    said = column.meaning
    if not (_spells_co2(said.name) and (share := _measures.fraction(said.unit, said.symbol))):
        return False
    others = 1 - share[1] * parsed(table, "composition", column).values
    dissolved = parsed(table, "solubility", solubility).values / 10.0 ** abs(
        solubility.meaning.power
    )
    return not (others > 1.05 * np.where(dissolved < 1, dissolved, 0) + _ROUNDED).any()


def _is_amount(cell: str) -> bool:
    return _numbers.is_number(cell) and cell not in NONE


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
    numeric = [c for c in table.free("") if any(map(_numbers.is_number, c.cells[:20]))]
    if solubility.meaning.symbol == "y" or numeric:
        raise table.missing("pressure", Advice("solvent", "water"))


def _remarks(table: Table, contexts: list[Context]) -> list[str]:
    """For each row in CO2, any words on the sheet that point to a cosolvent."""
    for note in filter(_wording.mentions_cosolvent, table.block.notes):
        raise table.error(
            f"The note {quoted(note)} points to a cosolvent. Add a cosolvent column, or say what "
            "all rows are in with",
            *(Advice("solvent", name) for name in (CO2, "CO2 + ethanol")),
        )

    def of(context: Context) -> str:
        if _wording.mentions_cosolvent(context.heading):
            return context.heading
        if _PURE.search(context.heading):
            return ""
        return next(filter(_wording.mentions_cosolvent, context.titles), "")

    said = {context: of(context) for context in set(contexts)}
    remarks = [said[context] for context in contexts]
    for column in table.free(""):
        words = {cell for cell in set(column.cells) if not _numbers.PLAIN.fullmatch(cell)}
        if hits := set(filter(_wording.mentions_cosolvent, words)):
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
    solute: str, base: str, context: Context, remark: str, under_pressure: bool
) -> tuple[str, str]:
    """A heading or a sheet's name stands for whichever of the two the columns leave open."""
    heading = "" if context.heading == remark else context.heading
    if base and heading == base:
        heading = ""
    if not base and under_pressure:
        base = CO2
    if heading and not base and (solute or _wording.SOLVENT.search(heading)):
        return solute or UNNAMED, heading
    about_co2 = (
        _spells_co2(heading)
        or heading.casefold() in NONE
        or (_PURE.search(heading) and re.search("(?i)co[2₂]|cosol", heading))
    )
    return solute or ("" if about_co2 else heading) or UNNAMED, base
