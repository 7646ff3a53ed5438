"""The stored form of a fit to solubilities."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from solnb._typing import Floats
from solnb.datasets._schema import Series, split
from solnb.fitting.solubility._correlation import DesignMatrix, FittedCorrelation
from solnb.fitting.solubility._equation_of_state import EquationOfState, _BoundEquationOfState
from solnb.fitting.solubility._fitted import FittedModel
from solnb.fitting.solubility._lambda_h import LambdaH, _BoundLambdaH
from solnb.fitting.solubility._nonlinear import FittedNonlinear
from solnb.fitting.solubility._result import SolubilityFit
from solnb.models._correlation import Correlation
from solnb.results._netcdf import Group
from solnb.results._stored_fit import fit_fields, fit_group, restored_constant, stored_constant
from solnb.substances._compound import UNITS, AssociationGroup, Compound

KIND = "solubility fit"


def stored(fit: SolubilityFit) -> Group:
    series = fit._curve.series
    record = {
        "label": fit.solute,
        "solute": series.solute,
        "solvent": series.solvent,
        "density_source": fit.density_source,
        "density_caveat": fit._density_caveat,
        "aard": fit.aard,
        "aicc": fit.aicc,
        "inputs": fit.inputs,
        "equation": _stored_equation(fit._curve),
    }
    return fit_group(fit, KIND, record, {})


def restored(group: Group) -> SolubilityFit:
    record, fields = group.record, fit_fields(group)
    [points] = split(group.data)
    series = replace(
        points, label=record["label"], solute=record["solute"], solvent=record["solvent"]
    )
    return SolubilityFit(
        **fields,
        solute=record["label"],
        density_source=record["density_source"],
        aard=record["aard"],
        aicc=record["aicc"],
        inputs=record["inputs"],
        _curve=_restored_curve(record["equation"], fields, series),
        _density_caveat=record["density_caveat"],
    )


def _stored_equation(curve: FittedModel) -> dict[str, Any]:
    match curve:
        case FittedCorrelation(matrix=matrix):
            return {
                "type": "correlation",
                "number": matrix.model.equation,
                "molar_mass": matrix.molar_mass,
                "last_digits": curve.coordinates,
            }
        case FittedNonlinear(bound=_BoundLambdaH(solute=solute)):
            return {"type": "lambda-h", "solute": _stored_compound(solute)}
        case FittedNonlinear(bound=_BoundEquationOfState(spec=spec, system=system)):
            solvent, solute = system.model.compounds
            return {
                "type": "equation of state",
                "model": system.model.name,
                "kij": spec.kij,
                "lij": spec.lij,
                "sublimation": spec.sublimation,
                "route": system.route,
                "solute": _stored_compound(solute),
                "solvent": _stored_compound(solvent),
            }
    raise AssertionError(f"{type(curve).__name__} has no stored form")


def _restored_curve(
    equation: Mapping[str, Any], fit: Mapping[str, Any], series: Series
) -> FittedModel:
    def constants(names: tuple[str, ...]) -> Floats:
        return np.array([fit["parameters"][name] for name in names], float)

    if equation["type"] == "correlation":
        model = Correlation(
            fit["model"], fit["formula"], source=fit["source"], equation=equation["number"]
        )
        matrix = DesignMatrix(model, series, equation["molar_mass"])
        return _correlation_curve(matrix, constants(model.constants), equation["last_digits"])
    solute = _restored_compound(equation["solute"])
    if equation["type"] == "lambda-h":
        bound = LambdaH().bind(series, solute, Compound(series.solvent, {}))
    else:
        options = {key: equation[key] for key in ("kij", "lij", "sublimation", "route")}
        spec = EquationOfState(equation["model"], name=fit["model"], **options)
        bound = spec.bind(series, solute, _restored_compound(equation["solvent"]))
    values = constants(bound.names)
    return FittedNonlinear(bound, values, bound.evaluate(values, series.states))


def _correlation_curve(
    matrix: DesignMatrix, constants: Floats, last_digits: Any
) -> FittedCorrelation:
    """The constants define the curve. The solver's own coordinates depend on the machine's SVD,
    and serve only where they give the very same constants, to spare the last digits a rounding."""
    if len(last_digits) == matrix.rank:
        exact = FittedCorrelation(matrix, np.array(last_digits, float))
        if np.array_equal(exact.constants, constants):
            return exact
    design = matrix.design
    above, below = np.split(constants, [design.numerator.shape[1]])
    divisor = design.denominator @ np.r_[1, below]
    top = matrix.top.vectors.T @ (design.numerator @ above) / divisor.mean()
    bottom = np.linalg.lstsq(design.denominator @ matrix.directions, divisor / divisor.mean() - 1)[
        0
    ]
    return FittedCorrelation(matrix, np.r_[top, bottom])


def _stored_compound(compound: Compound) -> dict[str, Any]:
    groups = [
        {
            "name": group.name,
            "scheme": group.scheme,
            "energy": group.energy,
            "volume": group.volume,
            "source": group.source,
            "count": count,
        }
        for group, count in (compound.groups or {}).items()
    ]
    return {
        "name": compound.name,
        "constants": {k: stored_constant(c, UNITS[k]) for k, c in compound.constants.items()},
        "groups": None if compound.groups is None else groups,
    }


def _restored_compound(record: Mapping[str, Any]) -> Compound:
    groups = {
        AssociationGroup(g["name"], g["scheme"], g["energy"], g["volume"], g["source"]): g["count"]
        for g in record["groups"] or ()
    }
    constants = {name: restored_constant(c) for name, c in record["constants"].items()}
    return Compound(record["name"], constants, None if record["groups"] is None else groups)
