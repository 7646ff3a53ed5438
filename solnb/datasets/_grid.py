"""From a caller's conditions to batches of flat arrays, and from their results to a dataset.

Every vectorised call goes through `Grid`, so all of them broadcast alike, work in bounded memory,
show progress on a long run, and leave dask-backed input lazy.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from solnb._errors import InputError, warn_caller
from solnb._typing import Flags, Floats, Texts
from solnb.datasets._progress import tracked
from solnb.datasets._schema import attrs_of, described
from solnb.datasets._units import likely_slip, positive

Arrays: TypeAlias = Mapping[str, NDArray[Any]]

STATES_AT_ONCE = 8192
MIXTURE, COMPONENT = "mixture", "component"


class Output(NamedTuple):
    """A variable of a result. Its type must be known before a lazy result is computed."""

    attrs: dict[str, str]
    dtype: type = float
    per_component: bool = False


def explained(failed: Flags, cause: str) -> Texts:
    """`cause` where a state has failed, and "" elsewhere."""
    return np.array(["", cause], object).take(failed.astype(np.intp))


def is_lazy(values: Any) -> bool:
    """Whether this is a dask array. Asking must not import dask."""
    return hasattr(values, "dask") and not hasattr(values, "magnitude")


def named(value: Any, dim: str, what: str, check: Callable[[Any], Floats]) -> xr.Variable:
    """`value` as `check` returns it, at once or, if lazy, block by block. A list lies on `dim`."""
    labelled = isinstance(value, xr.DataArray)
    if is_lazy(data := value.data if labelled else value):
        attrs = value.attrs if labelled else {}
        values = data.map_blocks(lambda b: check(xr.DataArray(b, attrs=attrs)), meta=np.empty(0))
    else:
        values = check(value)
    if not labelled and values.ndim > 1:
        raise InputError(f"The {what} has unnamed dimensions. Pass it as a DataArray.")
    return xr.Variable(value.dims if labelled else (dim,) * values.ndim, values)


def shared_labels(
    variables: Iterable[xr.Variable], sources: Iterable[Any], what: str, replaced: Iterable[str]
) -> tuple[dict[Hashable, int], dict[Hashable, Any]]:
    """The sizes that the `variables` span, and the coordinates of their `sources`.

    Unlike xarray's arithmetic, this never drops a value whose label the others lack.
    """
    fault = f"{what} on a shared dimension must have the same length and labels"
    sizes: dict[Hashable, int] = {}
    for variable in variables:
        for dim, size in zip(variable.dims, variable.shape, strict=True):
            if sizes.setdefault(dim, size) != size:
                raise InputError(f"{fault}: {dim!r} has {sizes[dim]} values and {size}.")
    coords: dict[Hashable, Any] = {}
    skipped = set(replaced)
    for source in sources:
        for name, labels in source.coords.variables.items() if hasattr(source, "coords") else ():
            if name in skipped:
                continue
            if name in coords and name in sizes and not labels.equals(coords[name]):
                raise InputError(f"{fault}: the labels of {name!r} differ.")
            coords.setdefault(name, labels)
    return sizes, coords


def spread(variable: xr.Variable, dims: Sequence[Hashable]) -> Any:
    """The variable's data with an axis for each of `dims`, ready to broadcast."""
    order = [variable.dims.index(dim) for dim in dims if dim in variable.dims]
    axes = tuple(slice(None) if dim in variable.dims else None for dim in dims)
    return variable.data.transpose(order)[(*axes, ...)]


