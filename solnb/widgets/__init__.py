"""Calculators for JupyterLab. They hold controls and layout; the science is in `solnb`."""

from solnb.widgets._correlations import CorrelationCalculator

__all__ = ["CorrelationCalculator"]
