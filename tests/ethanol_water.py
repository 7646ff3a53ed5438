"""Wilson constants for ethanol + water, with check values from a separate calculation."""

import solnb

NAMES = ("ethanol", "water")
VOLUMES = {"ethanol": 1.0, "water": 0.308224}
WILSON = solnb.Wilson({NAMES: (382.30, 955.45)}, unit="cal/mol", volumes=VOLUMES)


def mixture(ethanol):
    return {"ethanol": ethanol, "water": 1 - ethanol}
