"""Calculators for JupyterLab. They hold controls and layout; the science is in `solnb`."""

from solnb.widgets._aqueous import AqueousCalculator
from solnb.widgets._correlations import CorrelationCalculator
from solnb.widgets._flash import FlashPointCalculator
from solnb.widgets._hansen import HansenCalculator
from solnb.widgets._supercritical import SupercriticalCalculator
from solnb.widgets._vle import TxyCalculator

__all__ = [
    "AqueousCalculator",
    "CorrelationCalculator",
    "FlashPointCalculator",
    "HansenCalculator",
    "SupercriticalCalculator",
    "TxyCalculator",
]
