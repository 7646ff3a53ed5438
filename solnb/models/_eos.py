"""What every equation of state provides. It brings no solver of its own.

Everything is SI. States lie along the last axis, where NumPy is fastest: temperatures (states),
mole fractions (n, states), and interaction constants (n, n, states) or, if all share them, (n, n).
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from solnb._typing import Floats, Indices
from solnb.substances._compound import Compound
from solnb.substances._constant import GAS_CONSTANT


class Fluid(ABC):
    """A model at fixed temperatures and compositions, as a function of molar density.

    Densities may have further axes in front, except for `potentials` and `ln_phi`.
    """

    max_density: Floats
    """The density at which the pressure is infinite."""

    def __init__(
        self, model: "HelmholtzModel", temperature: Floats, x: Floats, kij: Floats, lij: Floats
    ) -> None:
        self._model, self._inputs = model, (temperature, x, kij, lij)
        self.rt = model.gas_constant * temperature

    @abstractmethod
    def helmholtz(self, density: Floats) -> Floats:
        """The residual Helmholtz energy over n R T."""

    @abstractmethod
    def compressibility(self, density: Floats) -> Floats:
        """Z = P / (rho R T)."""

    @abstractmethod
    def potentials(self, density: Floats) -> Floats:
        """Each component's residual chemical potential over R T, which is ln φ + ln Z."""

    def closed_form_roots(self, pressure: Floats) -> Floats | None:
        """The lowest and highest density along a first axis, or the only one; None if they have
        to be searched for."""
        return None

    def pressure(self, density: Floats) -> Floats:
        return self.compressibility(density) * density * self.rt

    def ln_phi(self, density: Floats, pressure: Floats) -> Floats:
        """Takes the pressure solved for, since a liquid's own is a small difference."""
        return np.asarray(self.potentials(density) - np.log(pressure / (density * self.rt)))

    def take(self, states: Indices) -> "Fluid":
        """The fluid at some of its states."""
        temperature, x, kij, lij = self._inputs
        return self._model.at(
            temperature[states], x.take(states, 1), of_states(kij, states), of_states(lij, states)
        )


class HelmholtzModel(ABC):
    """An equation of state with the constants of its components."""

    name: ClassVar[str]
    source: ClassVar[str]
    takes_lij: ClassVar[bool] = True
    gas_constant: ClassVar[float] = GAS_CONSTANT

    def __init__(self, compounds: Sequence[Compound]) -> None:
        for compound in compounds:
            compound._require(*self.needs(compound))
        self.compounds = tuple(compounds)

    @classmethod
    @abstractmethod
    def needs(cls, compound: Compound) -> tuple[str, ...]:
        """The constants that the model takes from this compound."""

    @abstractmethod
    def at(self, temperature: Floats, x: Floats, kij: Floats, lij: Floats) -> Fluid:
        """The fluid of this temperature and composition."""

    def _each(self, constant: str) -> Floats:
        return np.array([compound[constant] for compound in self.compounds])


def of_states(interactions: Floats, states: Indices | slice) -> Floats:
    return interactions if interactions.ndim == 2 else interactions[..., states]


def with_each(pairs: Floats, x: Floats) -> Floats:
    """Σ_j pairs_ij x_j, for each component i."""
    return np.asarray(np.einsum("ij...,j...->i...", pairs, x))


def weighted(values: Floats, x: Floats) -> Floats:
    """Σ_i x_i values_i."""
    return np.asarray(np.einsum("i...,i...->...", values, x))
