"""Fit any models to any series. One task that fails does not stop the rest."""

from collections.abc import Sequence
from typing import TypeAlias

from solnb._errors import FitError, InputError, unknown
from solnb.datasets._compounds import compound
from solnb.datasets._schema import UNNAMED, Series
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
    compounds: Sequence[Compound],
    molar_mass: float | None = None,
) -> list[Outcome]:
    """The outcome of each task. `compounds` stand in for looking up their names."""
    if objective not in OBJECTIVES:
        raise unknown("objective", objective, OBJECTIVES)
    given = _by_name(compounds)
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


def _by_name(compounds: Sequence[Compound]) -> dict[str, Compound]:
    if not all(isinstance(item, Compound) for item in compounds):
        raise InputError("compounds= takes a list of results of solnb.compound.")
    return {item.name.casefold(): item for item in compounds}


def _pair(series: Series, given: dict[str, Compound]) -> tuple[Compound, Compound]:
    """The solute and the solvent. Data that name no solute take the one that is given."""
    solvent = given.get(series.solvent.casefold()) or compound(series.solvent)
    others = [item for item in given.values() if item is not solvent]
    if series.solute == UNNAMED and len(others) == 1:
        return others[0], solvent
    return given.get(series.solute.casefold()) or compound(series.solute), solvent
