"""A pure solid in equilibrium with a fluid, for any equation of state, on flat arrays in SI.

The solubility x is the lowest root of x φ(x) P = f, where the solid's fugacity f comes from

    sublimation:  f = P_sub exp(v_s (P - P_sub) / R T), with the vapour over the solid ideal
    melting:      f = φ_liquid P exp(-(ΔH_fus / R)(1/T - 1/T_m)), neglecting heat capacities
"""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from solnb._errors import InputError, unknown
from solnb._typing import Floats, Texts
from solnb.datasets._concentration import WATER_DENSITY
from solnb.datasets._schema import is_co2, is_water
from solnb.equilibria._density import outer_roots, stable_density
from solnb.equilibria._rising_root import rising_root
from solnb.models import _dissociation
from solnb.models._eos import Model
from solnb.substances._compound import Compound

Route: TypeAlias = Literal["sublimation", "melting"]

SUBLIMATION_LAW = ("sublimation_a", "sublimation_b")
_NEEDS = {
    "sublimation": ("solid_volume", *SUBLIMATION_LAW),
    "melting": ("melting_temperature", "fusion_enthalpy"),
}
# Beyond a half, the phase found beside a sublimating solid is its melt, not the fluid.
_RICHEST = {"sublimation": 0.5, "melting": 0.9999}
_STEP = 1e-5
_LIQUID_FILL = 0.4  # of the greatest density; at the critical point it is about a quarter
_MOST_IONS = 1.0  # mol/L


class Inputs(NamedTuple):
    """The states, with interaction matrices in which the solute comes last."""

    temperature: Floats
    pressure: Floats
    ph: Floats
    """NaN for an unbuffered solution."""
    kij: Floats
    lij: Floats
    log_sublimation: Floats
    """log10(P_sub / Pa); not used on the melting route."""


class Saturated(NamedTuple):
    """Where `failure` is not empty, the numbers are NaN."""

    total: Floats
    neutral: Floats
    ph: Floats
    failure: Texts


