"""Made-up solubilities in mixed solvents, from known constants."""

import numpy as np
import xarray as xr
from CoolProp.CoolProp import PropsSI

TRUE = {"A1": 2.5, "B1": -2100, "A2": 2.4, "B2": -3400, "J0": 1500, "J1": 600, "J2": -250}
FRACTIONS = np.linspace(0, 1, 9)
TEMPERATURES = np.arange(288.15, 319, 10)


def ln_x(t, w, c=TRUE):
    ends = w * (c["A1"] + c["B1"] / t) + (1 - w) * (c["A2"] + c["B2"] / t)
    return ends + w * (1 - w) / t * sum(c[f"J{i}"] * (2 * w - 1) ** i for i in range(3))


def labelled(values, first, second, w, basis):
    coords = {"solute": "drug", "component_1": first, "component_2": second, "basis": basis}
    variables = {name: ("point", column) for name, column in values.items()}
    return xr.Dataset(variables, coords | {"fraction_1": ("point", w)})


def in_liquids(fractions=FRACTIONS, temperatures=TEMPERATURES, noise=0.02, seed=0, constants=TRUE):
    w, t = (axis.ravel() for axis in np.meshgrid(fractions, temperatures))
    x = np.exp(ln_x(t, w, constants) + np.random.default_rng(seed).normal(0, noise, len(t)))
    return labelled({"temperature": t, "solubility": x}, "ethanol", "water", w, "mass")


def in_fluid(fractions=(0, 0.01, 0.02, 0.04), fluid="CO2", temperatures=(313, 323, 333)):
    grid = np.meshgrid(fractions, temperatures, [12e6, 16e6, 20e6, 28e6])
    w, t, p = (axis.ravel() for axis in grid)
    rho = PropsSI("D", "T", t, "P", p, fluid)
    noise = np.random.default_rng(1).normal(0, 0.02, len(t))
    y = np.exp((-9000 + 3 * rho + 9000 * w) / t + 17 + noise) / (p / 1e5)
    return labelled({"temperature": t, "pressure": p, "solubility": y}, "ethanol", fluid, w, "mole")


def as_table(data):
    rows = zip(*(data[n].values for n in ("fraction_1", "temperature", "solubility")), strict=True)
    lines = [f"drug,ethanol,water,{w:g},{t:g},{x:.4e}" for w, t, x in rows]
    return "\n".join(["solute,solvent 1,solvent 2,w1,T (K),solubility (mol/mol)", *lines])
