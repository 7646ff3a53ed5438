"""Empirical equations for the mole fraction x of a solid in a liquid, with T in K."""

import numpy as np

from solnb._typing import Floats
from solnb.models._correlation import Correlation

VANT_HOFF = Correlation("vant-hoff", "ln(x) = A + B/T")
APELBLAT = Correlation(
    "apelblat", "ln(x) = A + B/T + C*ln(T)", source="Apelblat and Manzurola (1999)"
)


def lambda_h(temperature: Floats, melting: float, lambda_: Floats, h: Floats) -> Floats:
    """1/x - 1 from ln(1 + λ (1 - x) / x) = λ h (1/T - 1/Tm), with h in K.

    Source: Buchowski, Ksiazczak and Pietrzyk (1980). This form stays finite at λ = 0.
    """
    from scipy.special import exprel  # slow to import

    distance = 1 / temperature - 1 / melting
    return np.asarray(h * distance * exprel(lambda_ * h * distance))
