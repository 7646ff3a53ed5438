"""Signs that a constant which the user gave is in another unit, or belongs to another model."""

from collections.abc import Iterator, Mapping

from solnb.substances._compound import UNITS, Compound
from solnb.substances._constant import Constant

# The factor by which a value must differ from a measured one to be no mere revision of it.
_REVISION = {"K": 1.4, "kg/mol": 1.5}
_USUAL = {
    "critical_pressure": (1e5, 3e7),
    "acentric_factor": (-0.5, 3),
    "fusion_enthalpy": (500, 3e5),
    "solid_volume": (1e-5, 5e-3),
    "van_der_waals_volume": (5e-6, 3e-3),
    "cpa_b": (5e-6, 3e-3),
    "qlf_volume": (1e-6, 5e-5),
}
_LEAST_A = 9.5  # from the entropy of sublimation; dry ice has about 12
_SOLID_DENSITY = (500, 6000)  # kg/m³
_WEAKEST_BOND = 5000.0  # J/mol; as ε/k in K, or in bar L/mol, every published energy is below


def doubts(compound: Compound, given: Mapping[str, Constant], known: Compound) -> Iterator[str]:
    """Of the `given` constants of a compound, against physics and what was `known` before."""
    for key, constant in given.items():
        if reason := _against_table(key, constant.value, known) or _unusual(key, compound):
            shown = f"{constant.value:g} {UNITS[key]}".strip()
            yield f"The {key} given for {compound.name}, {shown}, {reason}. Check its unit."
    old = known.constants.get("sublimation_b")
    if old and old.valid and {"sublimation_a", "sublimation_b"} <= given.keys():
        ours, theirs = (_log_sublimation(c, old.valid[1]) for c in (compound, known))
        if abs(ours - theirs) > 1 and compound["sublimation_a"] >= _LEAST_A:
            yield (
                f"At {old.valid[1]:g} K the sublimation constants given for {compound.name} are "
                f"{abs(ours - theirs):.1f} powers of ten from the tabulated ones. They must be for "
                "log10(P / Pa)."
            )
    for group in compound.groups or ():
        if group.energy < _WEAKEST_BOND and group not in (known.groups or ()):
            yield (
                f"The energy of the group {group.name!r}, {group.energy:g} J/mol, is very low for "
                "a hydrogen bond. Multiply ε/k in K by 8.314, or a value in bar L/mol by 100."
            )


def _log_sublimation(solid: Compound, temperature: float) -> float:
    shift = solid["sublimation_c"] if "sublimation_c" in solid.constants else 0
    return solid["sublimation_a"] - solid["sublimation_b"] / max(temperature + shift, 1)


def _against_table(key: str, value: float, known: Compound) -> str:
    old = known.constants.get(key)
    if not old or old.estimated or not UNITS[key] or key.startswith("sublimation"):
        return ""
    factor = _REVISION.get(UNITS[key], 3)
    return "" if 1 / factor < value / old.value < factor else f"is far from {known._describe(key)}"


def _unusual(key: str, compound: Compound) -> str:
    values = {name: constant.value for name, constant in compound.constants.items()}
    low, high = _USUAL.get(key, (-float("inf"), float("inf")))
    if not low < values[key] < high:
        return f"is outside the usual range of {low:g} to {high:g}"
    if "pka" in key and 0 < abs(values[key]) < 0.01:
        return "looks like a Ka rather than its negative logarithm"
    if key == "sublimation_a" and values[key] < _LEAST_A:
        return "is very low for a pressure in Pa; for one in bar, add 5"
    if key == "solid_volume" and "molar_mass" in values:
        density = values["molar_mass"] / values[key]
        if not _SOLID_DENSITY[0] < density < _SOLID_DENSITY[1]:
            return f"makes its density {density:.4g} kg/m³"
    critical, melting = values.get("critical_temperature"), values.get("melting_temperature")
    if key.endswith("temperature") and critical and melting and melting >= critical:
        return "puts the melting point above the critical temperature"
    if key == "melting_temperature" and values[key] < 200 and values.get("molar_mass", 0) > 0.15:
        return "is very low for so large a molecule"
    # In this lattice fluid the critical temperature is at least three times the energy.
    if key == "qlf_energy" and critical and values[key] > critical / 2:
        return "is too high for this lattice fluid, and may belong to Sanchez and Lacombe's"
    return ""
