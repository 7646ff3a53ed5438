"""What every equation of state provides. It brings no solver of its own.

Everything is SI and broadcasts: temperatures (...), mole fractions (..., n), interaction constants
(..., n, n), and molar densities (...).
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from scipy.constants import R

from solnb._typing import Floats
from solnb.substances._compound import Compound


class Fluid(ABC):
    """A model at fixed temperature and composition, as a function of molar density."""

    rt: Floats
    """R T in J/mol."""
    max_density: Floats
    """The density at which the pressure is infinite."""

    @abstractmethod
    def helmholtz(self, density: Floats) -> Floats:
        """The residual Helmholtz energy over n R T."""

    @abstractmethod
    def compressibility(self, density: Floats) -> Floats:
        """Z = P / (rho R T)."""

    @abstractmethod
    def potentials(self, density: Floats) -> Floats:
        """Each component's residual chemical potential over R T, which is ln φ + ln Z."""

    def pressure(self, density: Floats) -> Floats:
        return self.compressibility(density) * density * self.rt

    def ln_phi(self, density: Floats, pressure: Floats) -> Floats:
        """Takes the pressure solved for, since a liquid's own is a small difference."""
        return self.potentials(density) - np.log(pressure / (density * self.rt))[..., None]


class Model(ABC):
    """An equation of state with the constants of its components."""

    name: ClassVar[str]
    source: ClassVar[str]
    takes_lij: ClassVar[bool] = True
    gas_constant: ClassVar[float] = R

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


def times(matrix: Floats, vector: Floats) -> Floats:
    """Matrix times vector over the last axes."""
    return np.asarray((matrix @ vector[..., None])[..., 0])


def geometric_mean(pure: Floats, kij: Floats) -> Floats:
    """sqrt(a_i a_j) (1 - k_ij)."""
    return np.asarray(np.sqrt(pure[..., :, None] * pure[..., None, :]) * (1 - kij))
