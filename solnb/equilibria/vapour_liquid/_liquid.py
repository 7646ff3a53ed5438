"""A liquid under an ideal vapour: pi = xi γi Pi_sat(T), which is the modified Raoult law."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from solnb._errors import InputError, unknown, warn_caller
from solnb._typing import Flags, Floats
from solnb.datasets._grid import COMPONENT, STATES_AT_ONCE, Output
from solnb.datasets._liquid_mixtures import ATTRS, COLDEST, HOTTEST
from solnb.datasets._schema import described
from solnb.equilibria._row_solvers import Rows, rows_of, safeguarded_newton
from solnb.equilibria.vapour_liquid._liquid_split import (
    coexisting_liquids,
    is_stable,
    liquid_liquid_flash,
)
from solnb.models._activity import ActivityModel, Ideal, LnGamma
from solnb.models._antoine import Antoine
from solnb.models._unifac import UNIFAC
from solnb.substances._identity import identify, taken_for
from solnb.substances._lookup import measured
from solnb.substances._matching import by_component, compound_key, dimerises, distinct
from solnb.substances._vapour_pressure_data import (
    BOILING_MISS,
    TabulatedCurve,
    VapourPressure,
    boiling_miss,
    tabulated_vapour_pressure,
)

ActivityChoice: TypeAlias = str | ActivityModel
VapourPressures: TypeAlias = Mapping[str, Antoine] | None
Excess: TypeAlias = Callable[[Floats], Floats]
"""From rows of partial pressures, a logarithm that rises through zero as a liquid warms."""

NO_SOLUTION = (
    f"no equilibrium of one or two liquids was found between {COLDEST:g} and {HOTTEST:g} K"
)
USUAL_TEMPERATURE = 320.0
_NAMED: dict[str, Callable[[], ActivityModel]] = {"unifac": UNIFAC, "ideal": Ideal}
_SLOPE = 4500.0  # K; a common enthalpy of vaporisation over R


class State(NamedTuple):
    """Rows of liquids at equilibrium. A row with no answer is NaN."""

    temperature: Floats
    partial_pressures: Floats
    two_liquids: Flags


def activity_model(model: ActivityChoice) -> ActivityModel:
    if isinstance(model, ActivityModel):
        return model
    if (name := str(model).casefold()) in ("wilson", "nrtl"):
        raise InputError(
            f"The model {model!r} needs constants. Pass solnb.Wilson(...), solnb.NRTL(...) or "
            "the activity_model of a fit."
        )
    if name not in _NAMED:
        raise unknown("activity model", model, _NAMED)
    return _NAMED[name]()


def solve_temperature(excess: Callable[[Floats, Rows], Floats], start: Floats) -> Floats:
    """Where a logarithm of pressures rises through zero, or NaN. It is nearly straight in 1/T."""
    inverse, found = safeguarded_newton(
        lambda v, rows: excess(-1 / v, rows), -1 / start, -1 / COLDEST, -1 / HOTTEST, slope=_SLOPE
    )
    return np.where(found, -1 / inverse, np.nan)


@dataclass(frozen=True, eq=False)
class Liquid:
    """Components with their activity model and vapour pressures. Arrays have a row per mixture."""

    components: tuple[str, ...]
    model: ActivityModel
    ln_gamma: LnGamma
    curves: tuple[VapourPressure, ...]

    @classmethod
    def of(
        cls, components: Iterable[str], model: ActivityChoice, given: VapourPressures
    ) -> "Liquid":
        names, chosen = distinct(components), activity_model(model)
        own = by_component(given, names, "vapour_pressures")
        curves = tuple(
            _checked(name, own[name]) if name in own else tabulated_vapour_pressure(identify(name))
            for name in names
        )
        # A pure liquid has γ = 1 in every model, so it needs no constants.
        ln_gamma = (chosen if len(names) > 1 else Ideal()).for_components(names)
        return cls(names, chosen, ln_gamma, curves)

    def saturation(self, temperature: Floats) -> Floats:
        """The vapour pressure of each pure component, along a new last axis."""
        return np.asarray(np.exp([c.ln_pressure(temperature).T for c in self.curves]).T)

    def unsplit(self, x: Floats, temperature: Floats) -> Floats:
        """The partial pressures over a single liquid, be it stable or not."""
        return np.asarray(x * np.exp(self.ln_gamma(x, temperature)) * self.saturation(temperature))

    def at(self, x: Floats, temperature: Floats) -> State:
        """The equilibrium at given temperatures, in one liquid or two."""
        if not self.model.can_split:
            return State(temperature, self.unsplit(x, temperature), np.zeros(len(x), bool))
        activity, split = np.full_like(x, np.nan), np.zeros(len(x), bool)
        if (known := ~np.isnan(temperature)).any():
            activity[known], split[known] = liquid_liquid_flash(
                self.ln_gamma, x[known], temperature[known]
            )
        if (rows := np.flatnonzero(split & ~np.isnan(activity[:, 0]))).size:
            third_liquid = ~is_stable(self.ln_gamma, activity[rows], temperature[rows])
            activity[rows[third_liquid]] = np.nan
        return State(temperature, activity * self.saturation(temperature), split)

    def saturation_temperature(
        self, x: Floats, excess: Excess, scale: Floats | float = 1.0
    ) -> State:
        """The equilibrium at which `excess` of the partial pressures over `scale` is zero."""
        unit = np.broadcast_to(scale, len(x))[:, None]
        t = solve_temperature(
            lambda t, rows: excess(self.unsplit(rows_of(x, rows), t) / unit[rows]),
            np.full(len(x), USUAL_TEMPERATURE),
        )
        if self.model.can_split:
            # Splitting is slow, so only the liquids that fail the test are solved again.
            known = np.nan_to_num(t, nan=COLDEST)
            activity = x * np.exp(self.ln_gamma(x, known))
            if (again := np.isnan(t) | ~is_stable(self.ln_gamma, activity, known)).any():
                z, unit = x[again], unit[again]

                def when_split(t: Floats, rows: Rows) -> Floats:
                    activity, _ = liquid_liquid_flash(self.ln_gamma, z[rows], t)
                    return excess(activity * self.saturation(t) / unit[rows])

                t[again] = solve_temperature(when_split, np.full(len(z), USUAL_TEMPERATURE))
                pressures, split = self.unsplit(x, t), np.zeros(len(x), bool)
                _, pressures[again], split[again] = self.at(z, t[again])
                return State(np.where(np.isnan(pressures[:, 0]), np.nan, t), pressures, split)
        return State(t, self.unsplit(x, t), np.zeros(len(x), bool))

    def extrapolated(self, x: Floats, temperature: Floats) -> Flags:
        """Whether the vapour pressure of a component that is present lies outside its data."""
        low, high = np.transpose([curve.limits for curve in self.curves])[..., None]
        return np.asarray((((temperature < low) | (temperature > high)) & (x.T > 0)).any(axis=0))

    def each_liquid(self, x: Floats, temperature: Floats, split: Flags) -> dict[str, Floats]:
        """The variables `BOTH_LIQUIDS`. Where there is one liquid, both are that one."""
        first, second = x.copy(), x.copy()
        first[split], second[split] = np.nan, np.nan
        if (rows := split & ~np.isnan(temperature)).any():
            first[rows], second[rows] = coexisting_liquids(
                self.ln_gamma, x[rows], temperature[rows]
            )
        return dict(zip(BOTH_LIQUIDS, (first, second), strict=True))

    def vapour_cautions(self) -> Iterator[str]:
        """Where the vapour of a mixture is far from ideal even at low pressure."""
        for name in self.components if len(self.components) > 1 else ():
            if dimerises(name):
                yield (
                    f"The vapour of {name} is largely dimers, which this model leaves out. The "
                    "vapour's composition can be far off, and an azeotrope may be false."
                )

    def attrs(self) -> dict[str, str]:
        return {"model": self.model.name, "compounds": taken_for(self.components)}

    @property
    def states_at_once(self) -> int:
        """Fewer where each state is tested for a split, which starts from every pure liquid."""
        return max(STATES_AT_ONCE // (len(self.components) ** 2 if self.model.can_split else 1), 1)

    def sources(self) -> dict[str, Any]:
        """The variable that names each vapour pressure's source."""
        sources = np.array([curve.source for curve in self.curves], object)
        about = described("source of the vapour pressure")
        return {"vapour_pressure_source": (COMPONENT, sources, about)}