class Grid:
    """Conditions in any unit, and `mixture=` the result of `fractions`, broadcast by name.

    A plain list lies on a dimension named after its quantity, so two of them span a grid.
    Dimensions follow the order of the arguments. A condition that is None, which a temperature may
    not be, reads as NaN and leaves no coordinate.
    """

    def __init__(self, **given: Any) -> None:
        self._absent = [q for q, value in given.items() if value is None and q != "temperature"]
        present = {q: value for q, value in given.items() if q not in self._absent}
        self._inputs = {q: _input(q, value) for q, value in present.items()}
        conditions = {q: v for q, v in self._inputs.items() if q != MIXTURE}
        what = "Conditions and fractions" if MIXTURE in given else "Conditions"
        sizes, self._coords = shared_labels(
            self._inputs.values(), present.values(), what, [*conditions, COMPONENT]
        )
        if empty := [q for q, variable in conditions.items() if variable.size == 0]:
            raise InputError(f"The conditions hold no state: the {empty[0]} is an empty array.")
        eager = {q: v.data for q, v in conditions.items() if not is_lazy(v.data)}
        self._slips = [likely_slip(given[q], values, q) for q, values in eager.items()]
        self._dims = [dim for dim in sizes if not (dim == COMPONENT and MIXTURE in given)]
        self._coords |= {q: xr.Variable(v.dims, v.data, attrs_of(q)) for q, v in conditions.items()}
        if MIXTURE in given:
            names = given[MIXTURE].coords.variables[COMPONENT].values
            self._coords[COMPONENT] = xr.Variable(COMPONENT, names, described(COMPONENT))

    def evaluate(
        self,
        compute: Callable[[Arrays], Arrays],
        outputs: Mapping[str, Output],
        *,
        cautions: Callable[[Arrays], Iterable[str]] = lambda _: (),
        states_at_once: int = STATES_AT_ONCE,
        extra: Mapping[str, Any] | None = None,
        attrs: Mapping[str, str] | None = None,
    ) -> xr.Dataset:
        """The `outputs` of `compute`, which takes and gives arrays with a row for each state.

        `cautions` gives what to warn of from the conditions and outputs in their own shapes: once,
        or for each block of a lazy result as it is computed. `extra` variables are added as is.
        """
        job = _Job(list(self._inputs), self._absent, compute, outputs, cautions, states_at_once)
        arrays = [
            spread(variable, [*self._dims, *[COMPONENT] * (q == MIXTURE)])
            for q, variable in self._inputs.items()
        ]
        deferred = any(map(is_lazy, arrays))
        values = job.deferred(arrays) if deferred else job.run(arrays, progress=True)
        for slip in filter(None, self._slips):
            warn_caller(slip)
        variables = {
            name: xr.Variable(
                [*self._dims, *[COMPONENT] * output.per_component], v, output.attrs, fastpath=True
            )
            for (name, output), v in zip(outputs.items(), values, strict=True)
        }
        coords = {name: c for name, c in self._coords.items() if name not in outputs}
        # An index would have to be computed, so a lazy coordinate gets none.
        lazy = {name: coords.pop(name) for name in self._inputs if _stays_lazy(coords, name)}
        result = xr.Dataset(variables | dict(extra or {}), coords, attrs)
        if deferred:
            return result.assign_coords(xr.Coordinates(lazy, indexes={})).unify_chunks()
        return result


def _input(quantity: str, value: Any) -> xr.Variable:
    if quantity == MIXTURE:
        return xr.Variable(value.dims, value.data)
    return named(value, quantity, quantity, lambda values: positive(values, quantity))


def _stays_lazy(coords: Mapping[Hashable, Any], name: str) -> bool:
    return name in coords and is_lazy(coords[name].data)


@dataclass(frozen=True)
class _Job:
    """The arguments of `Grid.evaluate`, without the grid's data, so that dask can ship them."""

    quantities: list[str]
    absent: list[str]
    compute: Callable[[Arrays], Arrays]
    outputs: Mapping[str, Output]
    cautions: Callable[[Arrays], Iterable[str]]
    states_at_once: int

    def run(self, arrays: Sequence[Floats], progress: bool) -> list[NDArray[Any]]:
        given = dict(zip(self.quantities, arrays, strict=True))
        tails = {q: a.shape[-1:] if q == MIXTURE else () for q, a in given.items()}
        shape = np.broadcast_shapes(*(a.shape[: a.ndim - len(tails[q])] for q, a in given.items()))
        wide = {q: np.broadcast_to(a, (shape or (1,)) + tails[q]) for q, a in given.items()}
        count = math.prod(shape)
        flat: dict[str, NDArray[Any]] = {
            name: np.empty((count, *(tails[MIXTURE] if o.per_component else ())), o.dtype)
            for name, o in self.outputs.items()
        }
        batches = -(-count // self.states_at_once)
        with tracked(progress, count, batches, "states") as report:
            for batch in range(batches):
                rows = slice(batch * count // batches, (batch + 1) * count // batches)
                numbers = np.arange(rows.start, rows.stop)
                index = np.unravel_index(numbers, shape) if len(shape) > 1 else rows
                states = {q: np.asfortranarray(values[index]) for q, values in wide.items()}
                found = self.compute(
                    states | {q: np.full(len(numbers), np.nan) for q in self.absent}
                )
                for name, values in flat.items():
                    values[rows] = found[name]
                report(rows.stop)
        results = {name: v.reshape(shape + v.shape[1:]) for name, v in flat.items()}
        for message in self.cautions(given | results):
            warn_caller(message)
        return list(results.values())

    def deferred(self, arrays: Sequence[Any]) -> list[Any]:
        import dask.array

        def block(*parts: Floats) -> Any:
            values = self.run(parts, progress=False)
            return tuple(values) if len(values) > 1 else values[0]

        takes = ",".join("(c)" if q == MIXTURE else "()" for q in self.quantities)
        gives = ",".join("(c)" if o.per_component else "()" for o in self.outputs.values())
        dtypes = [o.dtype for o in self.outputs.values()]
        values = dask.array.apply_gufunc(
            block, f"{takes}->{gives}", *arrays, output_dtypes=dtypes, allow_rechunk=True
        )
        return list(values) if len(dtypes) > 1 else [values]
