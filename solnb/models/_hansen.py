"""Hansen's solubility parameters. δd, δp and δh lie along a last axis, in MPa^0.5.

Equation numbers are those of Cs. D. András, L. Mátyás, B. Ráduly and R. V. Salamon (2019),
Increasing the prediction efficiency of Hansen solubility parameters in supercritical fluids.
"""

import numpy as np

from solnb._typing import Floats
from solnb.substances._constant import ATMOSPHERE
from solnb.substances._liquid_volume import ROOM_TEMPERATURE

STRETCH = np.array([2.0, 1.0, 1.0])
"""With δd doubled, Hansen's distance is the ordinary one and his sphere is round."""

_EXPONENTS = np.array([1.25, 0.5, 0.5])
_BOND_LOSS = np.array([0, 0, 1.32e-3])  # 1/K
_ROOT_CAL_PER_CM3 = 4.184**0.5  # MPa^0.5
_LIQUID_REDUCED_DENSITY = 2.66


def scaled(reference: Floats, compression: Floats, temperature: Floats) -> Floats:
    """Parameters at T in K, from those at 298.15 K and the `compression` r = V_ref / V.

        δd = δd,ref r^1.25     δp = δp,ref r^0.5     δh = δh,ref r^0.5 exp[0.00132 (298.15 − T)]

    Eqs. 6-8, from Williams, Rubin and Edwards, Ind. Eng. Chem. Res. 43 (2004) 4967.
    """
    cooling = np.exp(_BOND_LOSS * (ROOM_TEMPERATURE - temperature[..., None]))
    return np.asarray(reference * compression[..., None] ** _EXPONENTS * cooling)


def giddings(critical_pressure: float, reduced_density: Floats) -> Floats:
    """The Hildebrand parameter of a dense gas, from its critical pressure in Pa and ρ / ρc.

        δ / (cal/cm³)^0.5 = 1.25 (Pc / atm)^0.5 ρr / 2.66

    Giddings, Myers, McLaren and Keller, Science 162 (1968) 67.
    """
    liquid = 1.25 * np.sqrt(critical_pressure / ATMOSPHERE) * _ROOT_CAL_PER_CM3
    return np.asarray(liquid * reduced_density / _LIQUID_REDUCED_DENSITY)


def quadratic_terms(temperature: Floats, pressure: Floats) -> Floats:
    """The terms of Eq. 9, δ = a + bT + cp + dT² + epT + fp², with p in MPa, from K and Pa."""
    t, p = temperature, pressure / 1e6
    return np.stack([np.ones_like(t), t, p, t * t, p * t, p * p], axis=-1)


def total(parameters: Floats) -> Floats:
    """δ = (δd² + δp² + δh²)^0.5, Eq. 3."""
    return np.asarray(np.linalg.norm(parameters, axis=-1))


def with_total(parameters: Floats) -> Floats:
    """δd, δp, δh and δ."""
    return np.concatenate([parameters, total(parameters)[..., None]], axis=-1)


def distance(one: Floats, other: Floats) -> Floats:
    """Ra = (4 Δδd² + Δδp² + Δδh²)^0.5."""
    return total(STRETCH * (one - other))


def teas_fractions(parameters: Floats) -> Floats:
    """gᵢ = δᵢ / Σ δⱼ, Eq. 4."""
    return np.asarray(parameters / parameters.sum(axis=-1, keepdims=True))


def energy_fractions(parameters: Floats) -> Floats:
    """fᵢ = δᵢ² / Σ δⱼ², Eq. 5: each force's share of the cohesive energy."""
    return teas_fractions(parameters**2)


def from_energy_fractions(fractions: Floats, total: Floats) -> Floats:
    """δᵢ = δ fᵢ^0.5, the inverse of Eqs. 3 and 5."""
    return np.asarray(total[..., None] * np.sqrt(fractions))
