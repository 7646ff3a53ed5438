"""Write docs/reproduction.md from the claims. A test fails when that page is stale.

Its numbers are counts, printed values and recorded values, never a fresh calculation, whose last
digit could depend on the machine. `check` holds the calculation to the record.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import solnb
from solnb.papers._claims import DIFFERS, STATUSES, check, on_record
from solnb.papers._differences import Differences

PAGE = Path(__file__).parents[1] / "docs" / "reproduction.md"
_MOST_SHOWN = 8  # rows of a list of differences, above which it is folded
_HEAD = """\
# What reproduces and what does not

Each [claim](claims.md) is one printed number, set against the same number computed here.
`solnb reproduce --all` lists them all. `python tools/write_reproduction_page.py` writes this page.
"""


def page(claims: pd.DataFrame) -> str:
    check(claims)
    papers = dict(list(claims.groupby("paper", sort=False)))
    lines = [_HEAD, _row("paper", *STATUSES), "|---|--:|--:|--:|"]
    for paper, own in papers.items():
        lines.append(_row(f"[{paper}](#{paper})", *((own["status"] == s).sum() for s in STATUSES)))
    for paper, recorded in on_record(claims).items():
        lines += _paper(paper, papers[paper], recorded)
    return "\n".join(lines) + "\n"


def _paper(paper: str, claims: pd.DataFrame, recorded: Differences) -> Iterator[str]:
    citation = solnb.catalogue()["citation"].filter(like=f"{paper}/").iloc[0]
    yield f"\n## {paper}\n\n{_text(citation)}. [Discussion]({paper}.md).\n"
    yield _row("table", "status", "claims", "tolerance, or what is missing")
    yield "|---|---|--:|---|"
    groups = list(claims.groupby(["table", "status", "note"], sort=False))
    for (table, status, note), group in groups:
        if status != DIFFERS:
            yield _row(_text(table), status, len(group), _text(note))
    for (table, status, cause), group in groups:
        if status == DIFFERS:
            yield f"\n**{_text(table)}: {len(group)} outside the tolerance.** {_text(cause)}\n"
            yield from _differences(group, recorded)


def _differences(group: pd.DataFrame, recorded: Differences) -> list[str]:
    lines = [_row("quantity", "printed", "computed"), "|---|--:|--:|"]
    for row in group.itertuples():
        computed = recorded[row.table, row.quantity].computed
        lines.append(_row(_text(row.quantity), f"{row.printed:.10g}", f"{computed:g}"))
    if len(group) > _MOST_SHOWN:
        return ["<details><summary>The numbers</summary>\n", *lines, "\n</details>"]
    return lines


def _row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def _text(text: str) -> str:
    return re.sub(r"[\\|*<`$\[]", r"\\\g<0>", text)


if __name__ == "__main__":
    solnb.load("drugs")  # without the compilation, Belghait's refits would be not checkable
    PAGE.write_text(page(solnb.reproduce()), encoding="utf-8")
