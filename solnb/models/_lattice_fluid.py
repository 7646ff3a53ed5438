"""The quasi-chemical nonrandom lattice fluid (QLF) of Shin and Kim (2008), in SI.

With z = 10 neighbours, r segments of volume v*, surface q = ((z - 2) r + 2) / z, the filled
fraction d = rho r v* and g = 1 + (q / r - 1) d:

    A_res / (n R T) = 1 + (r / d) [(1 - d) ln(1 - d) - (z / 2) g (ln g + F)]
    F = S1 + (S2 + S1²) / 2 - S3,  S1 = Σ θ_i m_i,  S2 = Σ θ_i n_i,  S3 = Σ θ_i m_i²
    θ_i = x_i q_i d / (r g),  m_i = Σ θ_j e_ij,  n_i = Σ θ_j e_ij²
    e_ij = sqrt(ε_i ε_j)(1 - k_ij) / (k T)

The paper prints only the pressure and ln φ (its Eqs. 1 and 2), with subscripts that are
inconsistent in our scan. They are the derivatives of this energy once those are mended.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solnb._typing import Floats
from solnb.models._eos import Fluid, Model, geometric_mean, times
from solnb.substances._compound import Compound

_HALF_Z = 5


class LatticeFluid(Model):
    name = "qlf"
    source = "Shin and Kim (2008)"
    takes_lij = False

    def __init__(self, compounds: Sequence[Compound]) -> None:
        super().__init__(compounds)
        self.cell, self.r, self.energy = map(self._each, self.needs(compounds[0]))
        self.q = ((_HALF_Z - 1) * self.r + 1) / _HALF_Z

    @classmethod
    def needs(cls, compound: Compound) -> tuple[str, ...]:
        return "qlf_volume", "qlf_segments", "qlf_energy"

    def at(self, temperature: Floats, x: Floats, kij: Floats, lij: Floats) -> Fluid:
        return _Lattice(self, temperature, x, kij)


class _Sums(NamedTuple):
    filled: Floats
    g: Floats
    covered: Floats
    """The sum of the surface fractions θ."""
    f: Floats
    e: Floats
    """θ² ε_M / (k T), the paper's Eq. 5."""
    pressure: Floats
    """P v* / (R T)."""


class _Lattice(Fluid):
    """Density enters the sums only as a power of Σθ, so their composition parts are kept."""

    def __init__(self, model: LatticeFluid, temperature: Floats, x: Floats, kij: Floats) -> None:
        self.model, self.rt = model, model.gas_constant * temperature
        self.r, self.q = x @ model.r, x @ model.q
        self.max_density = 1 / (x @ (model.r * model.cell))
        share = x * model.q / self.q[..., None]
        e = geometric_mean(model.energy / temperature[..., None], kij)
        self.m, self.n = times(e, share), times(e**2, share)
        self.second_neighbour = times(e, share * self.m)
        self.s1, self.s2, self.s3 = (np.vecdot(share, v) for v in (self.m, self.n, self.m**2))

    def _sums(self, density: Floats) -> _Sums:
        filled = density / self.max_density
        g = 1 + (self.q / self.r - 1) * filled
        covered = self.q / self.r * filled / g
        s1, s2, s3 = self.s1 * covered**2, self.s2 * covered**2, self.s3 * covered**3
        f = s1 + (s2 + s1**2) / 2 - s3
        e = f + s1**2 - s3
        ln_g = np.log1p((self.q / self.r - 1) * filled)
        return _Sums(filled, g, covered, f, e, -np.log1p(-filled) + _HALF_Z * (ln_g - e))

    def helmholtz(self, density: Floats) -> Floats:
        s = self._sums(density)
        holes = (1 - s.filled) * np.log1p(-s.filled)
        ln_g = np.log1p((self.q / self.r - 1) * s.filled)
        return np.asarray(1 + self.r / s.filled * (holes - _HALF_Z * s.g * (ln_g + s.f)))

    def compressibility(self, density: Floats) -> Floats:
        s = self._sums(density)
        return self.r * s.pressure / s.filled

    def potentials(self, density: Floats) -> Floats:
        model, s = self.model, _Sums(*(value[..., None] for value in self._sums(density)))
        r, m = self.r[..., None], self.m * s.covered
        s1 = self.s1[..., None] * s.covered**2
        contacts = (
            2 * m * (1 + s1) + self.n * s.covered - m**2 - 2 * self.second_neighbour * s.covered**2
        )
        size = model.r * (model.cell * self.max_density[..., None] - 1 / r)
        return np.asarray(
            (r * s.pressure / s.filled - 1) * size
            + model.r * s.pressure
            - _HALF_Z * model.q * (np.log(s.g) - s.e + contacts)
        )
