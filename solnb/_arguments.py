"""Name the argument at fault when a public call fails.

Arguments are held against their annotations only after a failure. So a call that works costs
nothing and is never refused, and a fault of solnb's own keeps its traceback.
"""

import functools
import inspect
import re
import reprlib
import types
import typing
from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping
from numbers import Integral, Real
from os import PathLike
from typing import Any, Literal

from solnb._errors import InputError, SolnbError

_SYMPTOMS = (TypeError, AttributeError, LookupError, ValueError, ArithmeticError, SolnbError)
_IN_WORDS = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "True or False",
    type(None): "None",
    PathLike: "a path",
    Mapping: "a mapping",
}
_NUMBERS: dict[Any, type] = {int: Integral, float: Real}


def name_faults(namespace: MutableMapping[str, Any]) -> None:
    """Wrap the functions in a public module's `__all__`, and the methods of its classes."""
    for name in namespace["__all__"]:
        if name in namespace:
            namespace[name] = naming_faults(namespace[name], namespace["__name__"])


def naming_faults(item: Any, module: str) -> Any:
    """A function as `module` is to offer it, or a class with its methods changed in place."""
    if inspect.isfunction(item) and not hasattr(item, "_names_faults"):
        item = _wrapped(item)
        item.__module__ = module  # where pickle is to find it
    elif isinstance(item, type) and not issubclass(item, BaseException):
        owners = [owner for owner in item.__mro__ if owner.__module__.startswith("solnb.")]
        for owner, name, method in [(o, *member) for o in owners for member in vars(o).items()]:
            bound = isinstance(method, classmethod)
            function = method.__func__ if bound else method
            public = name == "__init__" or not name.startswith("_")
            if public and inspect.isfunction(function) and not hasattr(function, "_names_faults"):
                own = _wrapped(function)
                setattr(owner, name, classmethod(own) if bound else own)
        for subclass in item.__subclasses__():
            if subclass.__module__.startswith("solnb."):
                naming_faults(subclass, module)
    return item


def _wrapped(function: Callable[..., Any]) -> Any:
    @functools.wraps(function)
    def call(*args: Any, **options: Any) -> Any:
        try:
            return function(*args, **options)
        except _SYMPTOMS as error:
            if (named := _named(error, function, args, options)) is None:
                raise
            raise named from error

    call._names_faults = True  # type: ignore[attr-defined]
    return call


def _named(error: Exception, function: Any, args: Any, options: Any) -> InputError | None:
    """The error to raise in place of this one. Our own keeps its class, and gains the name."""
    given = list(_given(function, args, options))
    wrong = [(name, value, hint) for name, value, hint in given if not _suits(value, hint)]
    if not isinstance(error, SolnbError):
        title = (type(args[0]) if function.__name__ == "__init__" else function).__name__
        for name, value, hint in wrong:
            return InputError(f"In {title}, {name} takes {_words(hint)}, not {_shown(value)}.")
        return None
    message = str(error)
    quoted = [own for own in given if isinstance(own[1], str) and repr(own[1]) in message]
    for name, value, hint in wrong or quoted * (len(quoted) == 1):
        if not re.search(rf"(?i)\b{name.replace('_', '[_ ]')}\b", message):
            expected = f" It takes {_words(hint)}, not {_shown(value)}." * bool(wrong)
            error.args = (f"{message} Check the argument {name}.{expected}",)
        break
    return None


def _given(function: Any, args: Any, options: Any) -> Iterator[tuple[str, Any, Any]]:
    """Each argument with its value and annotation. A call that does not bind has none."""
    signature = inspect.signature(function)
    try:
        arguments = signature.bind(*args, **options).arguments
    except TypeError:
        return
    for name, value in arguments.items():
        own = signature.parameters[name]
        hint = Any if own.annotation is own.empty else own.annotation
        if own.kind is own.VAR_KEYWORD:
            yield from ((key, item, hint) for key, item in value.items())
        else:
            yield from (
                (name, v, hint) for v in (value if own.kind is own.VAR_POSITIONAL else [value])
            )


def _suits(value: Any, hint: Any) -> bool:
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return any(_suits(value, part) for part in parts)
    if origin is Literal:
        return isinstance(value, str) and value in parts
    if not isinstance(kind := origin or hint, type) or kind is Any:
        return True
    if kind in (Mapping, dict):
        pairs = value.items() if isinstance(value, Mapping) else None
        return pairs is not None and all(all(map(_suits, pair, parts)) for pair in pairs)
    if parts and issubclass(kind, Iterable):  # a list will do for a tuple, but a text for no list
        if isinstance(value, list | tuple):
            sized = kind is not tuple or parts[-1] is ... or len(value) == len(parts)
            return sized and all(_suits(item, parts[0]) for item in value)
        return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return isinstance(value, _NUMBERS.get(kind, kind))


def _words(hint: Any) -> str:
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        return " or ".join(dict.fromkeys(map(_words, parts)))
    if origin is Literal:
        return " or ".join(map(repr, parts))
    if (kind := origin or hint) in _IN_WORDS:
        return _IN_WORDS[kind]
    if origin is tuple and parts[-1] is not ...:
        return f"a list of {len(parts)} values"
    if parts and issubclass(kind, Iterable):
        return "a list"
    name = getattr(kind, "__name__", str(kind))
    return f"{'an' if name[0] in 'AEIOU' else 'a'} {name}"


def _shown(value: Any) -> str:
    plain = value is None or isinstance(value, str | bytes | Real | list | tuple | dict)
    return reprlib.repr(value) if plain else f"a value of the type {type(value).__name__}"
