"""Fit many models to many solutes, test each on isotherms that it has not seen, and choose."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import InputError, unknown
from solnb._typing import Flags
from solnb.datasets._schema import Series, described, isotherms, split
from solnb.fitting._curve import UNDETERMINED, Curve
from solnb.fitting._descent import Objective
from solnb.fitting._models import (
    ModelName,
    SolubilityModel,
    constant_names,
    default_models,
    resolve,
)
from solnb.fitting._sample import DensitySource, prepare
from solnb.fitting._solve import Outcome, by_name, solve
from solnb.substances._compound import Compound

# With two, each test would rest on one isotherm, which says nothing about temperature.
_FEWEST_ISOTHERMS = 3
_SOLUTES_AT_ONCE = 32  # bounds the working memory
_DECIMALS = 6  # errors equal to this many decimals are a tie, as for Eqs. 10 and 20
_COLUMNS = {
    "constants": described("fitted constants"),
    "aard": described("average absolute relative deviation", "%"),
    "held_out_aard": described("AARD on each isotherm when fitted to the others", "%"),
    "aicc": described("corrected Akaike information criterion"),
    "rank": described("independent constants that the data fix"),
    "note": described("why a number is missing"),
}


def compare(
    data: xr.Dataset,
    models: Iterable[ModelName] | ModelName | None = None,
    *,
    objective: Objective = "log",
    density: DensitySource = "reference",
    validate: bool = True,
    compounds: Iterable[Compound] = (),
) -> xr.Dataset:
    """Fit `models` to every series. Options are those of `fit`.

    The default models are the 23 density correlations for CO2, and van 't Hoff, Apelblat and λh
    for a liquid. Equations of state rank beside them when you list them.

    The result lies on (solute, model) and holds `aard`, `aicc`, `rank` and `held_out_aard`: each
    isotherm in turn is predicted from the others, and the errors of all points are averaged.
    A missing number is NaN (a rank, 0) with its cause in `note`. For each solute, `recommended`
    names the model of least held-out error, if there is one, and `reason` says why.
    `validate=False` leaves the held-out error out, and with it the recommendation.
    """
    every = [prepare(series, density) for series in split(data)]
    chosen, given = (
        _models(default_models(every) if models is None else models),
        by_name(compounds, every),
    )
    cells: list[dict[str, Any]] = []
    for first in range(0, len(every), _SOLUTES_AT_ONCE):
        tasks = [(m, series) for series in every[first : first + _SOLUTES_AT_ONCE] for m in chosen]
        cells += _cells(tasks, objective, validate, given)
    table = pd.DataFrame(cells)
    if not validate:
        del table["held_out_aard"]
    names = [model.name for model in chosen]
    advice = [
        _recommend(table.iloc[first : first + len(chosen)].set_axis(names))
        for first in range(0, len(table), len(chosen))
    ]
    recommended, reasons = np.array(advice, dtype=object).T
    variables: dict[str, Any] = {
        name: (("solute", "model"), table[name].to_numpy().reshape(len(every), -1).copy(), attrs)
        for name, attrs in _COLUMNS.items()
        if name in table
    }
    variables["recommended"] = ("solute", recommended, described("model of least held-out error"))
    variables["reason"] = ("solute", reasons, described("grounds for the recommendation"))
    coords = {
        "solute": ("solute", [series.label for series in every], described("solute")),
        "solvent": ("solute", [series.solvent for series in every], described("solvent")),
        "points": ("solute", [len(s.solubility) for s in every], described("number of points")),
        "model": ("model", names, described("model")),
        "equation": ("model", [m.equation for m in chosen], described("number in Belghait et al.")),
    }
    return xr.Dataset(variables, coords, {"objective": objective, "density_source": density})


def ranking(comparison: xr.Dataset, solute: str | None = None) -> pd.DataFrame:
    """One solute's models from `compare` as a table, by held-out error and then by AARD."""
    one = of_solute(comparison, solute)
    columns = ["equation", *(name for name in _COLUMNS if name in one)]
    index = pd.Index(one["model"].values, name="model")
    return _ordered(pd.DataFrame({name: one[name].values for name in columns}, index))


