"""Fit the quadratic shortcut over any domain, and measure its error."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr

from solnb._errors import FitError, InputError
from solnb._typing import Floats
from solnb.datasets._catalogue import load
from solnb.datasets._grid import Arrays, Grid, Output
from solnb.datasets._hansen_schema import SYMBOLS, UNITS, WITH_TOTAL, References
from solnb.datasets._schema import described
from solnb.datasets._units import span
from solnb.equilibria.hansen._shortcut import (
    COEFFICIENTS,
    PRESSURE_RANGE,
    TABLE1,
    TEMPERATURE_RANGE,
    Shortcut,
)
from solnb.equilibria.hansen._solvent import components
from solnb.fitting.core._svd import TruncatedSVD
from solnb.models._hansen import quadratic_terms

GRID = (16, 27)
"""Temperatures and pressures: steps of 5 K and 2 MPa on the paper's domain."""


def fit_shortcut(
    solvents: str | Iterable[str] = ("carbon dioxide", "ethanol"),
    temperature: Any = TEMPERATURE_RANGE,
    pressure: Any = PRESSURE_RANGE,
    *,
    grid: tuple[int, int] = GRID,
    references: References | None = None,
) -> xr.Dataset:
    """Fit δ = a + bT + cp + dT² + epT + fp² (T in K, p in MPa) to Eqs. 6-8 by least squares.

    `temperature` and `pressure` are (low, high) in SI or with units, and `grid` counts the evenly
    spaced values of each. The result has the layout of the paper's Table 1, with the `rms` and
    `worst` error of each row on the grid. Pass it to `solnb.hansen_parameters` as `shortcut`.
    """
    names = [solvents] if isinstance(solvents, str) else list(solvents)
    if not names:
        raise InputError("Name at least one solvent.")
    ranges = span(temperature, "temperature"), span(pressure, "pressure")
    t, p = (axis.ravel() for axis in np.meshgrid(*_axes(*ranges, grid), indexing="ij"))
    terms = quadratic_terms(t, p)
    basis = TruncatedSVD.of(terms)
    if basis.rank < len(COEFFICIENTS):
        raise FitError("A quadratic needs a range (low, high) of both temperature and pressure.")
    exact = []
    for part in components(names, references):
        pure = part.at(t, p)
        if cause := next(filter(None, pure.failure), ""):
            raise FitError(f"In part of this domain {cause}. Choose a narrower one.")
        exact.append(pure.parameters)
    values = np.hstack(exact)
    coefficients = basis.to_constants @ (basis.vectors.T @ values)
    errors = terms @ coefficients - values
    columns: dict[str, Any] = {
        "compound": np.repeat(np.array(names, object), len(WITH_TOTAL)),
        "parameter": np.tile(np.array(WITH_TOTAL, object), len(names)),
        **dict(zip(COEFFICIENTS, coefficients, strict=True)),
    }
    printed = load(TABLE1)
    return xr.Dataset(
        {name: ("row", column, printed[name].attrs) for name, column in columns.items()},
        attrs={"temperature_range": ranges[0], "pressure_range": ranges[1]},
    ).assign(
        rms=("row", np.sqrt((errors**2).mean(axis=0)), described("root mean square error", UNITS)),
        worst=("row", np.abs(errors).max(axis=0), described("largest absolute error", UNITS)),
    )


def shortcut_error(
    solvent: str,
    shortcut: str | xr.Dataset = "table1",
    *,
    grid: tuple[int, int] = GRID,
    references: References | None = None,
) -> xr.Dataset:
    """Each of the shortcut's four quadratics minus Eqs. 6-8, on a grid over its domain."""
    quadratics = Shortcut.of(shortcut)
    [part] = components([solvent], references)
    quadratics.require([part.solvent.compound])

    def errors(states: Arrays) -> Arrays:
        t, p = states["temperature"], states["pressure"]
        pure = part.at(t, p)
        values = quadratics.at(part.solvent.compound, t, p) - pure.parameters
        return {**dict(zip(SYMBOLS, values.T, strict=True)), "failure": pure.failure}

    outputs = {
        name: Output(described(f"error of the quadratic for {symbol}", UNITS))
        for name, symbol in SYMBOLS.items()
    }
    outputs["failure"] = Output(described("why Eqs. 6-8 have no value"), object)
    t, p = _axes(quadratics.temperature_range, quadratics.pressure_range, grid)
    return Grid(temperature=t, pressure=p).evaluate(errors, outputs, attrs={"solvent": solvent})


def _axes(
    temperature: tuple[float, float], pressure: tuple[float, float], grid: Any
) -> list[Floats]:
    if np.shape(grid) != (2,) or not all(isinstance(n, int) and n >= 3 for n in grid):
        raise InputError(f"The grid is two whole numbers, each at least 3, not {grid!r}.")
    return [np.linspace(*temperature, num=grid[0]), np.linspace(*pressure, num=grid[1])]
