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
from solnb.models._eos import Fluid, times
from solnb.substances._compound import SITES, Compound

_OWN = ("cpa_a0", "cpa_b", "cpa_c1")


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
        """Δ_st / g."""
        own = np.sqrt(self.owner_b * self.beta * np.expm1(self.energy / rt[..., None]))
        return np.asarray(own[..., :, None] * own[..., None, :])

    def at(self, temperature: Floats, x: Floats, kij: Floats, lij: Floats) -> Fluid:
        return _AssociatingFluid(self, CubicFluid(self, temperature, x, kij, lij), x)


class _AssociatingFluid(Fluid):
    def __init__(self, model: CubicPlusAssociation, cubic: CubicFluid, x: Floats) -> None:
        self.cubic, self.rt, self.max_density = cubic, cubic.rt, cubic.max_density
        self.sites, self.amounts = model.sites, x @ model.sites
        self.partners = model.strengths(cubic.rt) * model.reach * self.amounts[..., None, :]

    def _bonding(self, density: Floats) -> tuple[Floats, Floats, Floats]:
        """ln X of each site, the bonded sites per molecule, and g."""
        g = 1 / (1 - 0.475 * self.cubic.b * density)
        ln_free = _unbonded((density * g)[..., None, None] * self.partners)
        return ln_free, -np.vecdot(self.amounts, np.expm1(ln_free)), g

    def helmholtz(self, density: Floats) -> Floats:
        ln_free, bonded, _ = self._bonding(density)
        association = np.vecdot(self.amounts, ln_free) + bonded / 2
        return np.asarray(self.cubic.helmholtz(density) + association)

    def compressibility(self, density: Floats) -> Floats:
        _, bonded, g = self._bonding(density)
        return self.cubic.compressibility(density) - g * bonded / 2

    def potentials(self, density: Floats) -> Floats:
        ln_free, bonded, g = self._bonding(density)
        crowding = (0.2375 * bonded * g * density)[..., None] * self.cubic.partial_b
        return np.asarray(self.cubic.potentials(density) + ln_free @ self.sites.T - crowding)


def _unbonded(partners: Floats) -> Floats:
    """Solve ln X + ln(1 + K X) = 0 by Newton's method; NaN where it does not converge."""
    ln_free = np.log(2 / (1 + np.sqrt(1 + 4 * partners.sum(axis=-1))))  # exact for one group
    identity = np.eye(partners.shape[-1])
    for _ in range(60):
        free = np.exp(ln_free)
        total = 1 + times(partners, free)
        residual = ln_free + np.log(total)
        unsettled = np.abs(residual) > 1e-13
        if not unsettled.any():
            break
        jacobian = identity + partners * free[..., None, :] / total[..., None]
        ln_free = ln_free - np.clip(np.linalg.solve(jacobian, residual[..., None])[..., 0], -2, 2)
    return np.where(unsettled, np.nan, ln_free)
