"""A compound's constants, each with its source."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import Literal

from solnb._errors import InputError
from solnb.substances._constant import Constant
from solnb.substances._screening import by_joback

ACID_PKA = ("pka", "pka_2", "pka_3", "pka_4")
BASE_PKA = ("base_pka", "base_pka_2", "base_pka_3", "base_pka_4")
UNITS = {
    "molar_mass": "kg/mol",
    "critical_temperature": "K",
    "critical_pressure": "Pa",
    "acentric_factor": "",
    "melting_temperature": "K",
    "fusion_enthalpy": "J/mol",
    "solid_volume": "m^3/mol",
    "sublimation_a": "",
    "sublimation_b": "K",
    "sublimation_c": "K",
    **dict.fromkeys((*ACID_PKA, *BASE_PKA), ""),
    "van_der_waals_volume": "m^3/mol",
    "cpa_a0": "Pa m^6/mol^2",
    "cpa_b": "m^3/mol",
    "cpa_c1": "",
    "qlf_volume": "m^3/mol",
    "qlf_segments": "",
    "qlf_energy": "K",
}
_FROM_STRUCTURE = {"molar_mass", "critical_temperature", "critical_pressure", "solid_volume"}
SITES = {"1A": 1, "2B": 2, "4C": 4}


@dataclass(frozen=True)
class AssociationGroup:
    """A hydrogen-bonding group for CPA, with its energy in J/mol and its dimensionless volume.

    Scheme 2B is a donor and an acceptor (OH), and 4C two of each (water). Scheme 1A is one site
    that bonds with every other site and with its own kind (COOH).
    """

    name: str
    scheme: Literal["1A", "2B", "4C"]
    energy: float
    volume: float
    source: str = "given"

    def __post_init__(self) -> None:
        numbers = all(isinstance(value, Real) for value in (self.energy, self.volume))
        if self.scheme not in list(SITES) or not (
            numbers and 0 < self.energy < 1e5 and 0 < self.volume < 1
        ):
            raise InputError(
                f"The group {self.name!r} needs a scheme among {', '.join(SITES)}, an energy "
                "between 0 and 100,000 J/mol and a volume between 0 and 1."
            )


@dataclass(frozen=True, repr=False)
class Compound:
    """What `solnb.compound` returns. `compound["pka"]` is a value in SI, and `constants` has its
    source. `groups` counts the association groups, and is None where they are unknown.
    `identity` says what the name was taken for, or why it was not found. `unifac_groups` counts
    the subgroups of a compound that was given by its structure, for `solnb.UNIFAC`."""

    name: str
    constants: Mapping[str, Constant] = field(hash=False)
    groups: Mapping[AssociationGroup, int] | None = field(default=None, hash=False)
    _: KW_ONLY
    identity: str = field(default="", compare=False)
    smiles: str = field(default="", compare=False)
    unifac_groups: Mapping[int, int] | None = field(default=None, compare=False)

    def __getitem__(self, name: str) -> float:
        name = "pka" if name == "acid_pka" else name
        self._require(name)
        return self.constants[name].value

    def _require(self, *names: str) -> None:
        """Raise one error for everything in `names` that is absent."""
        known = {*self.constants, *(["groups"] if self.groups is not None else [])}
        if missing := [name for name in dict.fromkeys(names) if name not in known]:
            arguments = ", ".join(f"{name}=..." for name in missing)
            unknown = "" if self.constants else "The name is in no table. " + self.identity + " "
            estimable = not _FROM_STRUCTURE.isdisjoint(missing) and not self._is_from_structure
            raise InputError(
                f"{self.name} has no {', '.join(missing)}. {unknown}"
                f"Supply what is missing with solnb.compound({self.name!r}, {arguments})."
                + " Its smiles= gives estimates."
                * estimable
            )

    @property
    def _is_from_structure(self) -> bool:
        mass = self.constants.get("molar_mass")
        return mass is not None and mass.source.startswith("from the structure")

    def _melting_cautions(self, *names: str) -> Iterator[str]:
        """`chemicals` falls back on Joback's method unasked, which is poor for melting."""
        if guessed := [name for name in names if by_joback(self.constants[name])]:
            values = " and ".join(f"{name} {self._describe(name)}" for name in guessed)
            yield f"{self.name} has {values}. Give a measured value with solnb.compound."

    def _describe(self, name: str) -> str:
        """One constant, or the groups, with unit and source."""
        if name == "groups":
            groups = (self.groups or {}).items()
            return (
                "; ".join(f"{n} × {group.name} ({group.source})" for group, n in groups) or "none"
            )
        constant = self.constants[name]
        marked = "estimated; " if constant.estimated else ""
        return f"{constant.value:.6g} {UNITS[name]}".strip() + f" ({marked}{constant.source})"

    def __repr__(self) -> str:
        names = [name for name in UNITS if name in self.constants]
        names += ["groups"] if self.groups is not None else []
        lines = [f"  {name:<21}{self._describe(name)}" for name in names]
        return "\n".join(
            [self.name, *lines, *[f"  {'identity':<21}{self.identity}"] * bool(self.identity)]
        )