def of_solute(comparison: xr.Dataset, solute: str | None) -> xr.Dataset:
    """The part of a comparison for `solute`, which may be None if there is only one."""
    if not (isinstance(comparison, xr.Dataset) and "recommended" in comparison):
        raise InputError("Expected the result of solnb.compare.")
    names = np.atleast_1d(comparison["solute"].values).tolist()
    if solute is None and len(names) > 1:
        raise InputError(f"The comparison holds several solutes. Pass one, as solute={names[0]!r}.")
    if solute is not None and solute not in names:
        raise unknown("solute", solute, names)
    return comparison.sel(solute=solute or names[0]) if "solute" in comparison.dims else comparison


def _models(models: Iterable[ModelName] | ModelName) -> list[SolubilityModel]:
    listed = models if isinstance(models, Iterable) and not isinstance(models, str) else [models]
    chosen = [resolve(model) for model in listed]
    names = [model.name for model in chosen]
    if not names:
        raise InputError("Choose at least one model.")
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"Two models are named {repeated[0]!r}. Give each a name of its own.")
    return chosen


def _cells(
    tasks: Sequence[tuple[SolubilityModel, Series]],
    objective: Objective,
    validate: bool,
    given: Mapping[str, Compound],
) -> Iterator[dict[str, Any]]:
    folds = [_folds(series) if validate else [] for _, series in tasks]
    reduced = [
        (m, s.subset(~held)) for (m, s), own in zip(tasks, folds, strict=True) for held in own
    ]
    outcomes = solve([*tasks, *reduced], objective, given)
    trained = iter(outcomes[len(tasks) :])
    for (model, series), outcome, own in zip(tasks, outcomes, folds, strict=False):
        tests = [(held, next(trained)) for held in own]
        cell: dict[str, Any] = dict.fromkeys(_COLUMNS, np.nan) | {"rank": 0, "note": outcome}
        cell["constants"] = len(constant_names(model, series))
        if isinstance(outcome, Curve):
            notes = []
            cell |= {"aard": outcome.aard, "rank": outcome.rank}
            if (aicc := outcome.aicc) is None:
                notes.append("too few points for AICc")
            else:
                cell["aicc"] = aicc
            if validate:
                error = _held_out(series, tests)
                if isinstance(error, str):
                    notes.append(f"no held-out error: {error}")
                else:
                    cell["held_out_aard"] = error
            cell["note"] = "; ".join(notes)
        yield cell


def _folds(series: Series) -> list[Flags]:
    labels, levels = isotherms(series.temperature)
    return [labels == k for k in range(len(levels))] if len(levels) >= _FEWEST_ISOTHERMS else []


def _held_out(series: Series, tests: Sequence[tuple[Flags, Outcome]]) -> float | str:
    """The AARD over all held-out points, or why there is none."""
    if not tests:
        return f"fewer than {_FEWEST_ISOTHERMS} isotherms"
    errors = []
    for held, outcome in tests:
        if isinstance(outcome, str):
            return f"with an isotherm left out, {outcome}"
        unseen = series.subset(held)
        response, _, failure = outcome.estimate(unseen.states)
        if cause := next(filter(None, failure), ""):
            if cause == UNDETERMINED:
                return "needs more isotherms"
            return f"at {unseen.temperature[0]:g} K, {cause}"
        errors.append(outcome.solubility(response) / unseen.solubility - 1)
    return float(100 * np.abs(np.concatenate(errors)).mean())


def _ordered(table: pd.DataFrame) -> pd.DataFrame:
    keys = [name for name in ("held_out_aard", "aard") if name in table]
    return table.sort_values(keys, key=lambda column: column.round(_DECIMALS), kind="stable")


def _recommend(table: pd.DataFrame) -> tuple[str, str]:
    """The model to predict with, or "", and the grounds."""
    if table["aard"].isna().all():
        return "", f"No model could be fitted: {table['note'].iloc[0]}."
    closest = table["aard"].round(_DECIMALS).idxmin()
    fits = f"{closest} fits most closely (AARD {table.at[closest, 'aard']:.1f} %)"
    if "held_out_aard" not in table:
        return "", f"No recommendation without held-out errors. {fits}."
    held_out = table["held_out_aard"]
    if held_out.isna().all():
        return "", f"No recommendation ({table.at[closest, 'note']}). {fits}."
    best = _ordered(table).index[0]
    reason = f"{best} predicts a left-out isotherm best (held-out AARD {held_out[best]:.1f} %)"
    if best == closest:
        return best, f"{reason} and also fits most closely."
    if np.isnan(held_out[closest]):
        return best, f"{reason}. {fits}, but these data cannot test its predictions."
    return best, f"{reason}. {fits}, but predicts with {held_out[closest]:.1f} %."
