"""The one rule for which model is best."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from solnb._typing import Indices

_DECIMALS = 6  # errors equal to this many decimals are a tie, as for Eqs. 10 and 20
_NEAR_TIE = 0.05


def best_first(table: Mapping[str, Any], across: object = None) -> Indices:
    """The order of a table's models, with missing numbers last and ties as listed.

    The held-out error decides, and then the error on the fitted points. If no model could be
    tested, the closest fit would be the one with most constants, so AICc and size decide instead.

    Left-out compositions do not test the terms in temperature. So `across` them, held-out errors
    within a twentieth of the least count as a tie, which AICc settles.
    """
    keys = [table[name] for name in ("held_out_aard", "aard", "average_error") if name in table]
    if "held_out_aard" in table and np.isnan(table["held_out_aard"]).all():
        keys = [table["aicc"], np.where(np.isnan(table["aard"]), np.nan, table["constants"])]
    elif "held_out_aard" in table and across:
        held_out = np.asarray(table["held_out_aard"])
        close = held_out <= (1 + _NEAR_TIE) * np.nanmin(held_out)
        keys = [np.where(close, 0, held_out), table["aicc"], *keys]
    return np.lexsort(np.round(keys[::-1], _DECIMALS))
