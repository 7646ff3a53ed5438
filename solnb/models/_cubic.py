"""Cubic equations of state with van der Waals mixing, in SI.

P = R T / (v - b) - a / ((v + δ1 b)(v + δ2 b)),   a_i = a0_i [1 + m_i (1 - sqrt(T / Tc_i))]²
a = Σ x_i x_j sqrt(a_i a_j)(1 - k_ij),             b = Σ x_i x_j (b_i + b_j)(1 - l_ij) / 2
"""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from solnb._typing import Floats
from solnb.models._eos import Fluid, Model, geometric_mean, times
from solnb.substances._compound import Compound


class CubicFluid(Fluid):
    def __init__(
        self, model: "Cubic", temperature: Floats, x: Floats, kij: Floats, lij: Floats
    ) -> None:
        self.deltas, self.rt = model.deltas, model.gas_constant * temperature
        alpha = (1 + model.m * (1 - np.sqrt(temperature[..., None] / model.tc))) ** 2
        self.a_with = times(geometric_mean(model.a0 * alpha, kij), x)
        b_with = times((model.b[:, None] + model.b) / 2 * (1 - lij), x)
        self.a, self.b = np.vecdot(self.a_with, x), np.vecdot(b_with, x)
        self.partial_b = 2 * b_with - self.b[..., None]
        self.max_density = 1 / self.b

    def _attraction(self, density: Floats) -> Floats:
        """The attractive part of the Helmholtz energy, for a = 1."""
        (first, second), filled = self.deltas, self.b * density
        logarithm = np.log1p(first * filled) - np.log1p(second * filled)
        return np.asarray(-logarithm / (self.rt * self.b * (first - second)))

    def helmholtz(self, density: Floats) -> Floats:
        return np.asarray(-np.log1p(-self.b * density) + self.a * self._attraction(density))

    def compressibility(self, density: Floats) -> Floats:
        (first, second), filled = self.deltas, self.b * density
        pull = self.a * density / (self.rt * (1 + first * filled) * (1 + second * filled))
        return np.asarray(1 / (1 - filled) - pull)

    def potentials(self, density: Floats) -> Floats:
        size = self.partial_b / self.b[..., None]
        return np.asarray(
            -np.log1p(-self.b * density)[..., None]
            + size * (self.compressibility(density) - 1)[..., None]
            + self._attraction(density)[..., None] * (2 * self.a_with - self.a[..., None] * size)
        )


class Cubic(Model):
    """A subclass sets the arrays a0, b, m and tc."""

    deltas: ClassVar[tuple[float, float]]
    a0: Floats
    b: Floats
    m: Floats
    tc: Floats

    def at(self, temperature: Floats, x: Floats, kij: Floats, lij: Floats) -> Fluid:
        return CubicFluid(self, temperature, x, kij, lij)


class _FromCriticalPoint(Cubic):
    """a0 = Ωa (R Tc)² / Pc, b = Ωb R Tc / Pc, and m a quadratic in the acentric factor."""

    omegas: ClassVar[tuple[float, float]]
    slope: ClassVar[tuple[float, float, float]]

    def __init__(self, compounds: Sequence[Compound]) -> None:
        super().__init__(compounds)
        self.tc = self._each("critical_temperature")
        volume = self.gas_constant * self.tc / self._each("critical_pressure")
        self.a0 = self.omegas[0] * self.gas_constant * self.tc * volume
        self.b = self.omegas[1] * volume
        omega = self._each("acentric_factor")
        self.m = self.slope[0] + self.slope[1] * omega + self.slope[2] * omega**2

    @classmethod
    def needs(cls, compound: Compound) -> tuple[str, ...]:
        return "critical_temperature", "critical_pressure", "acentric_factor"


class PengRobinson(_FromCriticalPoint):
    name = "peng-robinson"
    source = "Peng and Robinson, Ind. Eng. Chem. Fundam. 15 (1976) 59"
    deltas = (1 + 2**0.5, 1 - 2**0.5)
    omegas = (0.4572355289213822, 0.07779607390388846)  # unrounded, so that Tc and Pc are met
    slope = (0.37464, 1.54226, -0.26992)


class SoaveRedlichKwong(_FromCriticalPoint):
    name = "srk"
    source = "Soave, Chem. Eng. Sci. 27 (1972) 1197"
    deltas = (1.0, 0.0)
    omegas = (1 / (9 * (2 ** (1 / 3) - 1)), (2 ** (1 / 3) - 1) / 3)
    slope = (0.480, 1.574, -0.176)