class SolidInFluid:
    """A solute, its solvents in fixed proportions, and a model for their mixture."""

    def __init__(
        self,
        model: type[Model],
        solute: Compound,
        solvents: Sequence[Compound],
        proportions: Floats,
        route: Route | None = None,
        *,
        sublimation_given: bool = True,
    ) -> None:
        self.in_co2 = is_co2(solvents[int(np.argmax(proportions))].name)
        self.route = route or ("sublimation" if self.in_co2 else "melting")
        if self.route not in _NEEDS:
            raise unknown("route", route, _NEEDS)
        solid = [
            name for name in _NEEDS[self.route] if sublimation_given or name not in SUBLIMATION_LAW
        ]
        self.needs = [*model.needs(solute), *solid]
        solute._require(*self.needs)
        self.model, self.pure = model([*solvents, solute]), model([solute])
        self.solute, self.proportions = solute, proportions
        self.in_water = len(solvents) == 1 and is_water(solvents[0].name)
        self.dissociates = self.in_water and "pka" in solute.constants
        optional = ["pka"] * self.dissociates + ["sublimation_c"] * ("sublimation_b" in solid)
        self.needs += [name for name in optional if name in solute.constants]

    def sources(self) -> dict[str, str]:
        """Every constant in use, with its source."""
        *solvents, solute = self.model.compounds
        used = [(solute, self.needs), *((c, self.model.needs(c)) for c in solvents)]
        return {f"{c.name} {name}": c._describe(name) for c, names in used for name in names}

    def log_sublimation(self, temperature: Floats) -> Floats:
        """log10(P_sub / Pa) = A - B / (T + C) by the solute's own constants, where in use."""
        if "sublimation_b" not in self.needs:
            return np.zeros_like(temperature)
        shift = self.solute["sublimation_c"] if "sublimation_c" in self.needs else 0
        return self.solute["sublimation_a"] - self.solute["sublimation_b"] / (temperature + shift)

    def cautions(self, temperature: Floats) -> Iterator[str]:
        """What to warn of at these temperatures."""
        constants, name = self.solute.constants, self.solute.name
        melting = constants.get("melting_temperature")
        if melting and temperature.max() > melting.value:
            yield (
                f"{temperature.max():g} K is above the melting point of {name}, "
                f"{self.solute._describe('melting_temperature')}, and the model is for a solid."
            )
        solvent = self.model.compounds[int(np.argmax(self.proportions))]
        freezing = solvent.constants.get("melting_temperature")
        if freezing and temperature.min() < freezing.value:
            yield f"{temperature.min():g} K is below the freezing point of {solvent.name}."
        valid = constants["sublimation_b"].valid if "sublimation_b" in self.needs else None
        if valid and (temperature.min() < valid[0] or temperature.max() > valid[1]):
            yield (
                f"The sublimation pressure of {name} is extrapolated: its constants are for "
                f"{valid[0]:g} to {valid[1]:g} K."
            )

    def require_acid(self) -> None:
        """Raise unless a pH has any meaning here."""
        if not self.in_water:
            raise InputError("A pH applies only with water as the solvent.")
        self.solute._require("pka")

    def ln_ideal(self, inputs: Inputs) -> Floats:
        """ln(f / P) of the solid."""
        t, p, solute = inputs.temperature, inputs.pressure, self.solute
        rt = self.model.gas_constant * t
        if self.route == "sublimation":
            ln_sublimation = np.log(10) * inputs.log_sublimation
            poynting = solute["solid_volume"] * (p - np.exp(ln_sublimation)) / rt
            return np.asarray(ln_sublimation + poynting - np.log(p))
        melt = self.pure.at(t, np.ones((len(t), 1)), np.zeros((1, 1)), np.zeros((1, 1)))
        fusion = solute["fusion_enthalpy"] / rt * (1 - t / solute["melting_temperature"])
        return np.asarray(melt.ln_phi(outer_roots(melt, p)[1], p)[:, 0] - fusion)

    def ln_phi(self, inputs: Inputs, x: Floats) -> tuple[Floats, Floats]:
        """The solute's ln φ at its mole fraction x, and the fluid's share of its top density."""
        mixture = np.concatenate([(1 - x)[..., None] * self.proportions, x[..., None]], axis=-1)
        fluid = self.model.at(inputs.temperature, mixture, inputs.kij, inputs.lij)
        density = stable_density(fluid, inputs.pressure)
        return fluid.ln_phi(density, inputs.pressure)[..., -1], density / fluid.max_density

    def saturate(self, inputs: Inputs) -> Saturated:
        """The solubility at each state, or why it has none."""
        with np.errstate(all="ignore"):
            neutral, failure = self._neutral(inputs)
            total, ph = neutral, inputs.ph
            if self.dissociates:
                per_litre = WATER_DENSITY / 1000 / self.model.compounds[0]["molar_mass"]
                dissolved, pka = per_litre * neutral / (1 - neutral), self.solute["pka"]
                ph = np.where(np.isnan(ph), _dissociation.unbuffered_ph(dissolved, pka), ph)
                ions = _dissociation.ionised(dissolved, pka, ph)
                total = (dissolved + ions) / (dissolved + ions + per_litre)
                failure[(ions > _MOST_IONS) & (failure == "")] = (
                    "the anion would exceed 1 mol/L, where its salt sets the solubility"
                )
        total, neutral, ph = (np.where(failure == "", v, np.nan) for v in (total, neutral, ph))
        return Saturated(total, neutral, ph, failure)

    def _neutral(self, inputs: Inputs) -> tuple[Floats, Texts]:
        target = self.ln_ideal(inputs)

        def excess(ln_x: Floats) -> tuple[Floats, Floats]:
            pair = np.stack([ln_x, ln_x - _STEP])
            here, below = pair + self.ln_phi(inputs, np.exp(pair))[0] - target
            return here, (here - below) / _STEP

        dilute = target - self.ln_phi(inputs, np.zeros_like(target))[0]
        start, top = np.minimum(dilute, np.log(1e-3)), np.log(_RICHEST[self.route])
        ln_x = rising_root(excess, start, start - 50, top, stride=0.7, tolerance=lambda _: 1e-9)
        x = np.exp(ln_x)
        ln_phi, filled = self.ln_phi(inputs, x)
        residual = ln_x + ln_phi - target

        failure = np.full(len(x), "", dtype=object)
        unsolved = ~(np.abs(residual) < 1e-7)
        failure[unsolved] = "the saturated fluid would lie between vapour and liquid"
        failure[unsolved & (ln_x > top - 1e-6)] = "the model has the solid melt into the fluid"
        failure[np.isnan(residual) | (x == 0)] = "the model has no usable density at this state"
        if self.route == "melting":
            if not self.in_co2:
                failure[filled < _LIQUID_FILL] = "the solvent is not a liquid"
            molten = inputs.temperature >= self.solute["melting_temperature"]
            failure[molten] = "the solute is above its melting point"
        return x, failure
