"""Charts of fits and comparisons. Each is described once, and drawn for print or live."""

from solnb.charts._chart import Chart
from solnb.charts._liquid import ph_curve, temperature_curve
from solnb.charts._solubility import isotherms, parity, ranking, residuals, self_consistency

__all__ = [
    "Chart",
    "isotherms",
    "parity",
    "ph_curve",
    "ranking",
    "residuals",
    "self_consistency",
    "temperature_curve",
]
