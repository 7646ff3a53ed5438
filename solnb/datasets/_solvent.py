"""A point's solvent as components and fractions, and the medium that follows from them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solnb._errors import InputError
from solnb._typing import Floats, Texts
from solnb.datasets._composition import BASES, ROUNDING, Basis
from solnb.datasets._schema import CO2, described
from solnb.substances import _co2
from solnb.substances._matching import compound_key
from solnb.substances._reference_equation import ReferenceEquation
from solnb.substances._solvent_volume import has_reference_equation, is_gas, reference_equation

LETTERS: dict[Basis, str] = {"mole": "x", "mass": "w", "volume": "φ"}
LIQUID_PRESSURE_SPREAD = 5e5  # Pa; a liquid's solubility hardly feels this much
COORDINATE = re.compile(r"(?:component|fraction)_\d+|basis")
_STAND_IN = re.compile(r"(?:mixed |co)?solvent(?: \d)?")
_AMOUNTS = re.compile(r"(?P<names>.+?) \((?P<amounts>(?:[xwφ](?: .+|\d) = [^ ]+))\)")
_AMOUNT = re.compile(r"([xwφ]) ?(.+?) = (\d[\d.]*(?:e-\d+)?)(?:, |$)")


def is_stand_in(name: str) -> bool:
    """Whether this is our own word for a solvent that the data do not name."""
    return bool(_STAND_IN.fullmatch(name))


def solvent_key(name: str) -> str:
    """The CAS number, or else the name in lower case."""
    return name if is_stand_in(name) else compound_key(name)


class Solvent(NamedTuple):
    """The fractions are without the solute, and there are none if the amounts are not known.

    A component may have a fraction of zero: that point is an end of a series of mixtures.
    """

    label: str
    components: tuple[str, ...]
    fractions: tuple[float, ...] = ()
    basis: Basis = "mole"

    @classmethod
    def of(cls, label: str, amounts: Mapping[str, float], basis: Basis) -> "Solvent":
        """One amount may be NaN, and then takes the rest. A blank `label` is made up."""
        values = np.array(list(amounts.values()), float)
        if (rest := np.isnan(values)).sum() == 1:
            values[rest] = max(round(1 - values[~rest].sum(), 15), 0)
        if not ((values >= 0).all() and 0 < values.sum() <= 1 + ROUNDING):
            return cls(label or " + ".join(amounts), tuple(amounts))
        total = values.sum() if abs(values.sum() - 1) > 1e-12 else 1
        solvent = cls(label, tuple(amounts), tuple((values / total).tolist()), basis)
        return solvent if label else solvent.relabelled()

    @classmethod
    def labelled(cls, label: str) -> "Solvent":
        """From a name, "CO2 + ethanol", or a label that we wrote: "A + B (w A = 0.4)"."""
        if " + " not in label and not label.startswith("mixed solvent ("):
            return cls(label, (label,), (1.0,))
        if not (parts := _AMOUNTS.fullmatch(label)):
            return cls(label, tuple(re.sub(r" \(.*\)$", "", label).split(" + ")))
        names = parts["names"].split(" + ")
        names = names if len(names) > 1 else ["solvent 1", "solvent 2"]
        amounts, found = dict.fromkeys(names, np.nan), _AMOUNT.findall(parts["amounts"])
        for _, name, value in found:
            numbered = dict(zip("123456789", names, strict=False))
            amounts[numbered.get(name, name)] = pd.to_numeric(value, errors="coerce")
        bases = [basis for basis, letter in LETTERS.items() if letter in {f[0] for f in found}]
        if len(bases) != 1 or len(amounts) > len(names):
            return cls(label, tuple(names))
        return cls.of(label, amounts, bases[0])

    def relabelled(self) -> "Solvent":
        if len(present := self.present) == 1:
            return self._replace(label=CO2 if self.keys == (_co2.CAS,) else next(iter(present)))
        main = {name for name in present if solvent_key(name) == _co2.CAS} or {[*present][-1]}
        shown = (
            f"{LETTERS[self.basis]} {n} = {v:.6g}" for n, v in present.items() if n not in main
        )
        return self._replace(label=f"{' + '.join(present)} ({', '.join(shown)})")

    @property
    def present(self) -> dict[str, float]:
        """The components that are there. An amount that is not known is NaN."""
        amounts = self.fractions or [np.nan] * len(self.components)
        return {n: value for n, value in zip(self.components, amounts, strict=True) if value != 0}

    @property
    def keys(self) -> tuple[str, ...]:
        return tuple(map(solvent_key, self.present))


PURE_CO2 = Solvent(CO2, (CO2,), (1.0,))


class Medium(NamedTuple):
    """What a series is dissolved in.

    Of two components with known amounts, the points' `fraction` is that of the first, on the
    `basis`. In a compressed fluid that one is the cosolvent.
    """

    components: tuple[str, ...]
    basis: Basis | None = None
    fluid: str = ""
    """The CAS number of the compressed fluid, or "" for a liquid."""

    @classmethod
    def of(cls, solvent: Solvent, temperature: Floats, pressure: Floats) -> "Medium":
        present = solvent.present
        names = list(present)
        fluid = next((n for n in names if _is_fluid(n, present[n], temperature, pressure)), "")
        names.sort(key=lambda name: name == fluid)
        basis = solvent.basis if len(names) == 2 and solvent.fractions else None
        return cls(tuple(names), basis, fluid and solvent_key(fluid))

    @property
    def is_pure(self) -> bool:
        return len(self.components) == 1

    @property
    def kind(self) -> str:
        return {"": "liquid", _co2.CAS: "CO2"}.get(self.fluid, "fluid")

    @property
    def equation(self) -> ReferenceEquation:
        """Of the pure fluid. A liquid gets CO2's, whose constants its formulas never use."""
        return reference_equation(self.fluid or _co2.CAS)

    @property
    def fraction_name(self) -> str:
        return f"{self.basis} fraction of {self.components[0]}"


