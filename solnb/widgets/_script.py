"""Lines of Python, for a calculator to show how its result is reached."""

from typing import Any

import numpy as np

_WIDTH = 88


class Name(str):
    """A variable or an expression, where any other text is quoted."""

    __slots__ = ()

    def __repr__(self) -> str:
        return str(self)


def literal(value: Any) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, dict):
        return "{" + ", ".join(f"{literal(k)}: {literal(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, float):
        return repr(float(f"{value:.15g}"))  # 1 - 0.7 shows as 0.3
    text = repr(value)
    is_quoted = type(value) is str and '"' not in value and text[0] == "'"
    return f'"{text[1:-1]}"' if is_quoted else text


def call(start: str, /, *arguments: Any, **options: Any) -> str:
    """`start` is what precedes the brackets. An option that is None or empty is left out."""
    given = {k: v for k, v in options.items() if v is not None and v not in ({}, [])}
    parts = [*map(literal, arguments), *(f"{k}={literal(v)}" for k, v in given.items())]
    line = f"{start}({', '.join(parts)})"
    if len(line) <= _WIDTH:
        return line
    if len(together := ", ".join(parts)) <= _WIDTH - 4:
        return f"{start}(\n    {together}\n)"
    return f"{start}(\n" + "".join(f"    {part},\n" for part in parts) + ")"


def yours(name: str) -> str:
    return f"# {name} is what you gave the calculator"
