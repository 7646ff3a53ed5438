"""What a model of solubility supplies, and the fit that is then made of it."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import xarray as xr

from solnb._errors import FitError
from solnb.datasets._grid import warn_caller
from solnb.datasets._schema import Series, choose, described, split
from solnb.fitting.core._descent import Objective
from solnb.fitting.core._fit import stored_fields
from solnb.fitting.core._model import Model
from solnb.fitting.core._record import Group
from solnb.fitting.solubility._fitted import FittedModel, Outcome
from solnb.fitting.solubility._result import KIND, SolubilityFit
from solnb.fitting.solubility._sample import DensitySource, Settings, prepare
from solnb.substances import _co2
from solnb.substances._compound import Compound


class SolubilityModel(Model):
    """A subclass works on plain arrays. Statistics, predictions and storage come from here."""

    measurement = "solubility"
    record_type: ClassVar[str]
    cost: ClassVar[int] = 100
    """The time to fit a point, where a correlation takes 1."""

    @abstractmethod
    def constants(self, series: Series) -> tuple[str, ...]:
        """The names of what it fits to this series."""

    @classmethod
    @abstractmethod
    def solve(cls, tasks: Sequence[tuple[Any, Series]], settings: Settings) -> list[Outcome]:
        """Fit each model, all of this class, to its series. One failure stops no other."""

    @abstractmethod
    def rebuild(
        self, record: Mapping[str, Any], fit: Mapping[str, Any], series: Series
    ) -> FittedModel:
        """From `FittedModel.record` and the fields of the fit, without fitting again."""

    def fit(
        self,
        data: xr.Dataset,
        *,
        objective: Objective = "log",
        density: DensitySource = "reference",
        solute: str | None = None,
        molar_mass: Any = None,
        compounds: Iterable[Compound] = (),
    ) -> SolubilityFit:
        settings = Settings.of(every := split(data), objective, density, compounds, molar_mass)
        return self.fit_series(choose(every, solute), data, settings)

    def fit_series(self, series: Series, data: xr.Dataset, settings: Settings) -> SolubilityFit:
        series = prepare(series, settings.density)
        [fitted] = self.solve([(self, series)], settings)
        if isinstance(fitted, str):
            raise FitError(f"Cannot fit {self.name} to {series.label!r}: {fitted}.")
        # Outliers are judged by least squares, whose residuals have a known distribution.
        points = _points(fitted, fitted.log_fit or fitted, data)
        errors = fitted.standard_errors().tolist() if settings.objective == "log" else []
        caveat = (
            _density_caveat(series)
            if settings.density == "given" and fitted.bound.uses_density
            else ""
        )
        cautions = list(fitted.bound.cautions(series.temperature))
        for caution in cautions:
            warn_caller(caution)
        notes = [
            *_constant_notes(fitted, settings.objective),
            *cautions,
            *_suspect_notes(points),
            caveat,
        ]
        return SolubilityFit(
            solute=series.label,
            model=self.name,
            **fitted.bound.describe()._asdict(),
            objective=settings.objective,
            density_source=settings.density,
            parameters=dict(zip(fitted.bound.names, fitted.constants.tolist(), strict=True)),
            standard_errors={
                n: e for n, e in zip(fitted.bound.names, errors, strict=False) if np.isfinite(e)
            },
            rank=fitted.rank,
            aard=fitted.aard,
            aicc=fitted.aicc,
            points=points,
            notes=tuple(filter(None, notes)),
            _fitted=fitted,
            _record_type=self.record_type,
            _density_caveat=caveat,
        )

    def restore(self, group: Group) -> SolubilityFit | None:
        record = group.record
        if record["kind"] != KIND or record["equation"]["type"] != self.record_type:
            return None
        [points], fields = split(group.data), stored_fields(group)
        series = replace(points, **{key: record[key] for key in ("label", "solute", "solvent")})
        return SolubilityFit(
            **fields,
            **{key: record[key] for key in ("density_source", "aard", "aicc", "inputs")},
            solute=record["label"],
            _fitted=self.rebuild(record["equation"], fields, series),
            _record_type=self.record_type,
            _density_caveat=record["density_caveat"],
        )


def _points(fitted: FittedModel, log_fit: FittedModel, data: xr.Dataset) -> xr.Dataset:
    calculated = fitted.bound.series.solubility * (1 + fitted.errors)
    return fitted.bound.series.dataset(data).assign(
        calculated=("point", calculated, described("calculated mole fraction", "mol/mol")),
        residual=("point", 100 * fitted.errors, described("calculated / measured - 1", "%")),
        suspect=("point", log_fit.suspects(), described("outlier of the least-squares fit")),
    )


def _constant_notes(fitted: FittedModel, objective: Objective) -> Iterator[str]:
    if fitted.rank < len(fitted.bound.names):
        yield (
            f"The data fix only {fitted.rank} of {len(fitted.bound.names)} constants. These values "
            "are one of many sets that fit alike, and hold only at the conditions measured. "
            "A constant that is not fixed has no standard error."
        )
    if objective == "aard" and fitted.bound.names:
        yield "A least-AARD fit has no standard errors, and its intervals are approximate."
    yield from fitted.notes()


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
