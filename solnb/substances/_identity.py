"""Which compound a name means, by the tables of `chemicals`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from solnb._errors import InputError

# Usual names of solvents that chemicals does not know.
_ALIASES = {
    "thf": "109-99-9",
    "dcm": "75-09-2",
    "ipa": "67-63-0",
    "acn": "75-05-8",
}
CO2_CAS, WATER_CAS = "124-38-9", "7732-18-5"
# The two commonest solvents are known without reading any table, which takes a second.
_USUAL = {
    CO2_CAS: r"(?:pure |supercritical |sc[- ]?)?(?:co[2₂]|carbon dioxide)",
    WATER_CAS: r"(?:(?:ultra-?)?pure |(?:double[- ]|bi)?distilled |deioni[sz]ed )?(?:water|h[2₂]o)",
}
# chemicals answers each of these with one compound, which is seldom or never the one meant.
_MISLEADING = {
    "benzine": "a petroleum fraction, not benzene",
    "hexanes": "a mixture of isomers",
    "xylene": "any of three isomers",
    "peg": "a polymer, not ethylene glycol",
    "tea": "triethylamine or triethanolamine",
}


@dataclass(frozen=True)
class Identity:
    name: str
    cas: str
    formula: str
    molar_mass: float  # kg/mol


def usual_cas(text: str) -> str:
    """The CAS number if this is a usual way to write CO2 or water, and otherwise ""."""
    plain = text.strip().casefold()
    return next((cas for cas, form in _USUAL.items() if re.fullmatch(f"{form}|{cas}", plain)), "")


@lru_cache(maxsize=1024)
def identify(name: str) -> Identity:
    """The compound with this name or CAS number."""
    from chemicals.identifiers import search_chemical  # reads its tables on first use

    # chemicals takes an empty name or a small number for an element.
    if not isinstance(name, str) or not name.strip() or name.strip().isdigit():
        raise InputError(f"A compound is given by its name or CAS number, not {name!r}.")
    text = name.strip()
    if meaning := _MISLEADING.get(text.casefold()):
        raise InputError(f"{text} means {meaning}. Give one compound's name or CAS number.")
    if _has_isomers(text):
        raise InputError(f"The formula {name} can mean several isomers. Give a name or CAS number.")
    try:
        found = search_chemical(usual_cas(text) or _ALIASES.get(text.casefold(), text))
    except ValueError:
        raise InputError(
            f"Unknown compound {name!r}. Check the spelling, or give its CAS number.", name=name
        ) from None
    return Identity(found.common_name, found.CASs, found.formula, found.MW / 1000)


def _has_isomers(text: str) -> bool:
    """chemicals only counts a formula's atoms, so that CH3COOH comes back as methyl formate."""
    if not (re.fullmatch(r"([A-Z][a-z]?\d*|[()]\d*)+", text) and re.search(r"H\d|C\d+H", text)):
        return False
    carbons = sum(int(count or 1) for count in re.findall(r"C(?![a-z])(\d*)", text))
    return carbons > 1 or ("(C" in text)
