"""Measured flash points of pure liquids, from the tables of `chemicals`."""

import math
from functools import lru_cache

from solnb.substances._constant import Constant
from solnb.substances._identity import Identity, find
from solnb.substances._lookup import measured

# In order of trust. Serat's table is left out for its errors: 260 K for ethanol against 285 K.
_TABLES = {
    "IEC 60079-20-1 (2010)": "IEC 60079-20-1 (2010)",
    "NFPA 497 (2008)": "NFPA 497 (2008)",
    "WIKIDATA": "Wikidata",
}
_OXYGEN_NEEDED = {"C": 1, "H": 0.25, "O": -0.5, "N": 0, "S": 1, "Si": 1}  # O2 for each atom
_DISAGREEMENT = 3.5  # K; the tables commonly differ by up to 3


@lru_cache(maxsize=256)
def tabulated_flash_point(compound: Identity) -> Constant | None:
    """In K, from the most trusted table. The source quotes any other table that disagrees."""
    from chemicals.safety import T_flash

    found = {
        title: float(value)
        for method, title in _TABLES.items()
        if (value := T_flash(compound.cas, method=method)) is not None
    }
    # A value above the boiling point is a misprint, or belongs to a solution such as formalin.
    boiling = measured(compound.cas, "boiling_temperature") or math.inf
    if not (possible := [entry for entry in found.items() if entry[1] < boiling]):
        return None
    table, chosen = possible[0]
    others = [f"{t} has {v:.0f} K" for t, v in found.items() if abs(v - chosen) > _DISAGREEMENT]
    return Constant(chosen, "; ".join([f"chemicals, {table}", *others]))


@lru_cache(maxsize=256)
def flammable_limit(cas: str) -> float | None:
    """The lower limit as a mole fraction in air: measured, or else estimated if it can be."""
    from chemicals.safety import LFL

    if not (compound := find(cas)) or compound.is_polymer:
        return None
    limits = (LFL(CASRN=cas, method=method) for method in _TABLES)
    tabulated = next((float(limit) for limit in limits if limit and limit > 0), None)
    return tabulated or _by_jones(compound)


def _by_jones(compound: Identity) -> float | None:
    """By Jones's rule, 0.55 of the stoichiometric mole fraction in air. It fails with halogens."""
    from chemicals.elements import simple_formula_parser

    atoms = simple_formula_parser(compound.formula)
    if not atoms.keys() <= _OXYGEN_NEEDED.keys():
        return None
    oxygen = sum(count * _OXYGEN_NEEDED[atom] for atom, count in atoms.items())
    return 0.55 / (1 + oxygen / 0.2095) if oxygen > 0 else None
