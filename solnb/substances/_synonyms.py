"""When a name or formula in the tables of `chemicals` can be trusted.

Its synonyms come from PubChem, which files a polymer under its monomer, a mixture under one
ingredient, a salt under its base, and an abbreviation under whatever compound once used it.
"""

import re
from functools import cache
from typing import Any

_ONE_COMPOUND = "Give one compound's name or CAS number."
_POLYMER = re.compile(
    r"\bpoly(?!thiazide|datin)|polymer|\bresin|nylon|teflon|rubber|cellulose|starch|dextran"
    r"|\bdextrin|chit(?:in|osan)|lignin|gelatin|pectin|algin|\bgum\b|silicone|povidone|carbomer"
    r"|carbopol|eudragit|poloxamer|pluronic|macrogol|carbowax|soluplus|^(?:m?peg|ppg|pvp|pva)\b"
    r"|^(?:p[aceps]|pvc|pmma|pla|plga|pcl|pet|pan|ptfe|pdms|[hl]dpe|hpmc|peo)$"
)
_MIXTURE = re.compile(
    r"solution|mixture|mixed|\bisomers|extract|tincture|\boils?\b|\bspirits?\b|\bfuel|\bwax\b"
    r"|petrol|gasoline|kerosene|diesel|naphtha\b|ligroin|paraffin|benzine?\b|turpentine"
    r"|natural gas|vinegar|formalin|brine|buffer|saline|bleach|denatured|aqueous"
    r"|\baq\b|dilute|%|\bair\b"
    r"|aqua regia|dowtherm|^lpg$"
    r"|tween|\bspan\b|triton|brij|cremophor|kolliphor|labrasol|lecithin|[ae]nes$|ols$"
)
_TWO_MEANINGS = {
    "tea": "triethylamine or triethanolamine",
    "dea": "diethylamine or diethanolamine",
    "dme": "dimethyl ether or 1,2-dimethoxyethane",
    "tba": "tert-butanol or tributylamine",
    "pce": "tetrachloroethylene or several drugs",
    "tce": "trichloroethylene or a trichloroethane",
}
# What the formula must hold if the name has one of these words.
_SALT_WORDS = {
    r"chloride|\bhcl\b": "Cl",
    r"bromide|\bhbr\b": "Br",
    r"sodium": "Na",
    r"potassium": "K",
    r"calcium": "Ca",
    r"magnesium": "Mg",
    r"sul(?:f|ph)(?:on)?ate|mes[yi]late|tos[yi]late|bes[yi]late": "S",
    r"phosphate": "P",
}
_ADDED_PART = r".+ (?:\w*hydro(?:chloride|bromide)|hcl|\w*hydrate|\w*sodium|potassium|\w+ate|salt)"
_CHEMICAL = re.compile(
    r"\d|acid|vitamin|yl[ o]|(?:ol|al|in|an|um|on|[aeioy]ne|[ai]te"
    r"|[iy]de|[oi]le|ose|ime|ea|ia|am|gen)\b"
)
_LOCANTS = ("o", "m", "p", *"1234", *(f"{i},{j}" for i in "123" for j in "123456" if i <= j))
_LOCANTS += ("1,1,1", "1,1,2", "1,2,3", "1,2,4", "1,3,5", "1,1,1,2", "1,1,2,2")
_LONGEST_ABBREVIATION = 5


class Doubt(Exception):
    """Why a name that the tables may well list is not taken. It reads on from the name."""


def _tables() -> Any:
    from chemicals.identifiers import get_pubchem_db  # reads its tables on first use

    return get_pubchem_db()


def _atoms(formula: str) -> dict[str, float]:
    from chemicals.elements import nested_formula_parser

    try:
        return dict(nested_formula_parser(formula))
    except (ValueError, IndexError):
        return {}


def is_formula(text: str) -> bool:
    """Of two elements or more, and not all capitals as an abbreviation is."""
    shaped = re.fullmatch(r"(?:[A-Z][a-z]?\d*|[()]\d*)+", text) and re.search(r"[a-z2-9]", text)
    return bool(shaped) and len(_atoms(text)) > 1


def by_formula(text: str) -> Any:
    """A formula only counts atoms, so that CH3COOH is methyl formate's too."""
    from chemicals.elements import atoms_to_Hill

    atoms = _atoms(text)
    carbons, others = atoms.get("C", 0), sum(n for e, n in atoms.items() if e not in "CH")
    alkane = not others and carbons <= 3 and atoms.get("H") == 2 * carbons + 2
    chains = sum(atoms.get(element, 0) for element in "NOS") > 1 and "H" in atoms
    if not (alkane or text in {"C2H4", "C2H2"}) and (carbons > 1 or (carbons and chains)):
        raise Doubt("is a formula that can mean several isomers. Give a name or CAS number.")
    return _tables().search_formula(atoms_to_Hill(atoms)) or None


