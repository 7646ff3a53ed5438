"""A weak acid in water, with concentrations in mol/L taken for activities."""

import numpy as np

from solnb._typing import Floats

_WATER_PRODUCT = 1e-14  # at 25 °C; it matters only for an acid that barely dissolves


def ionised(neutral: Floats, pka: float, ph: Floats) -> Floats:
    """[A⁻] = [HA] 10^(pH - pKa), by Henderson and Hasselbalch."""
    return neutral * 10 ** (ph - pka)


def unbuffered_ph(neutral: Floats, pka: float) -> Floats:
    """The pH at which charges balance: [H⁺]² = Ka [HA] + Kw."""
    return np.asarray(-np.log10(10**-pka * neutral + _WATER_PRODUCT) / 2)
