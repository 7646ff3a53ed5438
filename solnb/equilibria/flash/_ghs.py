"""The flammable-liquid categories of the Globally Harmonized System."""

import numpy as np

from solnb._typing import Flags, Floats, Texts
from solnb.equilibria.vapour_liquid._liquid import Liquid
from solnb.models._activity import total
from solnb.substances._constant import ATMOSPHERE

ZERO_CELSIUS = 273.15
MARGIN = 5.0  # K
BORDERLINE = f"a flash point {MARGIN:g} K lower would be in a stricter category"
UNCLASSIFIED, UNKNOWN = "none", "unknown"
_NAMES = np.array(["1", "2", "3", "4", UNCLASSIFIED, UNKNOWN], object)
_LOW_BOILING = ZERO_CELSIUS + 35


def _by_flash_point(flash_point: Floats) -> Floats:
    # Rounded, so that a liquid given as exactly 60 °C is not moved by the solver's last digit.
    celsius = np.round(flash_point - ZERO_CELSIUS, 6)
    return np.select([celsius < 23, celsius <= 60, celsius <= 93, celsius > 93], [1, 2, 3, 4], 5)


def classify(liquid: Liquid, x: Floats, flash_point: Floats, never: Flags) -> tuple[Texts, Flags]:
    """Each mixture's category, and whether it is `BORDERLINE`.

    Below 23 °C a liquid is in category 1 if it boils by 35 °C and otherwise in 2. Category 3
    reaches to 60 °C and category 4 to 93 °C.
    """
    place = _by_flash_point(flash_point).astype(int)
    borderline = _by_flash_point(flash_point - MARGIN) != place
    # No activity exceeds 1, so few sets of components can boil that low at all.
    can_boil = total(liquid.saturation(np.array(_LOW_BOILING))) >= ATMOSPHERE
    if can_boil and (rows := np.flatnonzero(place == 1)).size:
        pressure = total(liquid.at(x[rows], np.full(len(rows), _LOW_BOILING)).partial_pressures)
        place[rows] = np.select([pressure >= ATMOSPHERE, pressure < ATMOSPHERE], [0, 1], 5)
    place[never] = 4
    return _NAMES[place], borderline
