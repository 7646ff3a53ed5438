"""The stored form of what every kind of fit has.

Each key is spelt out here and in the modules beside this one, so that renaming a field of a class
cannot change the file format.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from solnb.datasets._schema import described
from solnb.fitting.core._fit import Fit
from solnb.results._netcdf import Group
from solnb.substances._constant import Constant


def constants_of(fit: Fit) -> xr.Dataset:
    """The fitted constants on the dimension "constant"."""
    errors = [fit.standard_errors.get(name, np.nan) for name in fit.parameters]
    return xr.Dataset(
        {
            "value": ("constant", np.array([*fit.parameters.values()], float)),
            "standard_error": ("constant", np.array(errors, float)),
        },
        {"constant": ("constant", np.array([*fit.parameters], object), described("constant"))},
        {"formula": fit.formula, "units": fit.units},
    )


def fit_group(fit: Fit, kind: str, own: Mapping[str, Any], groups: Mapping[str, Group]) -> Group:
    """The points at the top, with the record and groups of this `kind` added to the shared ones."""
    record = {
        "kind": kind,
        "model": fit.model,
        "source": fit.source,
        "objective": fit.objective,
        "rank": fit.rank,
        "notes": fit.notes,
    }
    return Group(fit.points, {**record, **own}, {"constants": Group(constants_of(fit)), **groups})


def fit_fields(group: Group) -> dict[str, Any]:
    """The arguments of `Fit`."""
    record, constants = group.record, group.groups["constants"].data
    names = constants["constant"].values.tolist()
    errors = zip(names, constants["standard_error"].values.tolist(), strict=True)
    return {
        "model": record["model"],
        "formula": constants.attrs["formula"],
        "units": constants.attrs["units"],
        "source": record["source"],
        "objective": record["objective"],
        "parameters": dict(zip(names, constants["value"].values.tolist(), strict=True)),
        "standard_errors": {name: error for name, error in errors if not math.isnan(error)},
        "rank": record["rank"],
        "points": group.data,
        "notes": tuple(record["notes"]),
    }


def finite(value: float) -> float | None:
    """JSON has no NaN and no infinity."""
    return value if math.isfinite(value) else None


def stored_constant(constant: Constant, units: str) -> dict[str, Any]:
    return {
        "value": finite(constant.value),
        "units": units,
        "source": constant.source,
        "estimated": constant.estimated,
        "valid": constant.valid,
    }


def restored_constant(record: Mapping[str, Any]) -> Constant:
    value = math.nan if record["value"] is None else record["value"]
    valid = record["valid"] and tuple(record["valid"])
    return Constant(value, record["source"], record["estimated"], valid)
