"""Screening solvents by Hansen parameters, which `solnb.hansen_parameters` calculates."""

from solnb._arguments import name_faults
from solnb.datasets._hansen_schema import solvent_scores
from solnb.equilibria.hansen._cosolvent import rank_cosolvents
from solnb.equilibria.hansen._solvent import giddings_parameter
from solnb.equilibria.hansen._space import Sphere, from_prism, teas_fractions, to_prism
from solnb.fitting._hansen_quadratic import fit_shortcut, shortcut_error
from solnb.substances._hansen_reference import Reference

__all__ = [
    "Reference",
    "Sphere",
    "fit_shortcut",
    "from_prism",
    "giddings_parameter",
    "rank_cosolvents",
    "shortcut_error",
    "solvent_scores",
    "teas_fractions",
    "to_prism",
]


name_faults(globals())
