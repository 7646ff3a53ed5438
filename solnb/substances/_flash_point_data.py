"""Measured flash points of pure liquids, from the tables of `chemicals`."""

from functools import lru_cache

from solnb.substances._constant import Constant
from solnb.substances._identity import Identity

# In order of trust. The fourth table, Serat's, holds estimates: 260 K for ethanol against 285 K.
_TABLES = {
    "IEC 60079-20-1 (2010)": "IEC 60079-20-1 (2010)",
    "NFPA 497 (2008)": "NFPA 497 (2008)",
    "WIKIDATA": "Wikidata",
}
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
    if not found:
        return None
    table, chosen = next(iter(found.items()))
    others = [f"{t} has {v:.0f} K" for t, v in found.items() if abs(v - chosen) > _DISAGREEMENT]
    return Constant(chosen, "; ".join([f"chemicals, {table}", *others]))
