"""Fit every system in a dataset with the models that suit it. One failure stops no other."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import FitError, InputError, SolnbError, unknown, without_cautions
from solnb.datasets._liquid_mixtures import components_of
from solnb.datasets._schema import UNNAMED, Series, split
from solnb.fitting._compare import compare, ranking
from solnb.fitting.activity._fit import ACTIVITY_MODELS, fit_activity
from solnb.fitting.activity._search import OBJECTIVES
from solnb.fitting.core._fit import Fit
from solnb.fitting.solubility._fit import fit_solubility
from solnb.fitting.solubility._models import default_models, resolve
from solnb.fitting.solubility._sample import prepare, require_one_pressure
from solnb.fitting.solubility._solve import by_name
from solnb.fitting.sphere import _fit as _sphere_fit
from solnb.substances._matching import by_component

Kind: TypeAlias = Literal["solubility", "flash point", "vapour-liquid equilibrium", "solvent score"]

_ACTIVITY_OPTIONS = ("objective", "flash_points", "vapour_pressures", "volumes", "alpha")
_OPTIONS: dict[Kind, tuple[str, ...]] = {
    "solubility": ("objective", "density", "compounds"),
    "flash point": _ACTIVITY_OPTIONS,
    "vapour-liquid equilibrium": _ACTIVITY_OPTIONS,
    "solvent score": ("good",),
}


@dataclass(frozen=True, eq=False)
class Case:
    """One series, binary mixture or solute. `verdict` says why this `fit`, or why there is none."""

    label: str
    data: xr.Dataset
    verdict: str
    fit: Fit | None = None
    ranking: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The models, best first."""


@dataclass(frozen=True, eq=False)
class Study:
    kind: Kind
    data: xr.Dataset
    cases: Sequence[Case]
    comparison: xr.Dataset | None = None

    @property
    def fits(self) -> dict[str, Fit]:
        return {case.label: case.fit for case in self.cases if case.fit}

    def require_a_fit(self) -> None:
        if not self.fits:
            first = self.cases[0]
            raise FitError(f"No model could be fitted. {first.label}: {first.verdict}")


def study(data: xr.Dataset, models: Any = None, **options: Any) -> Study:
    """`models` and `options` are those of `solnb.compare` or `solnb.fit` for this kind of data."""
    kind = _kind(data)
    for option in options:
        if option not in _OPTIONS[kind]:
            raise unknown(f"option for {kind} data", option, _OPTIONS[kind])
    if models is not None:
        several = isinstance(models, Iterable) and not isinstance(models, str)
        if not (models := list(models) if several else [models]):
            raise InputError("Choose at least one model.")
    with without_cautions():  # each fit has them among its notes
        if kind == "solubility":
            return _solubilities(data, models, options)
        if kind == "solvent score":
            _named(models, [_sphere_fit.MODEL], kind)
            return Study(kind, data, list(_spheres(data, options)))
        chosen = _named(models, ACTIVITY_MODELS, kind)
        return Study(kind, data, list(_mixtures(data, chosen, options)))


def _kind(data: xr.Dataset) -> Kind:
    names = set(data.variables) if isinstance(data, xr.Dataset) else set()
    if "solubility" in names:
        return "solubility"
    if "score" in names and "point" in data.dims:
        return "solvent score"
    if "liquid" in names and set(data["liquid"].dims) == {"point", "component"}:
        return "flash point" if "flash_point" in names else "vapour-liquid equilibrium"
    raise InputError(
        "Expected measured solubilities, flash points, vapour-liquid equilibria or solvent "
        "scores, as solnb.read returns them."
    )


def _named(models: list[Any] | None, known: Sequence[str], kind: Kind) -> list[str]:
    names = [str(model).casefold() for model in models or known]
    for name in names:
        if name not in known:
            raise unknown(f"model for {kind} data", name, known)
    return list(dict.fromkeys(names))


