"""Vapour pressures and boiling points of pure liquids, from thermo and chemicals."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np

from solnb._errors import InputError
from solnb._typing import Floats
from solnb.substances._constant import ATMOSPHERE
from solnb.substances._identity import Identity

_NODES = 4000
_LATE_START = 30.0  # K


class VapourPressure(Protocol):
    @property
    def source(self) -> str: ...

    @property
    def limits(self) -> tuple[float, float]:
        """The temperatures between which the curve rests on data, in K."""

    def ln_pressure(self, temperature: Floats) -> Floats:
        """ln(P / Pa) at temperatures in K."""


@dataclass(frozen=True, eq=False)
class _Curve:
    """ln P against -1/T, so that whole arrays are read at once, to about 1e-6 of thermo's value."""

    source: str
    limits: tuple[float, float]
    nodes: Floats
    values: Floats

    def ln_pressure(self, temperature: Floats) -> Floats:
        return np.asarray(np.interp(-1 / temperature, self.nodes, self.values))


@lru_cache(maxsize=256)
def tabulated_vapour_pressure(compound: Identity) -> VapourPressure:
    """thermo's best-ranked fit to measurements among those that reach low temperatures.

    Its first choice often starts far above the flash point: at 376 K for aniline.
    """
    from thermo import VaporPressure

    fits = VaporPressure(CASRN=compound.cas)  # with no critical constants, it estimates nothing
    ranges = {m: fits.T_limits[m] for m in fits.valid_methods() if m != "VDI_TABULAR"}
    if not ranges:
        raise InputError(
            f"No vapour pressure is known for {compound.name}. Give one with "
            "vapour_pressures={name: solnb.Antoine(...)}."
        )
    boiling = {m: r for m, r in ranges.items() if fits.calculate(r[1], m) >= ATMOSPHERE} or ranges
    coldest = min(low for low, _ in boiling.values())
    method = next(m for m, (low, _) in boiling.items() if low <= coldest + _LATE_START)
    low, high = map(float, ranges[method])
    nodes = np.linspace(-1 / low, -1 / high, _NODES)
    values = np.log([fits.calculate(t, method) for t in np.clip(-1 / nodes, low, high).tolist()])
    # Beyond its range the curve goes on straight, as Clausius and Clapeyron have it.
    ends, inner, far = [0, -1], [1, -2], np.array([-1.0, 0.0])
    slopes = (values[ends] - values[inner]) / (nodes[ends] - nodes[inner])
    first, last = values[ends] + slopes * (far - nodes[ends])
    extended = np.r_[far[0], nodes, far[1]], np.r_[first, values, last]
    return _Curve(f"thermo, {method}", (low, high), *extended)


@lru_cache(maxsize=256)
def measured_boiling_point(cas: str) -> float | None:
    """The normal boiling point in K, or None where chemicals has only an estimate or nothing."""
    from chemicals.identifiers import check_CAS
    from chemicals.phase_change import Tb, Tb_methods

    methods = [m for m in Tb_methods(cas) if m != "JOBACK"] if check_CAS(cas) else []
    return float(Tb(cas, method=methods[0])) if methods else None
