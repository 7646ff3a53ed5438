"""The cubic-plus-association equation of state, in SI: SRK plus Wertheim's term.

A_assoc / (n R T) = Σ_s m_s (ln X_s - X_s / 2 + 1 / 2), over the sites s with m_s per molecule
X_s = 1 / (1 + rho Σ_t m_t X_t Δ_st), over the sites t that s can bond with
Δ_st = g sqrt(d_s d_t) (Elliott's rule),  d_s = b β_s (exp(ε_s / R T) - 1)
g = 1 / (1 - 0.475 b rho)
"""

from collections.abc import Sequence

import numpy as np

from solnb._errors import InputError
from solnb._typing import Floats
from solnb.models._cubic import Cubic, CubicFluid
from solnb.models._eos import Fluid, weighted, with_each
from solnb.substances._compound import SITES, Compound

_OWN = ("cpa_a0", "cpa_b", "cpa_c1")
_FEW = 300
_LAST_STEP = 1e-7  # Newton's step squares a residual this small, to rounding


def cubic_constants(compound: Compound) -> tuple[float, float, float]:
    """a0, b and c1: the compound's own, or by Eqs. 10-12 of Mota et al. for a phenolic."""
    if _has_own(compound):
        return compound["cpa_a0"], compound["cpa_b"], compound["cpa_c1"]
    tc = compound["critical_temperature"]
    a0 = 0.2267 + 24.38 * tc**2 / compound["critical_pressure"]
    b = -2.328e-5 + 1.884 * compound["van_der_waals_volume"]
    c1 = -3.557 + 6.289e-3 * tc
    if b <= 0 or c1 <= 0:
        raise InputError(
            f"{compound.name} is too small or volatile for the correlations of Mota et al., which "
            "were made for phenolics. Give its cpa_a0, cpa_b and cpa_c1."
        )
    return a0, b, c1


def _has_own(compound: Compound) -> bool:
    return any(name in compound.constants for name in _OWN)


class CubicPlusAssociation(Cubic):
    name = "cpa"
    source = "Mota et al., Ind. Eng. Chem. Res. 47 (2008) 5182"
    deltas = (1.0, 0.0)
    gas_constant = 8.314  # as in the paper, whose constants were fitted with it

    def __init__(self, compounds: Sequence[Compound]) -> None:
        super().__init__(compounds)
        self.tc = self._each("critical_temperature")
        self.a0, self.b, self.m = np.array([cubic_constants(c) for c in compounds]).T
        # A group has as many donors as acceptors, all alike, so one X serves all its sites.
        found = [(i, g, n) for i, c in enumerate(compounds) for g, n in (c.groups or {}).items()]
        self.sites = np.zeros((len(compounds), len(found)))
        for s, (i, group, count) in enumerate(found):
            self.sites[i, s] = count * SITES[group.scheme]
        self.energy = np.array([group.energy for _, group, _ in found])
        self.beta = np.array([group.volume for _, group, _ in found])
        self.owner_b = self.b[[i for i, _, _ in found]]
        # A donor meets only the acceptors, which are half of such a group's sites.
        paired = np.array([group.scheme != "1A" for _, group, _ in found], dtype=bool)
        self.reach = np.where(paired[:, None] & paired, 0.5, 1.0)

    @classmethod
    def needs(cls, compound: Compound) -> tuple[str, ...]:
        cubic = _OWN if _has_own(compound) else ("critical_pressure", "van_der_waals_volume")
        return "critical_temperature", *cubic, "groups"

    def strengths(self, rt: Floats) -> Floats:
        """Δ_st / g, on the axes (s, t, states)."""
        own = np.sqrt((self.owner_b * self.beta)[:, None] * np.expm1(self.energy[:, None] / rt))
        return np.asarray(own[:, None] * own)

    def at(self, temperature: Floats, x: Floats, kij: Floats, lij: Floats) -> Fluid:
        return _AssociatingFluid(self, temperature, x, kij, lij)


class _AssociatingFluid(CubicFluid):
    def __init__(
        self, model: CubicPlusAssociation, temperature: Floats, x: Floats, kij: Floats, lij: Floats
    ) -> None:
        super().__init__(model, temperature, x, kij, lij)
        self.sites, self.amounts = model.sites, with_each(model.sites.T, x)
        self.partners = model.strengths(self.rt) * model.reach[..., None] * self.amounts

    def _bonding(self, density: Floats) -> tuple[Floats, Floats, Floats]:
        """X of each site along a first axis, the bonded sites per molecule, and g."""
        g = 1 / (1 - 0.475 * self.b * density)
        partners = self.partners if density.ndim == 1 else self.partners[:, :, None]
        free = _unbonded(partners * (density * g))
        return free, weighted(self.amounts, 1 - free), g

    def helmholtz(self, density: Floats) -> Floats:
        free, bonded, _ = self._bonding(density)
        return super().helmholtz(density) + weighted(self.amounts, np.log(free)) + bonded / 2

    def compressibility(self, density: Floats) -> Floats:
        _, bonded, g = self._bonding(density)
        return super().compressibility(density) - g * bonded / 2

    def potentials(self, density: Floats) -> Floats:
        free, bonded, g = self._bonding(density)
        crowding = 0.2375 * bonded * g * density * self.partial_b
        return super().potentials(density) + with_each(self.sites, np.log(free)) - crowding

    def closed_form_roots(self, pressure: Floats) -> None:
        return None


def _unbonded(partners: Floats) -> Floats:
    """Solve ln X + ln(1 + K X) = 0 by Newton's method; NaN where it does not converge."""
    free: Floats = 2 / (1 + np.sqrt(1 + 4 * partners.sum(axis=1)))
    if len(free) <= 1:
        return free
    # That start is exact for the solvent's group, and this makes it so for traces of others.
    free = 1 / (1 + with_each(partners, free))
    for _ in range(60):
        bonds = partners * free
        total = 1 + bonds.sum(axis=1)
        residual = np.log(free * total)
        unsettled = np.abs(residual) > _LAST_STEP
        step = _solve_dominant(bonds, total, residual * total)
        free = free * np.exp(-np.minimum(np.maximum(step, -2), 2))
        if not unsettled.any():
            return free
    return np.where(unsettled, np.nan, free)


def _solve_dominant(matrix: Floats, diagonal: Floats, right: Floats) -> Floats:
    """Solve (matrix + diagonal) v = right along the first axes, overwriting `matrix` and `right`.

    The diagonal exceeds the row's sum, so Gauss-Jordan elimination needs no pivoting. On large
    arrays that is several times faster than a LAPACK call for each state.
    """
    pivots = np.einsum("ii...->i...", matrix)
    pivots += diagonal
    if right.size < _FEW:
        return np.asarray(np.linalg.solve(matrix.T.mT, right.T[..., None])[..., 0].T)
    for k in range(len(right)):
        factors = matrix[:, k] / matrix[k, k]
        factors[k] = 0
        right -= factors * right[k]
        if k + 1 < len(right):
            matrix[:, k + 1 :] -= factors[:, None] * matrix[k, k + 1 :]
    return np.asarray(right / pivots)
