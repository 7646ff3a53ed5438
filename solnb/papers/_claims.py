"""A claim is one printed number set against the same number computed here."""

import math
import tomllib
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import NamedTuple

import pandas as pd

from solnb._errors import ClaimError
from solnb._resources import DATA

REPRODUCED, DIFFERS, NOT_CHECKABLE = STATUSES = ("reproduced", "differs", "not checkable")
COLUMNS = ["paper", "table", "quantity", "printed", "computed", "tolerance", "status", "note"]
_PIN_TOLERANCE = 1e-3  # relative; pins have four significant digits
_LONG_TABLE = 50


@dataclass(frozen=True)
class Claim:
    """`note` gives the reason for the tolerance, or why `computed` is None."""

    table: str
    quantity: str
    printed: float
    computed: float | None
    tolerance: float
    note: str

    @property
    def status(self) -> str:
        if self.computed is None:
            return NOT_CHECKABLE
        # Written so that a computed NaN differs.
        return REPRODUCED if abs(self.computed - self.printed) <= self.tolerance else DIFFERS


class _Difference(NamedTuple):
    computed: float
    cause: str


def _differences(paper: str) -> dict[tuple[str, str], _Difference]:
    """The known differences in the paper's `differences.toml`, by table and quantity."""
    path = DATA / paper / "differences.toml"
    groups = tomllib.loads(path.read_text(encoding="utf-8"))["differences"] if path.exists() else []
    return {
        (group["table"], quantity): _Difference(value, group["cause"])
        for group in groups
        for quantity, value in group["computed"].items()
    }


def tabulate(paper: str, claims: Iterable[Claim]) -> pd.DataFrame:
    """Claims as a table, in which a known difference has its cause as its note."""
    known = _differences(paper)
    rows = []
    for claim in claims:
        row = asdict(claim) | {"paper": paper, "status": claim.status}
        if claim.status == DIFFERS and (difference := known.get((claim.table, claim.quantity))):
            row["note"] = difference.cause
        rows.append(row)
    numbers = dict.fromkeys(("printed", "computed", "tolerance"), float)
    return pd.DataFrame(rows, columns=COLUMNS).astype(numbers)


def check(claims: pd.DataFrame) -> None:
    """Raise ClaimError unless each checkable claim reproduces or differs by its recorded value."""
    known = {paper: _differences(paper) for paper in claims["paper"].unique()}
    changes = []
    for row in claims[claims["status"] != NOT_CHECKABLE].itertuples():
        pin = known[row.paper].get((row.table, row.quantity))
        if pin is None and row.status == REPRODUCED:
            continue
        if pin is None:
            change = "no longer reproduces"
        elif row.status == REPRODUCED:
            change = "now reproduces, but is recorded as a difference"
        elif math.isclose(row.computed, pin.computed, rel_tol=_PIN_TOLERANCE):
            continue
        else:
            change = f"has moved from the recorded {pin.computed:g}"
        changes.append(
            f"{row.paper}, {row.table}, {row.quantity}: {change} "
            f"(printed {row.printed:g}, computed {row.computed:g})"
        )
    if changes:
        raise ClaimError("\n".join([f"Claims that changed: {len(changes)}", *changes]))


def report(claims: pd.DataFrame, *, full: bool = False) -> str:
    """The claims as text, grouped by table and by note.

    Of a long table only the claims that differ are listed, unless `full` is set.
    """
    lines = []
    for (paper, name), table in claims.groupby(["paper", "table"], sort=False):
        counts = table["status"].value_counts()
        tally = ", ".join(f"{counts[status]} {status}" for status in STATUSES if status in counts)
        lines.append(f"{paper}, {name}: {tally}")
        for (status, note), group in table.groupby(["status", "note"], sort=False):
            lines.append(f"  {status} ({len(group)}). {note}")
            if full or status == DIFFERS or len(table) <= _LONG_TABLE:
                lines += [_line(*row) for row in group[COLUMNS[2:6]].itertuples(index=False)]
        lines.append("")
    return "\n".join(lines).rstrip()


def _line(quantity: str, printed: float, computed: float, tolerance: float) -> str:
    line = f"    {quantity:<40} printed {printed:<10.10g}"
    if math.isnan(computed):
        return line.rstrip()
    return f"{line} computed {computed:<10.4g} tolerance {tolerance:.2g}"