PHASES = {phase: Output(ATTRS[phase], per_component=True) for phase in ("liquid", "vapour")}
BOTH_LIQUIDS = {
    f"{which}_liquid": Output(
        described(f"mole fraction in the liquid with {amount} of the first component", "mol/mol"),
        per_component=True,
    )
    for which, amount in (("first", "more"), ("second", "less"))
}
FLAGS = {
    "two_liquids": Output(
        described("the liquid splits in two, and the result is for both together"), bool
    ),
    "extrapolated": Output(
        described("a vapour pressure is used outside the range of its data"), bool
    ),
    "failure": Output(described("why there is no result"), object),
}


def _checked(name: str, antoine: VapourPressure) -> VapourPressure:
    if isinstance(antoine, TabulatedCurve):  # from a reopened fit
        return antoine
    if not isinstance(antoine, Antoine):
        raise InputError(f"The vapour pressure of {name} must be a solnb.Antoine, not {antoine!r}.")
    if abs(miss := boiling_miss(compound_key(name), antoine)) > BOILING_MISS:
        boiling = measured(compound_key(name), "boiling_temperature")
        warn_caller(
            f"The Antoine constants of {name} give {np.exp(min(miss, 99)):.3g} atm at its "
            f"normal boiling point, {boiling:.1f} K. Check their base and units."
        )
    return antoine
