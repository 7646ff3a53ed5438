"""One result of each kind that can be saved, and what each kind of fit is asked to predict."""

from functools import cache

import numpy as np
from mixed import in_fluid, in_liquids

import solnb
from solnb.papers import ha2017

OWN_FORMULA = "ln(y) = (a0 + a1*rho + a2/T)/(1 + b1*P)"
# Synthetic: the solvents are invented points of Hansen space.
SOLVENTS = {
    "=1+1": (18, 8, 8),
    "<b>": (17, 10, 6),
    "$x$": (19, 6, 9),
    "a_b%": (18, 9, 11),
    "e": (15, 0, 0),
    "f": (15, 16, 30),
    "g": (20, 18, 4),
    "h": (21, 1, 3),
}


def scores():
    good = {name: k < 4 for k, name in enumerate(SOLVENTS)}
    return solnb.hansen.solvent_scores(good, references=SOLVENTS, solute="synthetic resin")


def _own_compound_fit():
    """Triclosan's points under a name that no table knows, with invented constants."""
    data = solnb.load("triclosan").drop_vars("solute").assign_coords(solute="mine")
    mine = solnb.compound(
        "mine",
        critical_temperature=900,
        critical_pressure=3e6,
        acentric_factor=0.8,
        solid_volume=2e-4,
    )
    model = solnb.EquationOfState("peng-robinson", sublimation=True, lij=0.01)
    return solnb.fit(data, model, compounds=[mine])


def _weighted_fit():
    data = in_liquids()
    data["uncertainty"] = 1e-6 + 0.02 * data["solubility"]
    return solnb.fit(data, "jouyban-acree-vant-hoff", weights="uncertainty")


def _acid_fit(model):
    return solnb.fit(solnb.load("phenolic-acids"), model, solute="salicylic acid")


BUILDERS = {
    "solubilities": lambda: solnb.load("phenolic-acids"),
    "boiling-points": lambda: ha2017.dew_data("aniline"),
    "comparison": lambda: solnb.compare(solnb.load("triclosan"), ["chrastil", "bartle"]),
    "table": lambda: solnb.ranking(result("comparison")),
    "collection": lambda: {"a/b": {"scores": scores()}, "y": solnb.load("triclosan")["solubility"]},
    "correlation": lambda: solnb.fit(solnb.load("triclosan"), 19, molar_mass="289.54 g/mol"),
    "own-formula": lambda: solnb.fit(solnb.load("triclosan"), solnb.Correlation("m", OWN_FORMULA)),
    "lambda-h": lambda: _acid_fit("lambda-h"),
    "cpa": lambda: _acid_fit("cpa"),
    "own-compound": _own_compound_fit,
    "wilson": lambda: ha2017.refit("cyclohexanone"),
    "nrtl": lambda: solnb.fit(
        ha2017.dew_data("aniline"),
        "nrtl",
        alpha=0.4,
        vapour_pressures={"cyclohexanol": ha2017._antoine("aniline")["cyclohexanol"]},
    ),
    "flash-points": lambda: solnb.fit(ha2017.flash_data("cyclohexanone"), "wilson"),
    "sphere": lambda: solnb.fit(scores(), "hansen-sphere"),
    "mixed-solvent": in_liquids,
    "jouyban-acree": lambda: solnb.fit(in_liquids(), "jouyban-acree"),
    "log-linear": lambda: solnb.fit(in_liquids(), "log-linear"),
    "weighted": _weighted_fit,
    "cosolvent": lambda: solnb.fit(in_fluid(), "mendez-santiago-teja-cosolvent"),
    "ethane": lambda: solnb.fit(in_fluid([0], "ethane"), "chrastil"),
}


@cache
def result(name):
    return BUILDERS[name]()


def prediction(fit):
    if "score" in fit.points:
        return fit.predict("acetone")
    if "component" in fit.points.dims:
        x = np.array([0.2, 0.7])
        at = {"pressure": 9e4} if fit.model == "nrtl" else {}
        return fit.predict(dict(zip(fit.components, (x, 1 - x), strict=True)), **at)
    solvent = {"ethanol": [0.015, 0.3]} if fit.basis else None
    if fit.medium == "liquid":
        return fit.predict([290.0, 311.0], solvent=solvent)
    return fit.predict([315.0, 327.0], [13e6, 27e6], solvent=solvent and {"ethanol": 0.015})
