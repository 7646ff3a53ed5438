"""The equations of state for users: compounds and conditions in, labelled datasets out."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import xarray as xr

from solnb._errors import InputError, SolnbWarning
from solnb._typing import Floats
from solnb.datasets._composition import fractions
from solnb.datasets._compounds import compound
from solnb.datasets._concentration import convert_solubility
from solnb.datasets._grid import Grid
from solnb.datasets._schema import attrs_of, described
from solnb.equilibria._density import coexistence, stable_density
from solnb.equilibria._solid import Inputs, Route, SolidInFluid
from solnb.models._eos import Model
from solnb.models._equations_of_state import model_named
from solnb.substances._compound import Compound
from solnb.substances._constant import ATMOSPHERE

_STATES_AT_ONCE = 4096  # bounds the working memory
_FAILURE = described("why the state has no answer")


def _batches(count: int) -> Iterator[slice]:
    return (slice(i, i + _STATES_AT_ONCE) for i in range(0, count, _STATES_AT_ONCE))


def _mixture(given: Any) -> tuple[list[Compound], Floats]:
    amounts = given if isinstance(given, Mapping) else {given: 1.0}
    compounds = [compound(key) for key in amounts]
    named = dict(zip((c.name for c in compounds), amounts.values(), strict=True))
    x = fractions(named)
    if x.shape != (len(compounds),):
        raise InputError("Give each compound once, with one mole fraction.")
    return compounds, x.values


def _matrix(given: Any, names: Sequence[str], symbol: str) -> Floats:
    """A symmetric matrix from one number, or from a mapping that has every pair."""
    pairs = list(combinations(range(len(names)), 2))
    if not isinstance(given, Mapping):
        if pairs and (given is None or (len(pairs) > 1 and given != 0)):
            example = f"{{({names[0]!r}, {names[1]!r}): 0.1, ...}}" if len(pairs) > 1 else "0.1"
            raise InputError(f"Give {symbol} for every pair, as in {symbol}={example}, or 0.")
        given = {(names[i], names[j]): given for i, j in pairs}
    matrix = np.zeros((len(names), len(names)))
    for i, j in pairs:
        value = given.get((names[i], names[j]), given.get((names[j], names[i])))
        if not (isinstance(value, int | float | np.number) and abs(float(value)) < 1):
            raise InputError(
                f"{symbol} of ({names[i]!r}, {names[j]!r}) must be a number between -1 and 1, "
                f"not {value!r}."
            )
        matrix[i, j] = matrix[j, i] = value
    return matrix


def _interactions(model: Model, kij: Any, lij: Any) -> tuple[Floats, Floats]:
    names = [c.name for c in model.compounds]
    matrices = _matrix(kij, names, "kij"), _matrix(lij, names, "lij")
    if matrices[1].any() and not model.takes_lij:
        raise InputError(f"The model {model.name} has no lij.")
    return matrices


def solubility(
    solute: str | Compound,
    solvent: str | Compound | Mapping[Any, float],
    model: str,
    *,
    kij: Any,
    temperature: Any,
    pressure: Any = None,
    ph: Any = None,
    lij: Any = 0,
    route: Route | None = None,
) -> xr.Dataset:
    """The solubility of a pure solid by "peng-robinson", "srk", "qlf" or "cpa".

    Args:
        solute: A name, or the result of `solnb.compound`.
        solvent: The same, or a mapping of such to mole fractions without the solute.
        kij: One number, or for several solvents a mapping from each pair of names to one. There
            is no default, because a solubility can move tenfold with 0.05.
        pressure: Needed for CO2; for a liquid it defaults to one atmosphere.
        ph: For an acid in water. By default it follows from the charge balance.
        lij: As `kij`, for the covolume.
        route: Where the solid's fugacity comes from: "sublimation" pressure, the default in CO2,
            or "melting" data, the default otherwise.

    Returns:
        `solubility` as mole fraction, NaN where `failure` gives a cause. In water also the
        `concentration` in g/L, and for an acid the `neutral` part and the `solution_ph`.
        `attrs["constants"]` lists every constant used, with its source.
    """
    solvents, proportions = _mixture(solvent)
    system = SolidInFluid(model_named(model), compound(solute), solvents, proportions, route)
    matrices = _interactions(system.model, kij, lij)
    if pressure is None and system.in_co2:
        raise InputError("A solubility in CO2 needs a pressure.")
    if ph is not None:
        system.require_acid()
    grid = Grid(
        temperature=temperature, pressure=ATMOSPHERE if pressure is None else pressure, ph=ph
    )
    t, p, acidity = grid["temperature"], grid["pressure"], grid["ph"]
    for caution in system.cautions(t):
        warnings.warn(caution, SolnbWarning, stacklevel=2)
    parts = [
        system.saturate(Inputs(t[i], p[i], acidity[i], *matrices, system.log_sublimation(t[i])))
        for i in _batches(len(t))
    ]
    total, neutral, solution_ph, failure = map(np.concatenate, zip(*parts, strict=True))

    variables = {"solubility": (total, attrs_of("solubility"))}
    if system.in_water and "molar_mass" in system.solute.constants:
        pair = {"solute": system.solute, "solvent": solvents[0]}
        grams = convert_solubility(np.nan_to_num(total), "mole fraction", "g/L", **pair).values
        attrs = described("solubility per litre of water", "g/L")
        variables["concentration"] = (np.where(failure == "", grams, np.nan), attrs)
    if system.dissociates:
        variables["neutral"] = (neutral, described("mole fraction of the neutral acid", "mol/mol"))
        variables["solution_ph"] = (solution_ph, described("pH of the saturated solution"))
    sources = "\n".join(f"{name}: {text}" for name, text in system.sources().items())
    result = grid.dataset(variables | {"failure": (failure, _FAILURE)})
    return result.assign_attrs(
        solute=system.solute.name, model=system.model.name, constants=sources
    )


def fluid_state(
    mixture: str | Compound | Mapping[Any, float],
    model: str,
    *,
    temperature: Any,
    pressure: Any,
    kij: Any = None,
    lij: Any = 0,
) -> xr.Dataset:
    """`density`, `compressibility` and `ln_phi` of a compound, or a mapping of mole fractions.

    Of the model's roots the one of least Gibbs energy is taken. A mixture is taken to be one
    phase, and needs `kij` as in `solubility`.
    """
    compounds, x = _mixture(mixture)
    equation = model_named(model)(compounds)
    matrices = _interactions(equation, kij, lij)
    grid = Grid(temperature=temperature, pressure=pressure)
    t, p = grid["temperature"], grid["pressure"]
    density, ln_phi = np.empty(len(t)), np.empty((len(t), len(x)))
    for i in _batches(len(t)):
        with np.errstate(all="ignore"):
            fluid = equation.at(t[i], np.tile(x, (len(t[i]), 1)), *matrices)
            density[i] = stable_density(fluid, p[i])
            ln_phi[i] = fluid.ln_phi(density[i], p[i])
    molar_mass = x @ [c["molar_mass"] for c in compounds]
    failure = np.where(np.isnan(density), "the model has no usable density at this state", "")
    result = grid.dataset(
        {
            "density": (molar_mass * density, described("density", "kg/m^3")),
            "compressibility": (p / (density * equation.gas_constant * t), described("Z")),
            "failure": (failure.astype(object), _FAILURE),
        }
    )
    like = result["density"]
    ln_phi = ln_phi.reshape(*like.shape, len(x))
    result["ln_phi"] = ((*like.dims, "component"), ln_phi, described("ln fugacity coefficient"))
    names = ("component", [c.name for c in compounds], described("component"))
    return result.assign_coords(component=names).assign_attrs(model=equation.name)


def saturation(pure: str | Compound, model: str, *, temperature: Any) -> xr.Dataset:
    """A compound's `vapour_pressure`, `liquid_density` and `vapour_density` by the model."""
    substance = compound(pure)
    equation = model_named(model)([substance])
    grid, none = Grid(temperature=temperature), np.zeros((1, 1))
    t = grid["temperature"]
    pressure, densities = np.empty(len(t)), np.empty((2, len(t)))
    for i in _batches(len(t)):
        with np.errstate(all="ignore"):
            fluid = equation.at(t[i], np.ones((len(t[i]), 1)), none, none)
            pressure[i], densities[:, i] = coexistence(fluid)
    vapour, liquid = substance["molar_mass"] * densities
    cause = "the model has no liquid beside its vapour, as above its critical temperature"
    return grid.dataset(
        {
            "vapour_pressure": (pressure, described("vapour pressure", "Pa")),
            "liquid_density": (liquid, described("density of the saturated liquid", "kg/m^3")),
            "vapour_density": (vapour, described("density of the saturated vapour", "kg/m^3")),
            "failure": (np.where(np.isnan(pressure), cause, "").astype(object), _FAILURE),
        }
    ).assign_attrs(model=equation.name)
