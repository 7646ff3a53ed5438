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
from solnb.models._eos import Fluid, HelmholtzModel, weighted, with_each
from solnb.substances._compound import Compound

_HALF_Z = 5


class LatticeFluid(HelmholtzModel):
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
        return _Lattice(self, temperature, x, kij, lij)


class _Sums(NamedTuple):
    filled: Floats
    g: Floats
    ln_g: Floats
    covered: Floats
    """The sum of the surface fractions θ."""
    f: Floats
    e: Floats
    """θ² ε_M / (k T), the paper's Eq. 5."""
    pressure: Floats
    """P v* / (R T)."""


class _Lattice(Fluid):
    """Density enters the sums only as a power of Σθ, so their composition parts are kept."""

    def __init__(
        self, model: LatticeFluid, temperature: Floats, x: Floats, kij: Floats, lij: Floats
    ) -> None:
        super().__init__(model, temperature, x, kij, lij)
        self.model, self.r, self.q = model, weighted(model.r, x), weighted(model.q, x)
        self.max_density = 1 / weighted(model.r * model.cell, x)
        share = x * model.q[:, None] / self.q
        e = (np.sqrt(model.energy[:, None] * model.energy) * (1 - kij).T).T
        self.m = with_each(e, share) / temperature
        self.n = with_each(e**2, share) / temperature**2
        self.second_neighbour = with_each(e, share * self.m) / temperature
        self.s1, self.s2, self.s3 = (weighted(v, share) for v in (self.m, self.n, self.m**2))
        self.surface = self.q / self.r

    def _sums(self, density: Floats) -> _Sums:
        filled = density / self.max_density
        shrinkage = (self.surface - 1) * filled
        g, ln_g = 1 + shrinkage, np.log1p(shrinkage)
        covered = self.surface * filled / g
        squared = covered**2
        s1, s2, s3 = self.s1 * squared, self.s2 * squared, self.s3 * squared * covered
        f = s1 + (s2 + s1**2) / 2 - s3
        e = f + s1**2 - s3
        return _Sums(filled, g, ln_g, covered, f, e, _HALF_Z * (ln_g - e) - np.log1p(-filled))

    def helmholtz(self, density: Floats) -> Floats:
        s = self._sums(density)
        holes = (1 - s.filled) * np.log1p(-s.filled)
        return np.asarray(1 + self.r / s.filled * (holes - _HALF_Z * s.g * (s.ln_g + s.f)))

    def compressibility(self, density: Floats) -> Floats:
        s = self._sums(density)
        return self.r * s.pressure / s.filled

    def potentials(self, density: Floats) -> Floats:
        r, q, cell = (v[:, None] for v in (self.model.r, self.model.q, self.model.cell))
        s = self._sums(density)
        m, s1 = self.m * s.covered, self.s1 * s.covered**2
        contacts = (
            2 * m * (1 + s1) + self.n * s.covered - m**2 - 2 * self.second_neighbour * s.covered**2
        )
        size = r * (cell * self.max_density - 1 / self.r)
        return np.asarray(
            (self.r * s.pressure / s.filled - 1) * size
            + r * s.pressure
            - _HALF_Z * q * (s.ln_g - s.e + contacts)
        )