def _attempt(fit: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """The result, or the text of the error."""
    try:
        return fit(*arguments, **options)
    except SolnbError as error:
        return str(error)


def _solubilities(data: xr.Dataset, models: list[Any] | None, options: dict[str, Any]) -> Study:
    every, density = split(data), options.get("density", "reference")
    given = by_name(options.pop("compounds", ()), every)
    chosen = models and [resolve(model) for model in models]
    obstacles = [_obstacle(series, density, chosen is None) for series in every]
    usable = [series for series, obstacle in zip(every, obstacles, strict=True) if not obstacle]
    comparison = None
    if usable:
        compounds = _among(given, usable)
        comparison = compare(_joined(usable, data), chosen, compounds=compounds, **options)
        labels = [series.label for series in usable]
        comparison["solute"] = ("solute", labels, comparison["solute"].attrs)
    cases = []
    for series, obstacle in zip(every, obstacles, strict=True):
        points = series.dataset(data)
        if obstacle or comparison is None:
            cases.append(Case(series.label, points, obstacle))
            continue
        own = {model.name: model for model in chosen or default_models([series])}
        one = comparison.sel(solute=series.label)
        table = ranking(one.sel(model=list(own)))
        if table["aard"].isna().all():
            cases.append(Case(series.label, points, _every_reason(table["note"])))
            continue
        table, verdict = _ranked(table, one["reason"].item())
        best, compounds = own[table.index[0]], _among(given, [series])
        fit = fit_solubility(points, best, compounds=compounds, **options)
        cases.append(Case(series.label, points, verdict, fit, table))
    return Study("solubility", data, cases, comparison)


def _ranked(table: pd.DataFrame, reason: str) -> tuple[pd.DataFrame, str]:
    """With no held-out errors to go by, the closest fit would be the one with most constants."""
    fitted = table["aard"].notna()
    if table["held_out_aard"].notna().any() or fitted.sum() == 1:
        return table, reason
    size = table["constants"].where(fitted)
    order = table.assign(size=size).round(6).sort_values(["aicc", "size"], kind="stable").index
    grounds = "least AICc" if table["aicc"].notna().any() else "fewest constants"
    return table.loc[order], f"{reason} Shown is {order[0]}, which has the {grounds}."


def _obstacle(series: Series, density: Any, empirical: bool) -> str:
    if isinstance(prepared := _attempt(prepare, series, density), str):
        return prepared
    if empirical and not series.in_co2 and _attempt(require_one_pressure, series):
        return (
            "The correlations are for pure CO2, or for a liquid at one pressure, and this series "
            f"is in {series.solvent} at several pressures."
        )
    return ""


def _among(given: dict[str, Any], every: Sequence[Series]) -> list[Any]:
    """The user's compounds that belong to these series."""
    return [c for c in given.values() if not isinstance(_attempt(by_name, [c], every), str)]


def _joined(every: Sequence[Series], source: xr.Dataset) -> xr.Dataset:
    """The points of these series alone."""
    [along] = source["solubility"].dims
    keep = np.ones(source.sizes[along], bool)
    if roles := [role for role in ("solute", "solvent") if role in source.variables]:
        names = [source[r].broadcast_like(source["solubility"]).values.astype(str) for r in roles]
        wanted = [tuple(getattr(series, role) for role in roles) for series in every]
        keep = pd.MultiIndex.from_arrays(names).isin(wanted)
    return source.isel({along: keep})


def _every_reason(notes: pd.Series) -> str:
    """Of notes that differ only in their numbers, the first model's."""
    kinds = notes.groupby(notes.str.replace(r"\d+", "", regex=True), sort=False).head(1)
    return " ".join(f"{model}: {note.removesuffix('.')}." for model, note in kinds.items())


def _mixtures(data: xr.Dataset, models: list[str], options: dict[str, Any]) -> Iterator[Case]:
    """Each set of components that occurs together, with the rows of its pure liquids."""
    names = np.array(components_of(data), object)
    if options.get("objective", "absolute") not in OBJECTIVES:
        raise unknown("objective for mixtures", options["objective"], OBJECTIVES)
    for key in ("flash_points", "vapour_pressures", "volumes"):
        if key in options:
            options[key] = by_component(options[key], list(names), key)
    present = data["liquid"].transpose("point", "component").values > 0
    pure = present.sum(axis=1) == 1
    systems = [np.array(row) for row in dict.fromkeys(map(tuple, present[~pure]))]
    used = np.zeros(len(pure), bool)
    for members in systems:
        rows = (present == members).all(axis=1)
        label, count = " + ".join(names[members]), int(members.sum())
        if count != 2:
            kind = "a ternary" if count == 3 else f"a mixture of {count} components"
            verdict = f"This is {kind}, and only binary mixtures are fitted."
            yield Case(label, data.isel(point=rows, component=members), verdict)
            continue
        rows |= pure & present[:, members].any(axis=1)
        used |= rows
        yield _binary(label, data.isel(point=rows, component=members), models, options)
    if (rows := pure & ~used).any():
        members = present[rows].any(axis=0)
        verdict = "These pure liquids belong to no binary mixture in the data."
        yield Case(", ".join(names[members]), data.isel(point=rows, component=members), verdict)


def _binary(label: str, data: xr.Dataset, models: list[str], options: dict[str, Any]) -> Case:
    needed = ("flash_point",) if "flash_point" in data else ("temperature", "pressure")
    for name in needed:
        if name not in data or data[name].isnull().any():
            return Case(label, data, f"A fit needs the {name.replace('_', ' ')} of every point.")
    own = {
        key: {n: value[n] for n in components_of(data) if n in value}
        if isinstance(value, dict)
        else value
        for key, value in options.items()
    }
    outcomes, rows = {}, {}
    for model in models:
        foreign = "alpha" if model == "wilson" else "volumes"
        settings = {key: value for key, value in own.items() if key != foreign}
        outcomes[model] = outcome = _attempt(fit_activity, data, model, **settings)
        if isinstance(outcome, str):
            rows[model] = (np.nan, np.nan, outcome)
        else:
            split_note = "splits a measured mixture" * bool(outcome.points["two_liquids"].any())
            rows[model] = (outcome.average_error, float(abs(outcome.residuals).max()), split_note)
    columns = ["average_error", "worst_error", "note"]
    table = pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("model")
    table = table.sort_values("average_error", kind="stable")
    if isinstance(best := outcomes[table.index[0]], str):
        return Case(label, data, best)
    verdict = f"{best.model} fits most closely ({best.average_error:.2f} K off on average)."
    return Case(label, data, verdict, best, table)


def _spheres(data: xr.Dataset, options: dict[str, Any]) -> Iterator[Case]:
    solutes = data["solute"].values if "solute" in data.variables else UNNAMED
    solutes = np.broadcast_to(solutes, data.sizes["point"]).astype(str)
    for solute in dict.fromkeys(solutes.tolist()):
        points = data.isel(point=solutes == solute)
        if isinstance(fit := _attempt(_sphere_fit.fit_sphere, points, **options), str):
            yield Case(solute, points, fit)
        else:
            wrong, count = len(fit.misclassified), points.sizes["point"]
            verdict = f"The best sphere misclassifies {wrong} of {count} solvents."
            yield Case(solute, points, verdict, fit)
