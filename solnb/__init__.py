"""Solubility and phase equilibrium in Jupyter, checked against published papers.

The public interface is the names below, `solnb.charts`, `solnb.widgets` and `solnb.papers`.
"""

from importlib import import_module
from importlib.metadata import version
from types import ModuleType
from typing import TYPE_CHECKING

from solnb import charts, hansen
from solnb._errors import (
    ClaimError,
    DownloadError,
    FitError,
    InputError,
    ReadError,
    SolnbError,
    SolnbWarning,
)
from solnb.datasets._catalogue import catalogue, load
from solnb.datasets._compounds import compound
from solnb.datasets._concentration import convert_solubility, gravimetric_solubility
from solnb.datasets._reading import read
from solnb.equilibria._eos_calls import fluid_state, saturation, solubility
from solnb.equilibria._hansen_solvent import hansen_parameters
from solnb.fitting._compare import compare, ranking
from solnb.fitting._derived import best_conditions, crossover, enthalpies, self_consistency
from solnb.fitting._eos_form import EquationOfState
from solnb.fitting._fit import fit
from solnb.fitting._result import Fit
from solnb.models._correlation import Correlation
from solnb.models._density_correlations import CORRELATIONS
from solnb.papers import reproduce
from solnb.substances._compound import AssociationGroup, Compound

if TYPE_CHECKING:
    from solnb import widgets as widgets

__version__ = version("solnb")
__all__ = [
    "CORRELATIONS",
    "AssociationGroup",
    "ClaimError",
    "Compound",
    "Correlation",
    "DownloadError",
    "EquationOfState",
    "Fit",
    "FitError",
    "InputError",
    "ReadError",
    "SolnbError",
    "SolnbWarning",
    "best_conditions",
    "catalogue",
    "charts",
    "compare",
    "compound",
    "convert_solubility",
    "crossover",
    "enthalpies",
    "fit",
    "fluid_state",
    "gravimetric_solubility",
    "hansen",
    "hansen_parameters",
    "load",
    "ranking",
    "read",
    "reproduce",
    "saturation",
    "self_consistency",
    "solubility",
]


def __getattr__(name: str) -> ModuleType:
    # The widget libraries are slow to import, and scripts never need them.
    if name == "widgets":
        return import_module("solnb.widgets")
    raise AttributeError(f"module 'solnb' has no attribute {name!r}")
