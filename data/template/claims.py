"""The claims of an invented paper on synthetic data. Replace them with those of a real one."""

from collections.abc import Iterator
from pathlib import Path

import solnb
from solnb.papers import Claim

PAPER = "example"  # its name in every report
HERE = Path(__file__).parent


def claims() -> Iterator[Claim]:
    """Claim(table, quantity, printed, computed, tolerance, note), for each printed number."""
    fit = solnb.fit(solnb.read(HERE / "data.csv"), "vant-hoff")
    rounding = "Within half a unit of the last printed digit."
    yield Claim("Table 2", "A", 2.05, fit.parameters["A"], 0.005, rounding)
    yield Claim("Table 2", "B (K)", -2513, fit.parameters["B"], 0.5, rounding)
    # This one differs, which differences.toml records.
    yield Claim("Table 2", "AARD (%)", 0.79, fit.aard, 0.005, rounding)
    yield Claim("Text", "x at 350 K", 0.0059, None, 0, "The paper gives no data above 324 K.")
