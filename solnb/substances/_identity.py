"""Which compound a name means.

A name resolves only if it is a CAS number, an entry of `usual_names.csv`, a polymer of known size,
a formula with one meaning, or an exact name in the tables of `chemicals` that `_synonyms` trusts.
"""

import csv
import difflib
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from solnb._errors import InputError, warn_caller
from solnb.substances import _synonyms

CO2_CAS, WATER_CAS = "124-38-9", "7732-18-5"
# The two commonest solvents are known without reading any table, which takes a second.
_USUAL = {
    CO2_CAS: r"(?:pure |supercritical |sc[- ]?)?(?:co[2₂]|carbon dioxide)",
    WATER_CAS: r"(?:(?:ultra-?)?pure |(?:double[- ]|bi)?distilled |deioni[sz]ed )?(?:water|h[2₂]o)",
}
_GLYCOL = re.compile(r"(?:(p[ep]g)|poly\(?(ethylene|propylene) ?glycol\)?|macrogol)[- ]?(\d{3,5})")
_REPEAT_UNITS = {"polyethylene glycol": "H(C2H4O)nOH", "polypropylene glycol": "H(C3H6O)nOH"}
_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon"}
_PLAIN = dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("′’‘`", "'") | _GREEK
_SIGNS = {ord(sign): plain for sign, plain in _PLAIN.items()}
# Formulas that could as well be an abbreviation or a sample's label are taken only from this list.
_SMALL_MOLECULES = {
    "H2": "1333-74-0",
    "N2": "7727-37-9",
    "O2": "7782-44-7",
    "O3": "10028-15-6",
    "Cl2": "7782-50-5",
    "Br2": "7726-95-6",
    "I2": "7553-56-2",
    "He": "7440-59-7",
    "Ne": "7440-01-9",
    "Ar": "7440-37-1",
    "Kr": "7439-90-9",
    "Xe": "7440-63-3",
    "CO": "630-08-0",
    "NO": "10102-43-9",
    "HF": "7664-39-3",
    "HI": "10034-85-2",
    "KI": "7681-11-0",
    "HCN": "74-90-8",
    "KOH": "1310-58-3",
    "COS": "463-58-1",
    "D2O": "7789-20-0",
}


@dataclass(frozen=True)
class Identity:
    name: str
    cas: str
    """For a polymer its name and size, since one CAS number covers every size."""
    formula: str
    molar_mass: float  # kg/mol
    smiles: str = ""
    by_trade_name: bool = field(default=False, compare=False)

    @property
    def is_polymer(self) -> bool:
        return not self.cas[0].isdigit()

    def __str__(self) -> str:
        number = "" if self.is_polymer else f"CAS {self.cas}, "
        return f"{self.name} ({number}{self.formula}, {1000 * self.molar_mass:.2f} g/mol)"


def usual_cas(text: str) -> str:
    """The CAS number if this is a usual way to write CO2 or water, and otherwise ""."""
    plain = text.strip().casefold()
    return next((cas for cas, form in _USUAL.items() if re.fullmatch(f"{form}|{cas}", plain)), "")


def identify(name: str) -> Identity:
    """The compound with this name or CAS number."""
    if not _could_be_a_name(name):
        shown = repr(name) if "\n" not in repr(name) else f"a {type(name).__name__}"
        raise InputError(f"A compound is given by its name or CAS number, not {shown}.")
    found = _identified(name)
    if not isinstance(found, Identity):
        raise InputError(found or f"Unknown compound {name!r}. {_suggestion(name)}", name=name)
    if found.by_trade_name:
        warn_caller(
            f"{name!r} was taken for {found}. A trade or common name may mean a salt, a hydrate or "
            "a mixture instead. To be sure, give the chemical name or CAS number."
        )
    return found


def find(name: Any) -> Identity | None:
    """As `identify`, for a caller that can do without: no error, suggestion or warning."""
    found = _identified(name) if _could_be_a_name(name) else None
    return found if isinstance(found, Identity) else None


def taken_for(names: Iterable[Any]) -> str:
    """A line for each name that is in the tables, saying which compound it was taken for."""
    known = {name: found for name in names if (found := find(name))}
    return "\n".join(f"{name}: {found}" for name, found in known.items())


