"""Calculators for JupyterLab. They hold controls and layout; the science is in `solnb`."""

from solnb.widgets._aqueous import AqueousCalculator
from solnb.widgets._correlations import CorrelationCalculator
from solnb.widgets._hansen import HansenCalculator
from solnb.widgets._supercritical import SupercriticalCalculator

__all__ = [
    "AqueousCalculator",
    "CorrelationCalculator",
    "HansenCalculator",
    "SupercriticalCalculator",
]
