"""Fit any models to any series. One task that fails does not stop the rest."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias, TypeVar

from solnb._errors import FitError, InputError, unknown
from solnb.datasets._compounds import compound
from solnb.datasets._schema import UNNAMED, Series
from solnb.fitting.core._descent import OBJECTIVES, Objective
from solnb.fitting.solubility._correlation_solver import solve_correlations
from solnb.fitting.solubility._fitted import FittedModel
from solnb.fitting.solubility._models import SolubilityModel
from solnb.fitting.solubility._nonlinear import solve_form
from solnb.models._correlation import Correlation
from solnb.substances._compound import Compound
from solnb.substances._matching import compound_key

Task: TypeAlias = tuple[SolubilityModel, Series]
Outcome: TypeAlias = FittedModel | str
"""A fit, or why there is none."""

_Item = TypeVar("_Item")
_POINTS_AT_ONCE = 1 << 16  # summed over the tasks; bounds the working memory


def solve(
    tasks: Iterable[Task],
    objective: Objective,
    given: Mapping[str, Compound],
    molar_mass: float | None = None,
) -> Iterator[Outcome]:
    """The outcome of each task. `given`, from `by_name`, stands in for looking names up."""
    if objective not in OBJECTIVES:
        raise unknown("objective", objective, OBJECTIVES)
    for batch in in_batches(tasks, lambda task: len(task[1].solubility), _POINTS_AT_ONCE):
        together = {
            i: (m, series) for i, (m, series) in enumerate(batch) if isinstance(m, Correlation)
        }
        outcomes = solve_correlations(together, objective, molar_mass)
        for index, (model, series) in enumerate(batch):
            if isinstance(model, Correlation):
                yield outcomes.pop(index)
                continue
            try:
                pair = (given.get(n) or compound(n) for n in (series.solute, series.solvent))
                yield solve_form(model.bind(series, *pair), objective)
            except (FitError, InputError) as error:
                yield str(error).removesuffix(".")


def in_batches(
    items: Iterable[_Item], size: Callable[[_Item], int], limit: int
) -> Iterator[list[_Item]]:
    """Consecutive items whose sizes add up to at most `limit`. A larger one goes alone."""
    batch: list[_Item] = []
    total = 0
    for item in items:
        if (total := total + size(item)) > limit and batch:
            yield batch
            batch, total = [], size(item)
        batch.append(item)
    if batch:
        yield batch


def by_name(compounds: Iterable[Compound], every: Sequence[Series]) -> dict[str, Compound]:
    """The user's compounds under the data's names. Data that name no solute take the spare one."""
    names = dict.fromkeys(name for series in every for name in (series.solute, series.solvent))
    given: dict[str, Compound] = {}
    for item in compounds if isinstance(compounds, Iterable) else [compounds]:
        if not isinstance(item, Compound):
            raise InputError("compounds= takes a list of results of solnb.compound.")
        key = compound_key(item.name)
        same = [name for name in names if name != UNNAMED and compound_key(name) == key]
        if not same and (UNNAMED not in names or UNNAMED in given):
            raise unknown("compound in these data", item.name, names)
        given |= dict.fromkeys(same or [UNNAMED], item)
    return given
