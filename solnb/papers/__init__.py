"""Published numbers set against our own: one module for each paper."""

import pandas as pd

from solnb._errors import unknown
from solnb.papers import andras2019, belghait2018, ha2017, mota2008, shin2008
from solnb.papers._claims import check, report

__all__ = [
    "andras2019",
    "belghait2018",
    "check",
    "ha2017",
    "mota2008",
    "report",
    "reproduce",
    "shin2008",
]

_PAPERS = {
    "belghait2018": belghait2018.claims,
    "shin2008": shin2008.claims,
    "mota2008": mota2008.claims,
    "ha2017": ha2017.claims,
    "andras2019": andras2019.claims,
}


def reproduce(paper: str | None = None) -> pd.DataFrame:
    """The claims of one paper, or of all, computed now. Never uses the network.

    A claim is one printed number, with the columns paper, table, quantity, printed, computed,
    tolerance, status and note. The status is "reproduced", "differs" or "not checkable". The note
    gives the reason for the tolerance, the cause of a difference, or what is missing.
    """
    if paper is not None and paper not in _PAPERS:
        raise unknown("paper with claims", paper, _PAPERS)
    chosen = [claims() for name, claims in _PAPERS.items() if paper in (None, name)]
    return pd.concat(chosen, ignore_index=True)
