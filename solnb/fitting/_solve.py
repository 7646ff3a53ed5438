"""Fit any models to any series. One task that fails does not stop the rest."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from solnb._errors import FitError, InputError, unknown
from solnb.datasets._compounds import compound
from solnb.datasets._schema import CO2, UNNAMED, Series, is_co2, is_water
from solnb.fitting._correlation_curve import Frame
from solnb.fitting._correlation_solver import solve_frames
from solnb.fitting._curve import Curve
from solnb.fitting._descent import OBJECTIVES, Objective
from solnb.fitting._models import SolubilityModel
from solnb.fitting._nonlinear import solve_form
from solnb.models._correlation import Correlation
from solnb.substances._compound import Compound

Outcome: TypeAlias = Curve | str
"""A fit, or why there is none."""


def solve(
    tasks: Sequence[tuple[SolubilityModel, Series]],
    objective: Objective,
    given: Mapping[str, Compound],
    molar_mass: float | None = None,
) -> list[Outcome]:
    """The outcome of each task. `given`, from `by_name`, stands in for looking names up."""
    if objective not in OBJECTIVES:
        raise unknown("objective", objective, OBJECTIVES)
    outcomes: dict[int, Outcome] = {}
    frames: dict[int, Frame] = {}
    for index, (model, series) in enumerate(tasks):
        try:
            if isinstance(model, Correlation):
                frames[index] = Frame(model, series, molar_mass)
            else:
                outcomes[index] = solve_form(model._form(series, *_pair(series, given)), objective)
        except (FitError, InputError) as error:
            outcomes[index] = str(error).removesuffix(".")
    outcomes.update(solve_frames(frames, objective))
    return [outcomes[index] for index in range(len(tasks))]


def _key(name: str) -> str:
    return CO2 if is_co2(name) else "water" if is_water(name) else name.casefold()


def by_name(compounds: Iterable[Compound], every: Sequence[Series]) -> dict[str, Compound]:
    """The user's compounds under the data's names. Data that name no solute take the spare one."""
    names = {_key(name): name for series in every for name in (series.solute, series.solvent)}
    given = {}
    for item in compounds if isinstance(compounds, Iterable) else [compounds]:
        if not isinstance(item, Compound):
            raise InputError("compounds= takes a list of results of solnb.compound.")
        key = _key(item.name)
        if key not in names and (UNNAMED not in names or UNNAMED in given):
            raise unknown("compound in these data", item.name, names.values())
        given[key if key in names else UNNAMED] = item
    return given


def _pair(series: Series, given: Mapping[str, Compound]) -> Iterable[Compound]:
    return (given.get(_key(name)) or compound(name) for name in (series.solute, series.solvent))
