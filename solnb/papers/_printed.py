"""A paper's tables, as printed."""

import pandas as pd

from solnb.datasets._catalogue import load


def printed_table(paper: str, name: str, index: str | list[str] | None = None) -> pd.DataFrame:
    table = load(f"{paper}/{name}").to_dataframe()
    return table if index is None else table.set_index(index)