def by_name(text: str) -> Any:
    """The entry with exactly this name, or None. Hyphens and spaces may differ."""
    name = text.casefold()
    if name in _TWO_MEANINGS:
        raise Doubt(f"means {_TWO_MEANINGS[name]}. {_ONE_COMPOUND}")
    if _POLYMER.search(name):
        raise Doubt(
            "is a polymer, and a name or CAS number finds only single compounds. Give its "
            "properties yourself, or for a polyethylene glycol its size, as in 'PEG 400'."
        )
    if _MIXTURE.search(name):
        raise Doubt(f"is a mixture. {_ONE_COMPOUND}")
    spellings = dict.fromkeys([name, name.replace(" ", ""), re.sub(r"(?<=[a-z]{3})-", " ", name)])
    entry = next(filter(None, map(_tables().search_name, spellings)), None)
    if entry is None or (entry.common_name.endswith("radical") and "radical" not in name):
        return None
    if name in {entry.common_name.casefold(), entry.iupac_name.casefold()}:
        return entry
    if _is_abbreviation(text):
        raise Doubt("is an abbreviation that solnb does not know. Give the name or CAS number.")
    unsaturated = re.fullmatch(r"(?!.*hydro)\S+ene", name) and not re.search("[=#c]", entry.smiles)
    ion = re.search(r"[+-]\d*$", entry.formula) and not re.search(
        r"ate$|ide$|i[ou][nm]\b|[+-]\)?$", name
    )
    if unsaturated or ion or not _same_salt(name, entry):
        raise Doubt(
            f"is listed only as a synonym of {entry.common_name} ({entry.formula}), which has "
            "another molar mass. Give a CAS number, or use solnb.compound(name, smiles=...)."
        )
    if isomers := _isomers(name, entry):
        raise Doubt(f"can mean several isomers, such as {' or '.join(isomers)}. {_ONE_COMPOUND}")
    return entry


def may_be_a_trade_name(text: str, common_name: str) -> bool:
    """Whether a synonym has nothing of a chemical name, nor of its compound's usual one."""
    name = text.casefold()
    shared = any(name[k : k + 5] in common_name.casefold() for k in range(len(name) - 4))
    return not (_CHEMICAL.search(name) or shared or name == common_name.casefold())


def _is_abbreviation(text: str) -> bool:
    """Or a code such as S1 or CPD-12: it has no word of any length, or is short and in capitals."""
    words = re.findall(r"[^\W\d_]+", text)
    letters = sum(map(len, words))
    return letters < _LONGEST_ABBREVIATION or (
        letters == _LONGEST_ABBREVIATION and not text[1:].islower()
    )


def _same_salt(name: str, entry: Any) -> bool:
    """Whether the name and the entry agree on counter-ions and water of crystallisation."""
    atoms, parts = _atoms(entry.formula), entry.smiles.split(".")
    if any(re.search(word, name) and element not in atoms for word, element in _SALT_WORDS.items()):
        return False
    if re.search(r" \w*hydrate$", name) and "O" not in parts:
        return False
    base, _, last = name.rpartition(" ")
    if re.search(r"[ai]te$|ide$", last) and base == entry.common_name.casefold():
        return False
    if re.search(r"hydro(?:chloride|bromide)$|\bhcl$", name) and len(parts) == 1:
        return False
    return not (len(parts) > 1 and " " not in name and re.fullmatch(_ADDED_PART, entry.common_name))


def _isomers(name: str, entry: Any) -> list[str]:
    """Two compounds that differ only in the locants that this name leaves out, if there are."""
    index = _tables().name_index
    if index.get(f"n-{name}") is entry:
        return []
    found = {
        other.CASs: f"{locants}-{name}"
        for locants in reversed(_LOCANTS)
        if (other := index.get(f"{locants}-{name}")) and other.formula == entry.formula
        if not name.startswith("tri") or locants.count(",") == 2
    }
    return sorted(found.values())[:2] if len(found) > 1 and entry.CASs in found else []


def names_like(text: str) -> list[str]:
    """Common names that could be a misspelling's origin: of its initial and about its length."""
    name = text.casefold()
    return [
        other
        for other in _common_names().get(name[:1], ())
        if len(name) > 4 and abs(len(other) - len(name)) < 3
    ]


@cache
def _common_names() -> dict[str, list[str]]:
    by_initial: dict[str, list[str]] = {}
    for entry in _tables().CAS_index.values():
        by_initial.setdefault(entry.common_name[:1].casefold(), []).append(entry.common_name)
    return by_initial
