"""A density correlation, declared by its formula."""

import ast
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solnb._errors import InputError
from solnb._typing import Floats
from solnb.models import _formula
from solnb.substances import _co2

BAR = 1e5  # Pa
UNITS = "T in K, P in bar, rho and c in kg/m³, y as mole fraction"


def _variables(temperature: Floats, pressure: Floats, density: Floats) -> dict[str, Floats | float]:
    return {
        "T": temperature,
        "P": pressure / BAR,
        "rho": density,
        "T_r": temperature / _co2.CRITICAL_TEMPERATURE,
        "rho_r": density / _co2.CRITICAL_DENSITY,
        "rho_c": _co2.CRITICAL_DENSITY,
    }


_SYMBOLS = {"temperature": {"T", "T_r"}, "pressure": {"P"}, "density": {"rho", "rho_r"}}
_PROBE = _variables(np.array([310.0, 330.0]), np.array([12e6, 25e6]), np.array([750.0, 800.0]))


class Design(NamedTuple):
    """A correlation at n states: ln y = offset + numerator·a / denominator·b.

    The denominator's first column is the 1, with b fixed at 1; only a rational correlation has
    more. For a concentration form the left side is ln(y / (1 - y)).
    """

    offset: Floats
    numerator: Floats
    denominator: Floats


@dataclass(frozen=True)
class Correlation:
    """A correlation for the solubility of a solid. The formula shown is the one fitted.

    `formula` starts with ``ln(y) =`` or ``ln(x) =`` (mole fraction), or with ``ln(c) =`` (kg of
    solute per m³ of CO2). One in T alone also serves for a liquid solvent.
    The right side is linear in its constants, or one linear sum over 1 plus another. Constants
    are a letter with or without digits. The variables are T (K), P (bar), rho (kg/m³), and for CO2
    T_r = T / 304.1282 K, rho_c = 467.6 kg/m³ and rho_r = rho / rho_c::

        mine = solnb.Correlation("mine", "ln(y) = a0 + a1*sqrt(rho) + a2/T")
        solnb.fit(data, mine)

    `equation` is the number in Belghait et al. (2018), and 0 for any other correlation.
    """

    name: str
    formula: str
    _: KW_ONLY
    source: str = ""
    equation: int = 0

    def __post_init__(self) -> None:
        if not (isinstance(self.name, str) and self.name and isinstance(self.formula, str)):
            raise InputError("A correlation takes a name and a formula, both as text.")
        if self._left not in ("ln(y)", "ln(x)", "ln(c)"):
            raise InputError(
                f"The formula of {self.name!r} must start with 'ln(y) =', 'ln(x) =' or "
                "'ln(c) ='. Move everything else to the right side."
            )
        top, bottom = self._probed
        if not self._names[0]:
            raise InputError(f"The formula of {self.name!r} has no constant to fit, such as a0.")
        if self._names[1] and (
            _formula.FIXED in top
            or np.any(bottom.get(_formula.FIXED, 0) != 1)
            or len(set(self.constants)) < len(self.constants)
        ):
            raise InputError(
                f"The rational formula of {self.name!r} must read (a0 + a1*...)/(1 + b1*...), "
                "with a constant of its own on every term but the 1."
            )

    @property
    def constants(self) -> tuple[str, ...]:
        """The names of the fitted constants."""
        return self._names[0] + self._names[1]

    @cached_property
    def _left(self) -> str:
        return self.formula.partition("=")[0].replace(" ", "")

    @property
    def _in_concentration(self) -> bool:
        return self._left == "ln(c)"

    @cached_property
    def _in_temperature_alone(self) -> bool:
        names = _formula.names(self._sides[0]) | _formula.names(self._sides[1])
        return not self._in_concentration and names & _PROBE.keys() <= {"T"}

    @cached_property
    def _divides_by(self) -> set[str]:
        """The quantities on which the denominator depends."""
        names = _formula.names(self._sides[1])
        return {quantity for quantity, symbols in _SYMBOLS.items() if symbols & names}

    @cached_property
    def _sides(self) -> tuple[ast.expr, ast.expr]:
        """Numerator and denominator; the latter is 1 unless it holds constants."""
        tree = _formula.parse(self.formula.partition("=")[2])
        match tree:
            case ast.BinOp(top, ast.Div(), bottom) if _formula.constants(bottom, _PROBE):
                return top, bottom
        return tree, ast.Constant(1)

    @cached_property
    def _names(self) -> tuple[tuple[str, ...], ...]:
        return tuple(_formula.constants(side, _PROBE) for side in self._sides)

    @cached_property
    def _probed(self) -> tuple[_formula.Terms, ...]:
        for side in self._sides:
            _formula.constants(side, _PROBE)  # a misspelt name explains more than what follows it
        with np.errstate(all="ignore"):
            return tuple(_formula.expand(side, _PROBE) for side in self._sides)

    @cached_property
    def _intercept(self) -> str | None:
        """The constant that stands alone, and so can absorb an unknown molar mass."""
        if self._names[1]:
            return None
        top = self._probed[0]
        return next((name for name in self.constants if np.all(top[name] == 1)), None)

    def _design(
        self, temperature: Floats, pressure: Floats, density: Floats, molar_mass: float | None
    ) -> Design:
        """The terms at flat arrays in SI units. A term that has no value there is NaN or inf.

        c = rho (M2 / M1) y / (1 - y), with M2 = M1 when the solute's `molar_mass` is None.
        """
        variables = _variables(temperature, pressure, density)
        with np.errstate(all="ignore"):
            top, bottom = (_formula.expand(side, variables) for side in self._sides)
        offset = np.zeros(len(density)) + top.get(_formula.FIXED, 0)
        if self._in_concentration:
            offset -= np.log(density * (molar_mass or _co2.MOLAR_MASS) / _co2.MOLAR_MASS)
        ones = np.ones(len(density))
        above, below = self._names
        return Design(
            offset,
            np.column_stack([top[name] * ones for name in above]),
            np.column_stack([ones, *(bottom[name] * ones for name in below)]),
        )
