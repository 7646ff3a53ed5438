"""Progress through batches of work, shown only when the run is long."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeAlias

Progress: TypeAlias = bool | Callable[[int, int], object]

# A bar needs both. By time alone, a busy machine would change the output of a small notebook.
FEWEST_BATCHES = 6
DELAY = 2.0  # s


@contextmanager
def tracked(
    progress: Progress, total: int, batches: int, unit: str
) -> Iterator[Callable[[int], object]]:
    """A function to call with how much of `total` is done."""
    if callable(progress):
        progress(0, total)
        yield lambda done: progress(done, total)
    elif progress and batches >= FEWEST_BATCHES:
        from tqdm.auto import tqdm

        with tqdm(total=total, unit=f" {unit}", delay=DELAY, leave=False) as bar:
            yield lambda done: bar.update(done - bar.n)
    else:
        yield lambda done: None
