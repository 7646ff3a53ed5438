"""Fit any models to any series. One task that fails does not stop the rest."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from solnb.datasets._series import Series
from solnb.fitting.solubility._fitted import Outcome
from solnb.fitting.solubility._model import SolubilityModel
from solnb.fitting.solubility._sample import Settings

_Item = TypeVar("_Item")
_POINTS_AT_ONCE = 1 << 16  # summed over the tasks; bounds the working memory


def solve(tasks: Iterable[tuple[SolubilityModel, Series]], settings: Settings) -> Iterator[Outcome]:
    """The outcome of each task. Models of one class are handed to it together."""
    for batch in in_batches(tasks, lambda task: len(task[1].solubility), _POINTS_AT_ONCE):
        outcomes = {
            kind: iter(kind.solve([task for task in batch if type(task[0]) is kind], settings))
            for kind in dict.fromkeys(type(model) for model, _ in batch)
        }
        yield from (next(outcomes[type(model)]) for model, _ in batch)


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
