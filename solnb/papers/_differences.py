"""The differences on record in a paper's `differences.toml`."""

import json
import tomllib
from pathlib import Path
from typing import NamedTuple, TypeAlias

from solnb._errors import ReadError

FILE = "differences.toml"


class Difference(NamedTuple):
    computed: float
    cause: str


Differences: TypeAlias = dict[tuple[str, str], Difference]
"""By table and quantity."""


def recorded(folder: Path) -> Differences:
    if not (path := folder / FILE).exists():
        return {}
    try:
        groups = tomllib.loads(path.read_text(encoding="utf-8-sig")).get("differences", [])
        return {
            (group["table"], quantity): Difference(float(value), str(group["cause"]))
            for group in groups
            for quantity, value in group["computed"].items()
        }
    except (OSError, KeyError, AttributeError, TypeError, ValueError) as error:
        problem = f"an entry has no {error}" if isinstance(error, KeyError) else error
        example = entry("Table 1", "a quantity", 1.234)
        raise ReadError(f"Cannot read {path}: {problem}. An entry reads:\n\n{example}") from None


def entry(table: str, quantity: str, computed: float) -> str:
    """The lines that put a difference on record."""
    table, quantity = (json.dumps(text, ensure_ascii=False) for text in (table, quantity))
    return (
        f'[[differences]]\ntable = {table}\ncause = "Unknown."\n'
        f"computed = {{ {quantity} = {computed:.4g} }}"
    )
