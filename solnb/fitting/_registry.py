"""One entry point for every kind of fit."""

import inspect
from collections.abc import Callable, Sequence
from typing import Any, Literal, overload

import xarray as xr

from solnb._errors import InputError, unknown
from solnb.fitting.activity._fit import ACTIVITY_MODELS, fit_activity
from solnb.fitting.activity._result import ActivityFit
from solnb.fitting.core._fit import Fit
from solnb.fitting.solubility import _models
from solnb.fitting.solubility._fit import fit_solubility
from solnb.fitting.solubility._result import SolubilityFit
from solnb.fitting.sphere import _fit as _sphere_fit


@overload
def fit(
    data: xr.Dataset | Sequence[xr.Dataset], model: Literal["wilson", "nrtl"], **options: Any
) -> ActivityFit: ...
@overload
def fit(
    data: xr.Dataset, model: Literal["hansen-sphere"], **options: Any
) -> _sphere_fit.SphereFit: ...
@overload
def fit(data: xr.Dataset, model: _models.ModelName, **options: Any) -> SolubilityFit: ...
def fit(data: Any, model: Any, **options: Any) -> Fit:
    """Fit a model to measurements. No starting guess is needed, and the result shows as a report.

    **Solubility**, from `solnb.read` or `solnb.load`. `model` is a name in `solnb.CORRELATIONS` or
    its equation number; "vant-hoff", "apelblat" or "lambda-h" for a liquid; "peng-robinson",
    "srk", "qlf" or "cpa" to fit one kij; or a `Correlation` or `EquationOfState` of your own.

        objective: "log" (the default) for least squares in ln y, or "aard" for the least average
            absolute relative deviation.
        density: "reference" (the default) for Span and Wagner's equation, or "given".
        solute: Which series, if the dataset holds several: "aspirin" or "aspirin in ethanol".
        molar_mass: The solute's, for one constant of a correlation written in concentration.
        compounds: Results of `solnb.compound`, used in place of looking up the same names.

    **Flash points or boiling points**, from `solnb.flash_point_data` or `solnb.vle_data`, or a list
    of both. `model` is "wilson" or "nrtl".

        objective: "absolute" (the default) or "squares", of the errors in temperature.
        flash_points, vapour_pressures: As in `solnb.flash_point`.
        volumes: Wilson's molar volumes.
        alpha: NRTL's non-randomness, which is held fixed. The default is 0.3.

    **Solvent scores**, from `solnb.hansen.solvent_scores`. `model` is "hansen-sphere".

        good: The score or scores that count as good. Without it they must be 1 (good) and 0.
    """
    name = model.casefold() if isinstance(model, str) else None
    if name == _sphere_fit.MODEL:
        return _call(_sphere_fit.fit_sphere, data, **options)
    if name in ACTIVITY_MODELS:
        return _call(fit_activity, data, name, **options)
    try:
        chosen = _models.resolve(model)
    except InputError:
        raise unknown(
            "model", model, [*_models.NAMES, *ACTIVITY_MODELS, _sphere_fit.MODEL]
        ) from None
    return _call(fit_solubility, data, chosen, **options)


def _call(function: Callable[..., Fit], /, *arguments: Any, **options: Any) -> Fit:
    parameters = inspect.signature(function).parameters.values()
    accepted = [p.name for p in parameters if p.kind is p.KEYWORD_ONLY]
    for option in options:
        if option not in accepted:
            raise unknown("option of this fit", option, accepted)
    return function(*arguments, **options)
