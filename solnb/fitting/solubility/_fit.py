"""Fit one model to one solute."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import xarray as xr

from solnb._errors import FitError, InputError
from solnb.datasets._grid import warn_caller
from solnb.datasets._schema import Series, described, select, split
from solnb.datasets._units import positive
from solnb.fitting.core._descent import Objective
from solnb.fitting.solubility._fitted import FittedModel
from solnb.fitting.solubility._models import ModelName, resolve
from solnb.fitting.solubility._result import SolubilityFit
from solnb.fitting.solubility._sample import DensitySource, prepare
from solnb.fitting.solubility._solve import by_name, solve
from solnb.substances import _co2
from solnb.substances._compound import Compound

_HEAVIEST = 10.0  # kg/mol; anything above is a molar mass in g/mol


def fit_solubility(
    data: xr.Dataset,
    model: ModelName,
    *,
    objective: Objective = "log",
    density: DensitySource = "reference",
    solute: str | None = None,
    molar_mass: Any = None,
    compounds: Iterable[Compound] = (),
) -> SolubilityFit:
    """`solnb.fit` describes the options."""
    chosen, series = resolve(model), prepare(select(data, solute), density)
    given = by_name(compounds, [series] if solute is None else split(data)) if compounds else {}
    mass = _molar_mass(molar_mass)
    [curve] = solve([(chosen, series)], objective, given, mass)
    if isinstance(curve, str):
        raise FitError(f"Cannot fit {chosen.name} to {series.label!r}: {curve}.")
    # Outliers are judged by least squares, whose residuals have a known distribution.
    points = _points(curve, curve.log_fit or curve, data)
    errors = curve.standard_errors().tolist() if objective == "log" else []
    caveat = _density_caveat(series) if density == "given" and curve.uses_density else ""
    cautions = list(curve.cautions(series.temperature))
    for caution in cautions:
        warn_caller(caution)
    notes = [*_constant_notes(curve, objective), *cautions, *_suspect_notes(points), caveat]
    description = curve.describe()
    return SolubilityFit(
        solute=series.label,
        model=chosen.name,
        formula=description.formula,
        units=description.units,
        source=description.source,
        inputs=description.inputs,
        objective=objective,
        density_source=density,
        parameters=dict(zip(curve.names, curve.constants.tolist(), strict=True)),
        standard_errors={n: e for n, e in zip(curve.names, errors, strict=False) if np.isfinite(e)},
        rank=curve.rank,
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


def _points(curve: FittedModel, log_curve: FittedModel, data: xr.Dataset) -> xr.Dataset:
    calculated = curve.series.solubility * (1 + curve.errors)
    return curve.series.dataset(data).assign(
        calculated=("point", calculated, described("calculated mole fraction", "mol/mol")),
        residual=("point", 100 * curve.errors, described("calculated / measured - 1", "%")),
        suspect=("point", log_curve.suspects(), described("outlier of the least-squares fit")),
    )


def _constant_notes(curve: FittedModel, objective: Objective) -> Iterator[str]:
    if curve.rank < len(curve.names):
        yield (
            f"The data fix only {curve.rank} of {len(curve.names)} constants. These values "
            "are one of many sets that fit alike, and hold only at the conditions measured. "
            "A constant that is not fixed has no standard error."
        )
    if objective == "aard" and curve.names:
        yield "A least-AARD fit has no standard errors, and its intervals are approximate."
    yield from curve.notes()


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
    if worst <= _co2.DENSITY_AGREEMENT:
        return ""
    return (
        f"The constants belong to the given densities, which are up to {100 * worst:.1f} % from "
        "the reference equation. Predictions use the reference unless you pass density=."
    )
