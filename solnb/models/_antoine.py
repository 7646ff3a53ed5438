"""Antoine's equation, in a convention that has to be stated."""

import math
from dataclasses import KW_ONLY, dataclass, field
from numbers import Real
from typing import Any

import numpy as np

from solnb._errors import InputError
from solnb._typing import Floats
from solnb.datasets._units import convert, positive
from solnb.substances._constant import GIVEN


@dataclass(frozen=True)
class Antoine:
    """A vapour pressure from Antoine's equation, log P = a - b / (c + T).

    Handbooks differ in all three of `base` (10 or "e"), `pressure_unit` (such as "mmHg") and
    `temperature_unit` (such as "°C"), so none has a default. `limits` is the range in which the
    constants hold, in K; a result outside it is marked as extrapolated.
    """

    a: float
    b: float
    c: float
    _: KW_ONLY
    base: float | str
    pressure_unit: str
    temperature_unit: str
    limits: tuple[float, float] = (0.0, math.inf)
    source: str = f"Antoine constants, {GIVEN}"
    _si: tuple[float, float, float] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if self.base not in (10, "e", math.e):
            raise InputError(f'The base of the logarithm is 10 or "e", not {self.base!r}.')
        if not all(isinstance(v, Real) and math.isfinite(v) for v in (self.a, self.b, self.c)):
            raise InputError("Antoine's a, b and c must be finite numbers.")
        if self.b <= 0:
            raise InputError("Antoine's b must be above zero: log P = a - b / (c + T).")
        ln_base = math.log(10) if self.base == 10 else 1.0
        pascals = float(convert(np.array(1.0), self.pressure_unit, "pressure"))
        zero, one = convert(np.array([0.0, 1.0]), self.temperature_unit, "temperature").tolist()
        degree = one - zero
        si = ln_base * self.a + math.log(pascals), ln_base * self.b * degree, self.c * degree - zero
        object.__setattr__(self, "_si", si)

    def ln_pressure(self, temperature: Floats) -> Floats:
        """ln(P / Pa) at temperatures in K."""
        a, b, c = self._si
        # The pressure falls to zero at the pole, and must not come back below it.
        return np.asarray(a - b / np.maximum(c + temperature, 1e-3))

    def pressure(self, temperature: Any) -> Floats:
        """In Pa, at temperatures in K or with a unit."""
        return np.exp(self.ln_pressure(positive(temperature, "temperature")))