def _is_fluid(name: str, share: float, temperature: Floats, pressure: Floats) -> bool:
    """CO2 always is. Another main component is if it is supercritical, or a gas whose pressure
    varies: a liquefied gas at one pressure is fitted like any other liquid."""
    if share < 0.5:
        return False
    if (key := solvent_key(name)) == _co2.CAS:
        return True
    if not (pressure.max() > LIQUID_PRESSURE_SPREAD and has_reference_equation(key)):
        return False
    supercritical = temperature.max() > reference_equation(key).critical_temperature
    return bool(supercritical or (np.ptp(pressure) > LIQUID_PRESSURE_SPREAD and is_gas(key)))


def as_objects(solvents: Sequence[Solvent]) -> Texts:
    """NumPy would take each tuple apart."""
    return np.fromiter(solvents, object, len(solvents))


def coordinates(solvents: Texts) -> dict[str, Any]:
    """The composition of each point, if any point's solvent is a mixture."""
    number, distinct = pd.factorize(solvents)
    if (most := max(len(solvent.components) for solvent in distinct)) < 2:
        return {}

    def along(values: Iterable[Any], dtype: type, meaning: str) -> tuple[Any, ...]:
        return "point", np.array(list(values), dtype)[number], described(meaning)

    coords = {}
    for k in range(most):
        names = ([*s.components, *[""] * most][k] for s in distinct)
        shares = ([*s.fractions, *[0 if s.fractions else np.nan] * most][k] for s in distinct)
        coords[f"component_{k + 1}"] = along(names, object, f"component {k + 1} of the solvent")
        coords[f"fraction_{k + 1}"] = along(
            shares, float, "its fraction in the solute-free solvent"
        )
    bases = (s.basis if s.fractions and len(s.components) > 1 else "" for s in distinct)
    return coords | {"basis": along(bases, object, "basis of the fractions")}


def from_columns(columns: Mapping[str, Any]) -> Texts:
    """Each point's solvent from its label under "solvent", and from any `coordinates`."""
    table = pd.DataFrame(columns)
    number = table.groupby(list(table), sort=False, dropna=False).ngroup().to_numpy()
    rows = table.iloc[np.unique(number, return_index=True)[1]].to_dict("records")
    solvents = [
        _from_row({k: v for k, v in row.items() if not pd.isna(v) and v != ""}) for row in rows
    ]
    # One label for several compositions would make one series of them.
    meanings: dict[str, set[frozenset[Any]]] = {}
    for solvent in filter(lambda solvent: solvent.fractions, solvents):
        amounts = (f"{value:.5g}" for value in solvent.present.values())
        meaning = frozenset(zip(solvent.keys, amounts, strict=True))
        meanings.setdefault(solvent.label, set()).add(meaning)
    apart = [s.relabelled() if s.fractions and len(meanings[s.label]) > 1 else s for s in solvents]
    return np.asarray(as_objects(apart)[number])


def _from_row(row: Mapping[str, Any]) -> Solvent:
    label = str(row.get("solvent", ""))
    numbers = sorted(int(key.partition("_")[2]) for key in row if key.startswith("component_"))
    if not numbers:
        return Solvent.labelled(label) if label.strip() else Solvent(label, ("solvent",), (1.0,))
    names = [str(row[f"component_{k}"]) for k in numbers]
    try:
        values = [float(row.get(f"fraction_{k}", np.nan)) for k in numbers]
    except ValueError:
        raise InputError(f"The fractions of {' + '.join(names)} must be numbers.") from None
    if len(set(map(solvent_key, names))) < len(names):
        raise InputError(f"The solvent {' + '.join(names)} lists one compound twice.")
    stated = len(names) > 1 and not np.isnan(values).all()
    if stated and row.get("basis") not in BASES:
        raise InputError(
            f'The fractions of {" + ".join(names)} need a basis of "mole", "mass" or "volume", '
            f"not {row.get('basis')!r}."
        )
    solvent = Solvent.of(label, dict(zip(names, values, strict=True)), row.get("basis", "mole"))
    if stated and (not solvent.fractions or sum(values) < 1 - ROUNDING):
        raise InputError(
            f"The fractions of {' + '.join(names)} are {values}. They must lie between 0 and 1 and "
            "sum to 1, and only one may be missing."
        )
    # A user who gives the points a compound's name means that, whatever they were read as.
    own = Solvent.labelled(solvent.label)
    is_compound = len(own.components) == 1 and own.keys != (own.label.strip().casefold(),)
    is_open = len(solvent.keys) == 1 and is_stand_in(solvent.keys[0])
    return own if is_compound and own.keys != solvent.keys and not is_open else solvent
