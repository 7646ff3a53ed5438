"""The flash point of a liquid mixture, by Liaw's rule."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from solnb._errors import InputError, warn_caller
from solnb._typing import Flags, Floats
from solnb.datasets._composition import Basis, fractions, reweighted
from solnb.datasets._grid import COMPONENT, MIXTURE, Arrays, Grid, Output
from solnb.datasets._liquid_mixtures import ATTRS, liquid_temperature, per_mole
from solnb.datasets._schema import described
from solnb.equilibria.flash import _ghs
from solnb.equilibria.vapour_liquid._liquid import (
    BOTH_LIQUIDS,
    FLAGS,
    NO_SOLUTION,
    PHASES,
    ActivityChoice,
    Liquid,
    VapourPressures,
)
from solnb.models._activity import total
from solnb.substances._constant import ATMOSPHERE, GIVEN, Constant
from solnb.substances._flash_point_data import flammable_limit, tabulated_flash_point
from solnb.substances._identity import identify
from solnb.substances._matching import by_component, compound_key, distinct, is_water

FlashPoints: TypeAlias = Mapping[str, Any] | None

NON_FLAMMABLE = "non-flammable"
CAUTION = "An estimate that does not replace a closed-cup test."
BOILS_FIRST = "the liquid boils before its vapour reaches the lower flammable limit"
NOTHING_BURNS = "no component is flammable"
_FAILURES = np.array(["", NO_SOLUTION, BOILS_FIRST, NOTHING_BURNS], object)
_TOO_RICH = 5.0  # times the lower flammable limit, which is about 25 K
_TOO_LEAN = 0.05
_ROUNDING = 1e-6  # well above the solver's error, in K and in the flammability
_OUTPUTS = {
    "flash_point": Output(ATTRS["flash_point"]),
    "ghs_category": Output(described(f"GHS flammable-liquid category. {CAUTION}"), object),
    "borderline": Output(described(_ghs.BORDERLINE), bool),
    "below_pure": Output(described("flashes below each of its pure components"), bool),
    "never_flashes": Output(described("boils without flashing"), bool),
    **FLAGS,
    "liquid": PHASES["liquid"],
    **BOTH_LIQUIDS,
}


def flash_point(
    mixture: Mapping[str, Any],
    model: ActivityChoice = "unifac",
    *,
    basis: Basis = "mole",
    flash_points: FlashPoints = None,
    vapour_pressures: VapourPressures = None,
) -> xr.Dataset:
    """The closed-cup flash point at 1 atm: an estimate that does not replace a test.

    It is the temperature at which Σ xi γi Pi_sat(T) / Pi_sat(Ti_flash) = 1 over the flammable
    components (Liaw et al., J. Loss Prev. Process Ind. 15, 429, 2002). If the liquid splits in
    two, xi γi is the activity that both share.

    Args:
        mixture: A fraction, or an array of them, for each name or CAS number.
        model: "unifac", "ideal", or a `Wilson`, `NRTL` or `UNIFAC`.
        basis: Whether the fractions are by "mole", "mass" or "volume" (at 25 °C, before mixing).
        flash_points: Pure flash points to use in place of tabulated ones: in K, with a unit, or
            "non-flammable". Only water is taken as non-flammable unasked.
        vapour_pressures: An `Antoine` for any compound, in place of thermo's curve.

    Returns:
        `flash_point` in K, the estimated `ghs_category`, flags, and each `pure_flash_point` with
        its source. Where there is no flash point it is NaN and `failure` says why; of those
        causes, only `never_flashes` means that the model finds the liquid safe from flashing.
    """
    given, moles = fractions(mixture), 1 / per_mole(distinct(mixture), basis)
    flammable = FlammableMixture.of(mixture, model, flash_points, vapour_pressures)
    return flammable.report(given, lambda rows: flammable.assess(reweighted(rows, moles)))


@dataclass(frozen=True, eq=False)
class FlammableMixture:
    """A liquid with the flash point of each component, which is NaN if it does not burn."""

    liquid: Liquid
    pure: tuple[Constant, ...]
    inverse_limits: Floats
    """1 / the partial pressure at which each component flashes alone, or 0."""

    @classmethod
    def of(
        cls,
        components: Iterable[str],
        model: ActivityChoice,
        given: FlashPoints,
        curves: VapourPressures,
    ) -> "FlammableMixture":
        liquid = Liquid.of(components, model, curves)
        own = by_component(given, liquid.components, "flash_points")
        pure = tuple(
            given_flash_point(n, own[n]) if n in own else _tabulated(n) for n in liquid.components
        )
        limits = np.diagonal(liquid.saturation(np.array([constant.value for constant in pure])))
        for name, constant, limit in zip(liquid.components, pure, limits, strict=True):
            if limit >= ATMOSPHERE or limit == 0:
                raise InputError(
                    f"At its flash point of {constant.value:g} K ({constant.source}), {name} has "
                    f"a vapour pressure of {limit / ATMOSPHERE:.3g} atm, so one of the two is "
                    "wrong. Give flash_points= or vapour_pressures=."
                )
            # A Constant is a measurement or comes from a fit, and so was not typed here.
            if not isinstance(own.get(name), Constant) and (doubt := _doubt(name, constant, limit)):
                warn_caller(doubt)
        return cls(liquid, pure, np.where(np.isnan(limits), 0, 1 / limits))

    def flammability(self, partial_pressures: Floats) -> Floats:
        """Le Chatelier's sum, which is 1 at the lower flammable limit."""
        return partial_pressures @ self.inverse_limits

    def solve(self, x: Floats) -> tuple[Floats, Flags, Flags]:
        """Flash points, which liquids boil without flashing, and which are two liquids."""
        # The cup is warmed until the liquid flashes or boils, whichever comes first.
        t, pressures, split = self.liquid.saturation_temperature(
            x, lambda p: np.log(np.maximum(self.flammability(p), total(p) / ATMOSPHERE))
        )
        never = (self.flammability(pressures) < 1 - _ROUNDING) | (x @ self.inverse_limits == 0)
        return np.where(never, np.nan, t), never, split

    def assess(self, x: Floats) -> dict[str, Any]:
        """The variables of `flash_point` for rows of mole fractions."""
        t, never, split = self.solve(x)
        cause = np.where(never, 2 + (x @ self.inverse_limits == 0), np.isnan(t))
        pure = np.array([constant.value for constant in self.pure])
        undercut = (x.T > 0) & (pure[:, None] <= t + _ROUNDING)
        category, borderline = _ghs.classify(self.liquid, x, t, never)
        limit_extrapolated = self.liquid.extrapolated(np.eye(len(pure)), pure)
        return {
            "flash_point": t,
            "ghs_category": category,
            "borderline": borderline,
            "below_pure": ~np.isnan(t) & ~undercut.any(axis=0),
            "never_flashes": never,
            "two_liquids": split,
            "extrapolated": self.liquid.extrapolated(x, t) | (x @ limit_extrapolated > 0),
            "failure": _FAILURES[cause],
            "liquid": x,
            **self.liquid.each_liquid(x, t, split),
        }

    def report(
        self,
        mixtures: xr.DataArray,
        assess: Callable[[Floats], Arrays],
        more: Mapping[str, Output] | None = None,
        cost: int = 1,
    ) -> xr.Dataset:
        """What `assess` finds for each row, labelled. It solves `cost` liquids at once for each."""
        values = np.array([constant.value for constant in self.pure])
        sources = np.array([constant.source for constant in self.pure], object)
        return Grid(mixture=mixtures).evaluate(
            lambda states: assess(states[MIXTURE]),
            _OUTPUTS | dict(more or {}),
            states_at_once=max(self.liquid.states_at_once // cost, 1),
            extra={
                **self.liquid.sources(),
                "pure_flash_point": (COMPONENT, values, described("pure flash point", "K")),
                "pure_flash_point_source": (COMPONENT, sources, described("its source")),
            },
            attrs=self.liquid.attrs() | {"caution": CAUTION},
        )


def given_flash_point(name: str, value: Any) -> Constant:
    if isinstance(value, Constant):
        return value
    if isinstance(value, str) and value == NON_FLAMMABLE:
        return Constant(np.nan, f"{GIVEN} as {NON_FLAMMABLE}")
    if isinstance(value, str) and value.strip()[-1:].isdigit():
        raise InputError(f"Give the flash point of {name} with a unit: {value} °C or {value} K.")
    if value is None or (t := liquid_temperature(value, f"flash point of {name}")).ndim:
        raise InputError(f'The flash point of {name} is one temperature or "{NON_FLAMMABLE}".')
    return Constant(float(t), GIVEN)


def _tabulated(name: str) -> Constant:
    if is_water(name):
        return Constant(np.nan, NON_FLAMMABLE)
    # A gap in the tables is no evidence that a compound does not burn.
    if (found := tabulated_flash_point(identify(name))) is None:
        raise InputError(
            f"No measured flash point is known for {name}. Give it among the pure flash points, "
            f'as a temperature or as "{NON_FLAMMABLE}".'
        )
    return found


def _doubt(name: str, flash: Constant, pressure: float) -> str:
    """At a true flash point, the vapour is near its lower flammable limit."""
    if not (limit := flammable_limit(compound_key(name))):
        return ""
    excess = pressure / ATMOSPHERE / limit
    if flash.source == GIVEN and (excess > _TOO_RICH or excess < _TOO_LEAN):
        return (
            f"At the flash point given, {flash.value:g} K, the vapour of {name} is {excess:.2g} "
            "times its lower flammable limit. Check the value and its unit."
        )
    # The tables hold "below -18 °C" as -18 °C, which errs to the unsafe side.
    if not excess > _TOO_RICH:
        return ""
    return (
        f"At its tabulated flash point of {flash.value:g} K, the vapour of {name} is "
        f"{excess:.0f} times its lower flammable limit, so it may well flash lower. Give "
        "flash_points= from its safety data sheet."
    )
