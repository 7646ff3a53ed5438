"""Mota, Queimada, Pinho and Macedo (2008): phenolic acids in water by CPA.

The paper prints no computed solubility. What can be checked is the kij in its captions and the
pure-component deviations of its Table 6.
"""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from solnb.charts._chart import Chart
from solnb.charts._liquid import GRAMS, against_temperature, measured_in_grams
from solnb.charts._parts import Layer
from solnb.datasets._catalogue import load
from solnb.datasets._compounds import compound
from solnb.datasets._series import Series, split
from solnb.equilibria.solids._eos_calls import saturation, solubility
from solnb.fitting._registry import fit
from solnb.fitting.solubility._equation_of_state import EquationOfState
from solnb.papers._claims import Claim, tabulate
from solnb.papers._printed import printed_table
from solnb.substances._identity import identify

__all__ = ["claims", "figure2", "figure4", "figure5", "refits"]

_PAPER = "mota2008"
_table = partial(printed_table, _PAPER)
_TOP = 0.85  # of the critical temperature
_PERRY = "DIPPR_PERRY_8E"
_LINES = "CPA at printed (full) and refitted (dashed) kij"


def claims() -> pd.DataFrame:
    """The kij of Figs. 4 and 5, and the deviations of Table 6."""
    return tabulate(_PAPER, [*_kij_claims(), *_deviation_claims()])


def _kij_claims() -> Iterator[Claim]:
    ours = {acid: _refit(acid)[0] for acid in _measured()}
    for name, printed in _table("captions", "compound")["kij"].items():
        note = "Within one unit of the last decimal, as the paper does not say how it was chosen."
        if name not in ours:
            note = "The paper plots these solubilities from the literature and tabulates none."
        yield Claim("Figs. 4 and 5", f"{name}, kij", printed, ours.get(name), 0.01, note)


def _deviation_claims() -> Iterator[Claim]:
    import thermo

    table = _table("table6", "compound")
    for name, row in table.dropna(subset="vapour_pressure_aad").iterrows():
        cas, mass = identify(name).cas, identify(name).molar_mass
        pressures = thermo.VaporPressure(CASRN=cas)
        method = _PERRY if _PERRY in pressures.T_limits else "LANDOLT"
        t, reference = _sampled(pressures, method, row["critical_temperature"])
        ours = saturation(name, "cpa", temperature=t)["vapour_pressure"].values
        yield _deviation(f"{name}, vapour pressure", row["vapour_pressure_aad"], ours / reference)

        volumes, quantity = thermo.VolumeLiquid(CASRN=cas, MW=1000 * mass), f"{name}, density"
        if _PERRY in volumes.T_limits:
            t, reference = _sampled(volumes, _PERRY, row["critical_temperature"])
            ours = saturation(name, "cpa", temperature=t)["liquid_density"].values
            yield _deviation(quantity, row["density_aad"], ours * reference / mass)
        else:
            note = "No open correlation of measured liquid densities is at hand."
            yield Claim("Table 6", quantity, row["density_aad"], None, np.nan, note)


def _sampled(correlations: Any, method: str, critical: float) -> tuple[Any, Any]:
    low, high = correlations.T_limits[method]
    t = np.linspace(low, min(high, _TOP * critical), 20)
    return t, np.array([correlations.calculate(value, method) for value in t])


def _deviation(quantity: str, printed: float, ratio: Any) -> Claim:
    errors = 100 * np.abs(ratio - 1)
    cold, hot = (half.mean() for half in np.split(errors, 2))
    rounding = 0.05 * 10 ** np.floor(np.log10(printed))  # two significant digits
    note = (
        "Per cent from Perry's or Landolt-Börnstein's correlation. The paper's range of T is "
        "unstated, so within the rounding plus the change that using half of ours makes, but "
        "within half the printed value at most."
    )
    tolerance = min(rounding + abs(hot - cold) / 2, printed / 2)
    return Claim("Table 6", quantity, printed, errors.mean(), tolerance, note)


def refits() -> pd.DataFrame:
    """The printed kij and the kij of least AARD for each acid, each with its AARD in per cent."""
    data, printed, rows = load("phenolic-acids"), _table("captions", "compound")["kij"], {}
    for acid in _measured():
        held = fit(data, EquationOfState("cpa", kij=printed[acid]), solute=acid)
        rows[acid] = (printed[acid], held.aard, *_refit(acid))
    columns = ["printed kij", "AARD at printed kij", "refitted kij", "AARD at refitted kij"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns)


@cache
def _refit(acid: str) -> tuple[float, float]:
    """The kij of least AARD, and that AARD. The claims, the table and the figures all need it."""
    best = fit(load("phenolic-acids"), "cpa", objective="aard", solute=acid)
    return best.parameters["kij"], best.aard


def _measured() -> dict[str, Series]:
    return {series.solute: series for series in split(load("phenolic-acids"))}


def figure2() -> Chart:
    """The measured solubilities of the acids of Fig. 4."""
    return _solubility_chart("Fig. 2: measured", 4, modelled=False)


def figure4() -> Chart:
    """CPA, unbuffered, over the measurements. The paper does not tabulate its literature points."""
    return _solubility_chart(f"Fig. 4: {_LINES}", 4, modelled=True)


def figure5() -> Chart:
    """The same for the other acids."""
    return _solubility_chart(f"Fig. 5: {_LINES}", 5, modelled=True)


def _solubility_chart(title: str, caption: int, modelled: bool) -> Chart:
    measured, captions = _measured(), _table("captions", "compound")
    printed = captions.loc[captions["figure"] == caption, "kij"]
    layers = []
    for k, name in enumerate(printed.index):
        solute, points = compound(name), measured.get(name)
        if points is not None:
            layers += measured_in_grams(points, solute, k, name)
        if not modelled:
            continue
        # Phenol melts within the range of the figure.
        t = np.linspace(288.15, min(323.15, solute["melting_temperature"] - 10), 15)
        values = {False: printed[name]}
        if points is not None:
            values[True], _ = _refit(name)
        for dashed, kij in values.items():
            grams = solubility(solute, "water", "cpa", kij=kij, temperature=t)["concentration"]
            label = name if points is None else ""
            layers.append(Layer("line", t, grams.values, label=label, series=k, dashed=dashed))
    return against_temperature(title, GRAMS, layers)
