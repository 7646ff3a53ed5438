"""Solubility and phase equilibrium in Jupyter, checked against published papers.

The public interface is the names below, `solnb.charts`, `solnb.widgets` and `solnb.papers`.
"""

from importlib import import_module
from importlib.metadata import version
from types import ModuleType
from typing import TYPE_CHECKING

from solnb import charts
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
from solnb.datasets._reading import read
from solnb.fitting._compare import compare, ranking
from solnb.fitting._derived import best_conditions, crossover, enthalpies, self_consistency
from solnb.fitting._fit import fit
from solnb.fitting._result import Fit
from solnb.models._correlation import Correlation
from solnb.models._density_correlations import CORRELATIONS
from solnb.papers import reproduce

if TYPE_CHECKING:
    from solnb import widgets as widgets

__version__ = version("solnb")
__all__ = [
    "CORRELATIONS",
    "ClaimError",
    "Correlation",
    "DownloadError",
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
    "crossover",
    "enthalpies",
    "fit",
    "load",
    "ranking",
    "read",
    "reproduce",
    "self_consistency",
]


def __getattr__(name: str) -> ModuleType:
    # The widget libraries are slow to import, and scripts never need them.
    if name == "widgets":
        return import_module("solnb.widgets")
    raise AttributeError(f"module 'solnb' has no attribute {name!r}")
