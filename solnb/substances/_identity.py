"""Which compound a name means, by the tables of `chemicals`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from solnb._errors import InputError


@dataclass(frozen=True)
class Identity:
    name: str
    cas: str
    formula: str
    molar_mass: float  # kg/mol


@lru_cache(maxsize=1024)
def identify(name: str) -> Identity:
    """The compound with this name or CAS number."""
    from chemicals.identifiers import search_chemical  # reads its tables on first use

    # chemicals takes an empty name or a small number for an element.
    if not isinstance(name, str) or not name.strip() or name.strip().isdigit():
        raise InputError(f"A compound is given by its name or CAS number, not {name!r}.")
    try:
        found = search_chemical(name.strip())
    except ValueError:
        raise InputError(
            f"Unknown compound {name!r}. Check the spelling, or give its CAS number."
        ) from None
    if re.fullmatch(r"C\d+H\d*([A-Z][a-z]?\d*)*", name.strip()) and name.strip() == found.formula:
        raise InputError(f"The formula {name} can mean several isomers. Give a name or CAS number.")
    return Identity(found.common_name, found.CASs, found.formula, found.MW / 1000)
