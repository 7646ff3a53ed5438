"""A kind of model that solnb does not have, in one module: ln x = a - b (300 K / T)^c."""

import numpy as np

from solnb.fitting.solubility._fitted import Description
from solnb.fitting.solubility._nonlinear import BoundNonlinear, Linearised, NonlinearModel


class PowerLaw(NonlinearModel):
    name = record_type = "power-law"
    source = "made up for a test"

    def applies_to(self, system):
        return not (system.medium.fluid or system.spans_compositions)

    def constants(self, series):
        return Bound.names

    def bind(self, series, compound):
        return Bound(series, 300.0)

    def rebind(self, record, series):
        return Bound(series, record["reference"])


class Bound(BoundNonlinear):
    names = "a", "b", "c"

    def __init__(self, series, reference):
        self.series, self.reference = series, reference

    def start(self):
        slope, a = np.polyfit(
            self.reference / self.series.temperature, np.log(self.series.solubility), 1
        )
        return np.array([a, -slope, 1.0])

    def evaluate(self, constants, states):
        (a, b, c), ratio = constants, self.reference / states.temperature
        slopes = np.column_stack([np.ones_like(ratio), -(ratio**c), -b * ratio**c * np.log(ratio)])
        return Linearised(a - b * ratio**c, slopes, np.full(len(ratio), "", object))

    def describe(self):
        return Description("ln(x) = a - b*(300/T)^c", "T in K", PowerLaw.source, {})

    def record(self):
        return {"reference": self.reference}