def _could_be_a_name(name: Any) -> bool:
    return isinstance(name, str) and bool(name.strip()) and not name.strip().isdigit()


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).translate(_SIGNS).split())


@lru_cache(maxsize=4096)
def _identified(name: str) -> Identity | str | None:
    """The compound, why the name is refused, or None if it is in no table."""
    text = _plain(name)
    if size := _GLYCOL.fullmatch(text.casefold()):
        propylene = size[1] == "ppg" or size[2] == "propylene"
        polymer = "polypropylene glycol" if propylene else "polyethylene glycol"
        title = f"{polymer} {int(size[3])}"
        return Identity(title, title, _REPEAT_UNITS[polymer], int(size[3]) / 1000)
    try:
        entry = _entry(text)
    except _synonyms.Doubt as doubt:
        return f"{name.strip()} {doubt}"
    if entry is None:
        return None
    title = _usual_names()[1].get(entry.CASs, entry.common_name)
    plain = _listed_cas(text) or _synonyms.is_formula(text) or "=" in text
    doubtful = not plain and _synonyms.may_be_a_trade_name(text, entry.common_name)
    return Identity(title, entry.CASs, entry.formula, entry.MW / 1000, entry.smiles, doubtful)


def _entry(text: str) -> Any:
    from chemicals.identifiers import check_CAS, get_pubchem_db, search_chemical

    tables = get_pubchem_db()
    cas = _listed_cas(text)
    if number := re.fullmatch(r"(?i)(?:cas[ :]*)?(\d+-\d\d-\d)", text):
        cas = number[1]
    cas = cas or _refrigerant(text)
    if cas:  # a withdrawn number is listed among the names
        return (check_CAS(cas) and (tables.search_CAS(cas) or tables.search_name(cas))) or None
    if re.match(r"(?i)(smiles|inchi|inchikey|pubchem)=", text):
        try:
            return search_chemical(text)
        except ValueError:
            return None
    if _synonyms.is_formula(text):
        return _synonyms.by_formula(text)
    if (entry := _synonyms.by_name(text)) is not None:
        return entry
    # A name with its abbreviation, as in "dimethyl sulfoxide (DMSO)", must agree with itself.
    parts = re.fullmatch(r"(.+) \(([^()]+)\)", text)
    first, second = map(find, parts.groups()) if parts else (None, None)
    return (
        tables.search_CAS(first.cas) if first and first == second and not first.is_polymer else None
    )


def _listed_cas(text: str) -> str | None:
    """From our own lists."""
    return usual_cas(text) or _SMALL_MOLECULES.get(text) or _usual_names()[0].get(_spelling(text))


def _refrigerant(text: str) -> str:
    """The CAS number of a code such as R152a or HFC-125, from CoolProp, or ""."""
    if not (code := re.fullmatch(r"(?:R|H?C?F[CO])-?(\d{2,4}[a-z]{0,2})", text)):
        return ""
    from CoolProp.CoolProp import get_fluid_param_string

    try:
        return str(get_fluid_param_string(f"R{code[1]}", "CAS"))
    except ValueError:
        return ""


def _spelling(text: str) -> str:
    return re.sub(r"[- ]", "", text.casefold())


@cache
def _usual_rows() -> list[dict[str, str]]:
    with Path(__file__).with_name("usual_names.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def _usual_names() -> tuple[dict[str, str], dict[str, str]]:
    """The CAS number by spelling, and the first name by CAS number."""
    rows = [(row["cas"], row["names"].split(";")) for row in _usual_rows()]
    numbers = {_spelling(name): cas for cas, names in rows for name in names}
    return numbers, {cas: names[0] for cas, names in rows}


@lru_cache(maxsize=1024)
def _suggestion(typed: str) -> str:
    text = _plain(typed)
    usual = [name for row in _usual_rows() for name in row["names"].split(";")]
    names = {name.casefold(): name for name in (*_synonyms.names_like(text), *usual)}
    # Other locants make another compound, not another spelling.
    alike = [name for name in names if re.sub(r"\D", "", name) == re.sub(r"\D", "", text)]
    near = difflib.get_close_matches(text.casefold(), alike, n=2, cutoff=0.85)
    hint = f"Did you mean {' or '.join(repr(names[name]) for name in near)}? " if near else ""
    return f"{hint}Check the spelling, or give its CAS number."
