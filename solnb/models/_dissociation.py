"""Weak acids, bases and ampholytes in water, with concentrations in mol/L taken for activities.

By Henderson and Hasselbalch, each proton lost multiplies a form's concentration by 10^(pH - pKa).
"""

from typing import NamedTuple

import numpy as np

from solnb._typing import Floats

_WATER_PRODUCT = 1e-14  # at 25 °C; it matters only for a solute that barely dissolves
_HALVINGS = 56  # of the range of pH, down to rounding


class Ionisation(NamedTuple):
    """Every pKa, and the charge of the form that holds all its protons."""

    pka: tuple[float, ...]
    bases: int = 0

    @property
    def charges(self) -> Floats:
        return self.bases - np.arange(len(self.pka) + 1.0)

    def forms(self, ph: Floats) -> Floats:
        """Each form's concentration over that of the uncharged one, along a new last axis.

        The protons leave in the order of their pKa, so a zwitterion counts as uncharged.
        """
        sums = np.cumsum([0, *sorted(self.pka)])
        return np.asarray(10 ** (-self.charges * ph[..., None] - (sums - sums[self.bases])))

    def ionised(self, neutral: Floats, ph: Floats) -> Floats:
        """The concentration of all ions, beside this one of the uncharged form."""
        return np.asarray(neutral * (self.forms(ph) @ (self.charges != 0)))

    def unbuffered_ph(self, neutral: Floats) -> Floats:
        """The pH at which the charges balance."""
        if len(self.pka) == 1 and not self.bases:  # [H⁺]² = Ka [HA] + Kw
            return np.asarray(-np.log10(10 ** -self.pka[0] * neutral + _WATER_PRODUCT) / 2)
        low, high = np.full_like(neutral, -2), np.full_like(neutral, 16)
        for _ in range(_HALVINGS):
            ph = (low + high) / 2
            charge = 10**-ph - _WATER_PRODUCT * 10**ph + neutral * (self.forms(ph) @ self.charges)
            low, high = np.where(charge > 0, ph, low), np.where(charge > 0, high, ph)
        return np.where(np.isnan(neutral), np.nan, ph)
