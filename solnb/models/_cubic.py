"""Cubic equations of state with van der Waals mixing, in SI.

P = R T / (v - b) - a / ((v + δ1 b)(v + δ2 b)),   a_i = a0_i [1 + m_i (1 - sqrt(T / Tc_i))]²
a = Σ x_i x_j sqrt(a_i a_j)(1 - k_ij),             b = Σ x_i x_j (b_i + b_j)(1 - l_ij) / 2
"""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from solnb._typing import Floats
from solnb.models._eos import Fluid, HelmholtzModel, weighted, with_each
from solnb.substances._compound import Compound


class CubicFluid(Fluid):
    def __init__(
        self, model: "Cubic", temperature: Floats, x: Floats, kij: Floats, lij: Floats
    ) -> None:
        super().__init__(model, temperature, x, kij, lij)
        self.deltas, scale = model.deltas, np.sqrt(model.a0)
        fall = (scale * model.m / np.sqrt(model.tc))[:, None] * np.sqrt(temperature)
        root_a = np.abs((scale * (1 + model.m))[:, None] - fall)
        self.a_with = root_a * with_each(1 - kij, root_a * x)
        b_with = with_each(((model.b[:, None] + model.b) / 2 * (1 - lij).T).T, x)
        self.a, self.b = weighted(self.a_with, x), weighted(b_with, x)
        self.partial_b = 2 * b_with - self.b
        self.max_density = 1 / self.b

    def _attraction(self, density: Floats) -> Floats:
        """The attractive part of the Helmholtz energy, for a = 1."""
        (first, second), filled = self.deltas, self.b * density
        logarithm = np.log1p(first * filled) - np.log1p(second * filled)
        return np.asarray(-logarithm / (self.rt * self.b * (first - second)))

    def _compressibility(self, density: Floats) -> Floats:
        (first, second), filled = self.deltas, self.b * density
        pull = self.a * density / (self.rt * (1 + first * filled) * (1 + second * filled))
        return np.asarray(1 / (1 - filled) - pull)

    def helmholtz(self, density: Floats) -> Floats:
        return np.asarray(-np.log1p(-self.b * density) + self.a * self._attraction(density))

    def compressibility(self, density: Floats) -> Floats:
        return self._compressibility(density)

    def potentials(self, density: Floats) -> Floats:
        attraction = self._attraction(density)
        by_size = (self._compressibility(density) - 1 - self.a * attraction) * self.max_density
        return np.asarray(
            self.partial_b * by_size + 2 * attraction * self.a_with - np.log1p(-self.b * density)
        )

    def closed_form_roots(self, pressure: Floats) -> Floats | None:
        u, w = sum(self.deltas), self.deltas[0] * self.deltas[1]
        ideal = pressure / self.rt
        a, b = self.a * ideal / self.rt, self.b * ideal
        c2, c1 = (u - 1) * b - 1, a + b * ((w - u) * b - u)
        c0 = -b * (a + w * b * (1 + b))
        light = _largest_root(c2, c1, c0)
        # The other two roots follow from their product and sum. Unlike the trigonometric formula,
        # that keeps the digits of a liquid's Z at low pressure.
        product = -c0 / light
        half_sum = (c1 - product) / (2 * light)
        spread = half_sum * half_sum - product
        if not (real := (spread >= 0) & (half_sum > b)).any():
            return np.asarray(ideal / light)[None]
        with np.errstate(all="ignore"):
            dense = product / (half_sum + np.sqrt(np.abs(spread)))
        return np.asarray(ideal / np.array([light, np.where(real & (dense > b), dense, light)]))


def _largest_root(c2: Floats, c1: Floats, c0: Floats) -> Floats:
    """Of z³ + c2 z² + c1 z + c0, by Cardano's or Viète's formula and then one Newton step."""
    shift = c2 / 3
    p, q = c1 / 3 - shift * shift, shift * (c1 / 2 - shift * shift) - c0 / 2
    discriminant = q * q + p * p * p
    with np.errstate(all="ignore"):
        cube_root = np.cbrt(q + np.copysign(np.sqrt(np.abs(discriminant)), q))
        z = cube_root - p / cube_root
        if (three := np.flatnonzero(discriminant <= 0)).size:
            radius = np.sqrt(-p[three])
            cosine = np.fmin(np.fmax(q[three] / (radius * radius * radius), -1), 1)
            z[three] = 2 * radius * np.cos(np.arccos(cosine) / 3)
    z -= shift
    slope = (3 * z + 2 * c2) * z + c1
    return np.asarray(z - (((z + c2) * z + c1) * z + c0) / np.maximum(slope, 1e-8))


class Cubic(HelmholtzModel):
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
