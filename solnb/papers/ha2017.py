"""Ha and Lee (2017): dew points predicted from the flash points of two cyclohexanol mixtures.

A function of one mixture takes its second component, "aniline" or "cyclohexanone".
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import unknown
from solnb._typing import Floats
from solnb.charts._chart import Chart
from solnb.charts._flash import flash_curve
from solnb.datasets._liquid_mixtures import flash_point_data, vle_data
from solnb.equilibria.flash._flash_point import flash_point
from solnb.equilibria.flash._ghs import ZERO_CELSIUS
from solnb.equilibria.vapour_liquid._liquid import ActivityChoice
from solnb.equilibria.vapour_liquid._vle import dew_point
from solnb.fitting._registry import fit
from solnb.fitting.activity._result import ActivityFit
from solnb.models._antoine import Antoine
from solnb.models._local_composition import Wilson
from solnb.papers._claims import Claim, tabulate
from solnb.papers._printed import printed_table

__all__ = [
    "claims",
    "dew_data",
    "dew_table",
    "figure1",
    "figure2",
    "flash_data",
    "flash_table",
    "printed_wilson",
    "refit",
]


class _System(NamedTuple):
    row: int  # of Table 4
    flash_table: int
    dew_table: int
    pressure: str


_PAPER = "ha2017"
_table = partial(printed_table, _PAPER)
_FIRST = "cyclohexanol"
# The paper prints neither its pressures nor its molar volumes. The pressures follow from the
# boiling points, and the volumes in cm³/mol are assumed.
_SYSTEMS = {"aniline": _System(0, 1, 5, "760 mmHg"), "cyclohexanone": _System(1, 2, 6, "100 mmHg")}
_VOLUMES = {_FIRST: 104.1, "aniline": 91.53, "cyclohexanone": 104.18}
# Cyclohexanol melts near room temperature, and thermo's volume at 25 °C is 1.6 % above this one.
_VOLUME_DOUBT = 1.016


class _Column(NamedTuple):
    title: str
    printed: str
    ours: str
    measured: str
    average: str  # its column among the average errors
    rounding: float


_FLASH_COLUMNS = (
    _Column("Raoult", "raoult", "our_raoult", "measured", "raoult", 0.005),
    _Column("Wilson", "wilson", "our_wilson", "measured", "wilson", 0.005),
)
_DEW_COLUMNS = (
    _Column("T", "wilson_temperature", "our_temperature", "temperature", "wilson", 0.05),
    _Column("x1", "wilson_x1", "our_x1", "x1", "wilson_x1", 0.0005),
)


def claims() -> pd.DataFrame:
    """Every computed cell of Tables 1, 2, 5 and 6, and the average errors at their feet."""
    every = [claim for second in _SYSTEMS for claim in _system_claims(second)]
    return tabulate(_PAPER, sorted(every, key=lambda claim: claim.table))


def _system_claims(second: str) -> Iterator[Claim]:
    system, averages = _system(second), _table("average_errors", "table")
    for number, compute, columns in (
        (system.flash_table, flash_table, _FLASH_COLUMNS),
        (system.dew_table, dew_table, _DEW_COLUMNS),
    ):
        table, varied = compute(second), compute(second, _wilson(second, _VOLUME_DOUBT))
        for column in columns:
            ours, measured = table[column.ours], table[column.measured]
            doubt = (varied[column.ours] - ours).abs()
            note = "Within the rounding"
            note += ", plus the effect of 1.6 % in the molar volumes." if doubt.any() else "."
            for at, printed in table[column.printed].items():
                quantity = f"{column.title} at {table.index.name} = {at:.3f}"
                tolerance = column.rounding + doubt[at]
                yield Claim(f"Table {number}", quantity, printed, ours[at], tolerance, note)
            yield Claim(
                f"Table {number}",
                f"{column.title}, average error",
                averages.at[number, column.average],
                (ours - measured).abs().mean(),
                column.rounding + doubt.mean(),
                note,
            )


def flash_data(second: str) -> xr.Dataset:
    """The measured flash points of Table 1 or 2."""
    table = _table(f"table{_system(second).flash_table}")
    return flash_point_data(_mixture(second, table["x1"]), table["measured"] + ZERO_CELSIUS)


def dew_data(second: str) -> xr.Dataset:
    """The measured equilibria of Table 5 or 6, at the pressure inferred for them."""
    table = _table(f"table{_system(second).dew_table}")
    return vle_data(
        _mixture(second, table["x1"]),
        _mixture(second, table["y1"]),
        temperature=table["temperature"] + ZERO_CELSIUS,
        pressure=_system(second).pressure,
    )


def flash_table(second: str, wilson: Wilson | None = None) -> pd.DataFrame:
    """The mixtures of Table 1 or 2 in °C, with our values by Table 4 or by other constants."""
    table = _table(f"table{_system(second).flash_table}").dropna()
    table["our_raoult"] = _flash_points(second, "ideal", table)
    table["our_wilson"] = _flash_points(second, wilson or printed_wilson(second), table)
    return table.set_index("x1")[["measured", "raoult", "our_raoult", "wilson", "our_wilson"]]


def dew_table(second: str, model: ActivityChoice | None = None) -> pd.DataFrame:
    """Table 5 or 6 in °C, with our values by Table 4 or by another model."""
    table = _table(f"table{_system(second).dew_table}")
    result = dew_point(
        _mixture(second, table["y1"]),
        model or printed_wilson(second),
        pressure=_system(second).pressure,
        vapour_pressures=_antoine(second),
    )
    table["our_temperature"] = result["temperature"].values - ZERO_CELSIUS
    table["our_x1"] = result["liquid"].values[:, 0]
    columns = ["temperature", "wilson_temperature", "our_temperature", "x1", "wilson_x1", "our_x1"]
    return table.set_index("y1")[columns]


def printed_wilson(second: str) -> Wilson:
    """The constants of Table 4, with the assumed molar volumes."""
    return _wilson(second, 1.0)


def refit(second: str) -> ActivityFit:
    """The paper's own fit, from several starts."""
    return fit(flash_data(second), "wilson", vapour_pressures=_antoine(second), volumes=_VOLUMES)


