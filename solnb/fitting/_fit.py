"""Fit one model to one solute."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from solnb._errors import FitError, InputError
from solnb.datasets._schema import QUANTITIES, Series, described, select, solubility_dataset
from solnb.datasets._units import positive
from solnb.fitting._curve import Curve
from solnb.fitting._descent import LEAST_DIVISOR, Objective
from solnb.fitting._sample import DensitySource, prepare
from solnb.fitting._solubility_fit import SolubilityFit
from solnb.fitting._solve import lowest_divisor, solve
from solnb.models._correlation import UNITS, Correlation
from solnb.models._density_correlations import resolve
from solnb.substances import _co2

_DENSITY_AGREEMENT = 0.02
_HEAVIEST = 10.0  # kg/mol; anything above is a molar mass in g/mol


def fit(
    data: xr.Dataset,
    model: str | int | Correlation,
    *,
    objective: Objective = "log",
    density: DensitySource = "reference",
    solute: str | None = None,
    molar_mass: Any = None,
) -> SolubilityFit:
    """Fit a correlation to the solubility of one solute in CO2. No starting guess is needed.

    Args:
        data: A dataset from `solnb.read` or `solnb.load`.
        model: A name in `solnb.CORRELATIONS`, its equation number, or your own `Correlation`.
        objective: "log" for least squares in ln y, or "aard" for the least average absolute
            relative deviation.
        density: "reference" for Span and Wagner's equation, or "given" for the data's own.
        solute: Which solute, if the dataset holds several.
        molar_mass: The solute's, in kg/mol or as text such as "289.5 g/mol". It matters only
            to one constant of a correlation written in concentration.
    """
    correlation = resolve(model)
    series = prepare(select(data, solute), density)
    mass = _molar_mass(molar_mass)
    curve = _solved(correlation, series, objective, mass)
    # Outliers are judged by least squares, whose residuals have a known distribution.
    log_curve = curve if objective == "log" else _solved(correlation, series, "log", mass)
    errors = {}
    if objective == "log" and not _is_rational(curve):
        errors = dict(zip(correlation.constants, curve.standard_errors().tolist(), strict=True))
    points = _points(curve, log_curve, data.attrs)
    caveat = _density_caveat(series) if density == "given" else ""
    notes = [*_constant_notes(curve, objective), *_suspect_notes(points), caveat]
    return SolubilityFit(
        solute=series.solute,
        model=correlation.name,
        formula=correlation.formula,
        units=UNITS,
        source=correlation.source,
        objective=objective,
        density_source=density,
        parameters=dict(zip(correlation.constants, curve.constants.tolist(), strict=True)),
        standard_errors={name: error for name, error in errors.items() if np.isfinite(error)},
        rank=curve.frame.rank,
        aard=curve.aard,
        aicc=curve.aicc,
        points=points,
        notes=tuple(filter(None, notes)),
        _curve=curve,
        _density_caveat=caveat,
    )


def _molar_mass(value: Any) -> float | None:
    if value is None:
        return None
    mass = positive(value, "molar_mass")
    if mass.ndim or mass > _HEAVIEST:
        raise InputError(
            f"The molar mass is one number in kg/mol, not {value!r}. Text such as '289.5 g/mol' "
            "works too."
        )
    return float(mass)


def _solved(model: Correlation, series: Series, objective: Objective, mass: float | None) -> Curve:
    [outcome] = solve([(model, series)], objective, mass)
    if isinstance(outcome, str):
        raise FitError(f"Cannot fit {model.name} to {series.solute!r}: {outcome}.")
    return outcome


def _is_rational(curve: Curve) -> bool:
    return bool(curve.frame.design.denominator.shape[1] > 1)


def _points(curve: Curve, log_curve: Curve, attrs: dict[str, str]) -> xr.Dataset:
    series = curve.frame.series
    measured = {name: getattr(series, name).copy() for name in QUANTITIES}
    calculated = series.solubility * (1 + curve.errors)
    return solubility_dataset(measured, series.solute, attrs).assign(
        calculated=("point", calculated, described("calculated mole fraction", "mol/mol")),
        residual=("point", 100 * curve.errors, described("calculated / measured - 1", "%")),
        suspect=("point", log_curve.suspects(), described("outlier of the least-squares fit")),
    )


def _constant_notes(curve: Curve, objective: Objective) -> Iterator[str]:
    frame, model = curve.frame, curve.frame.model
    if frame.rank < len(model.constants):
        yield (
            f"The data fix only {frame.rank} of {len(model.constants)} constants. These values "
            "are one of many sets that fit alike, and hold only at the conditions measured. "
            "A constant that is not fixed has no standard error."
        )
    if objective == "aard":
        yield "A least-AARD fit has no standard errors, and its intervals are approximate."
    elif _is_rational(curve):
        yield "A rational fit has no standard errors, and its intervals are approximate."
    if lowest_divisor(curve) < 1.5 * LEAST_DIVISOR:
        yield "The fit stops just short of a pole in the data's range; look at its curves."
    if model._in_concentration and frame.molar_mass is None:
        yield (
            f"With no molar mass, {model._intercept} absorbs it: add ln(M / 44.0098 g/mol) to "
            f"{model._intercept}, or pass molar_mass=. Calculated solubilities do not change."
            if model._intercept
            else "With no molar mass, c stands for rho y / (1 - y). Pass molar_mass= for true c."
        )


def _suspect_notes(points: xr.Dataset) -> Iterator[str]:
    for i in np.flatnonzero(points["suspect"].values):
        t, p, residual = (
            points[name].values[i] for name in ("temperature", "pressure", "residual")
        )
        yield (
            f"Suspect point, kept in the fit: {t:g} K, {p / 1e6:g} MPa, where the model is "
            f"{abs(residual):.0f} % too {'high' if residual > 0 else 'low'}."
        )


def _density_caveat(series: Series) -> str:
    reference, _ = _co2.density(series.temperature, series.pressure)
    worst = np.nanmax(np.abs(series.density / reference - 1), initial=0)
    if worst <= _DENSITY_AGREEMENT:
        return ""
    return (
        f"The constants belong to the given densities, which are up to {100 * worst:.1f} % from "
        "the reference equation. Predictions use the reference unless you pass density=."
    )
