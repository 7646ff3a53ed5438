"""The options of a fit, and a series made ready for it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np

from solnb._errors import FitError, InputError, unknown
from solnb.datasets._compounds import compound
from solnb.datasets._schema import UNNAMED, Series, group
from solnb.datasets._units import positive
from solnb.fitting.core._descent import OBJECTIVES, Objective
from solnb.substances import _co2
from solnb.substances._compound import Compound
from solnb.substances._matching import compound_key

DensitySource: TypeAlias = Literal["reference", "given"]

SAME_TEMPERATURE = 1e-3
"""Temperatures closer than this, in K, differ by rounding and must not pass for information."""
_HEAVIEST = 10.0  # kg/mol; anything above is a molar mass in g/mol
_LIQUID_PRESSURE_SPREAD = 5e5  # Pa; a liquid's solubility hardly feels this much


def require_one_pressure(series: Series) -> None:
    """Keep a model in temperature alone away from cosolvent and other high-pressure data."""
    if np.ptp(series.pressure) > _LIQUID_PRESSURE_SPREAD:
        raise FitError(
            f"it is for a liquid at one pressure, and in {series.solvent} the pressure varies"
        )


@dataclass(frozen=True)
class Settings:
    """The options of a fit. `compounds` holds the user's own under the data's names."""

    objective: Objective
    density: DensitySource
    compounds: Mapping[str, Compound]
    molar_mass: float | None

    @classmethod
    def of(
        cls,
        every: Sequence[Series],
        objective: Objective = "log",
        density: DensitySource = "reference",
        compounds: Iterable[Compound] = (),
        molar_mass: Any = None,
    ) -> "Settings":
        if objective not in OBJECTIVES:
            raise unknown("objective", objective, OBJECTIVES)
        if density not in ("reference", "given"):
            raise unknown("density source", density, ("reference", "given"))
        return cls(objective, density, _by_name(compounds, every), _molar_mass(molar_mass))

    def compound(self, name: str) -> Compound:
        return self.compounds.get(name) or compound(name)


def _by_name(compounds: Iterable[Compound], every: Sequence[Series]) -> dict[str, Compound]:
    """The user's compounds under the data's names. Data that name no solute take the spare one."""
    names = dict.fromkeys(name for series in every for name in (series.solute, series.solvent))
    given: dict[str, Compound] = {}
    for item in compounds if isinstance(compounds, Iterable) else [compounds]:
        if not isinstance(item, Compound):
            raise InputError("compounds= takes a list of results of solnb.compound.")
        key = compound_key(item.name)
        same = [name for name in names if name != UNNAMED and compound_key(name) == key]
        if not same and (UNNAMED not in names or UNNAMED in given):
            raise unknown("compound in these data", item.name, names)
        given |= dict.fromkeys(same or [UNNAMED], item)
    return given


def _molar_mass(value: Any) -> float | None:
    if value is None:
        return None
    mass = positive(value, "molar_mass")
    if mass.ndim or mass > _HEAVIEST:
        raise InputError(
            f"The molar mass is one number in kg/mol, not {value!r}. Text such as '289.5 g/mol' "
            "works too."
        )
    return float(mass)


def prepare(series: Series, density: DensitySource) -> Series:
    """The series with the density that the fit is to use at every point."""
    labels, levels = group(series.temperature, SAME_TEMPERATURE)
    series = replace(series, temperature=levels[labels])
    if not series.in_co2:
        return series
    if density == "given":
        if absent := int(np.isnan(series.density).sum()):
            raise InputError(
                f"{absent} of the {len(labels)} points of {series.solute!r} have no density. "
                'Add it, or use the "reference" density.'
            )
        return series
    values, causes = _co2.density(series.temperature, series.pressure)
    if np.isnan(values).any():
        i = int(np.argmax(np.isnan(values)))
        raise InputError(
            f"No density for {series.solute!r} at {series.temperature[i]:g} K and "
            f"{series.pressure[i] / 1e6:g} MPa: {causes[i]}. Check the units, leave the point "
            'out, or use the "given" density.'
        )
    return replace(series, density=values)