def _system(second: str) -> _System:
    if second not in _SYSTEMS:
        raise unknown("second component", second, _SYSTEMS)
    return _SYSTEMS[second]


def _mixture(second: str, first_fraction: pd.Series) -> dict[str, Floats]:
    return {_FIRST: first_fraction.to_numpy(), second: 1 - first_fraction.to_numpy()}


def _antoine(second: str) -> dict[str, Antoine]:
    return {
        name.lower(): Antoine(
            a, b, c, base=10, pressure_unit="mmHg", temperature_unit="°C", source="Table 3"
        )
        for name, a, b, c in _table("table3").itertuples(index=False)
        if name.lower() in (_FIRST, second)
    }


def _pure_flash_points(second: str) -> dict[str, float]:
    return dict(
        zip((_FIRST, second), flash_data(second)["flash_point"].values[[0, -1]], strict=True)
    )


def _wilson(second: str, volume_factor: float) -> Wilson:
    energies = _table("table4").loc[_system(second).row, ["a12", "a21"]].tolist()
    volumes = {_FIRST: _VOLUMES[_FIRST] * volume_factor, second: _VOLUMES[second]}
    return Wilson({(_FIRST, second): energies}, unit="cal/mol", volumes=volumes)


def _flash_points(second: str, model: ActivityChoice, table: pd.DataFrame) -> Floats:
    result = flash_point(
        _mixture(second, table["x1"]),
        model,
        flash_points=_pure_flash_points(second),
        vapour_pressures=_antoine(second),
    )
    return np.asarray(result["flash_point"].values - ZERO_CELSIUS)


def figure1() -> Chart:
    """The measured flash points with aniline, beside Raoult's law and Table 4."""
    return _flash_chart("aniline")


def figure2() -> Chart:
    """The same with cyclohexanone."""
    return _flash_chart("cyclohexanone")


def _flash_chart(second: str) -> Chart:
    return flash_curve(
        (_FIRST, second),
        printed_wilson(second),
        data=flash_data(second),
        flash_points=_pure_flash_points(second),
        vapour_pressures=_antoine(second),
    )
