import pytest

import solnb


@pytest.fixture
def triclosan():
    return solnb.load("triclosan")


@pytest.fixture
def tidy_csv(tmp_path, triclosan):
    """The triclosan data as a user's file."""
    rows = triclosan.to_dataframe().itertuples()
    lines = [f"triclosan,{r.temperature},{r.pressure / 1e6:g},{r.solubility}" for r in rows]
    path = tmp_path / "mine.csv"
    path.write_text("\n".join(["solute,T (K),P (MPa),y2", *lines]))
    return path
