"""A number that knows where it came from."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Constant:
    """A value in SI. `estimated` marks one from a group-contribution or similar method."""

    value: float
    source: str
    estimated: bool = False
    valid: tuple[float, float] | None = None
    """The temperatures in K between which a correlation's constant holds."""
    doubt: str = field(default="", compare=False, repr=False)
    """A reason to think the value wrong, as a sentence."""


ATMOSPHERE = 101_325.0  # Pa
# Exact in the SI. scipy.constants would add a quarter to the time of importing solnb.
GAS_CONSTANT = 8.31446261815324  # J/(mol K)

GIVEN = "given"
"""The source of a value that the user supplied."""
