"""What every fit returns, whatever was measured."""

from dataclasses import dataclass
from html import escape
from typing import Any

import xarray as xr


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Fit:
    """A model fitted to measurements, as `solnb.fit` returns it. It shows itself as a report.

    Attributes:
        parameters: The constants at full precision, in the `units` of the `formula`.
        standard_errors: One for each constant that has one; `notes` explains the others.
        rank: How many independent combinations of the constants the data fix.
        points: The data on the dimension "point", with the `residual` of each.
        notes: What a reader of the constants should know.
    """

    model: str
    formula: str
    units: str
    source: str
    objective: str
    parameters: dict[str, float]
    standard_errors: dict[str, float]
    rank: int
    points: xr.Dataset
    notes: tuple[str, ...]

    @property
    def residuals(self) -> xr.DataArray:
        """The model's error at each point, as its `long_name` defines it."""
        return self.points["residual"]

    def predict(self, *conditions: Any, **options: Any) -> xr.Dataset:
        """The fitted model at other conditions."""
        raise NotImplementedError

    def _subject(self) -> str:
        """What was measured, for the report's title."""
        raise NotImplementedError

    def _details(self) -> dict[str, str]:
        """The rows of the report that depend on the kind of fit: its inputs and its errors."""
        raise NotImplementedError

    def _facts(self) -> dict[str, str]:
        facts = {
            "formula": self.formula,
            "units": self.units,
            "source": self.source,
            "points": str(self.points.sizes["point"]),
            "rank": f"{self.rank} of {len(self.parameters)}",
            **self._details(),
        }
        for name, value in self.parameters.items():
            error = self.standard_errors.get(name)
            facts[name] = repr(value) + ("" if error is None else f" ± {error:.3g}")
        return {name: text for name, text in facts.items() if text}

    def __repr__(self) -> str:
        facts = self._facts()
        width = max(map(len, facts))
        return "\n".join(
            [
                f"{self.model} fitted to {self._subject()}",
                *(f"  {name:<{width}} {text}" for name, text in facts.items()),
                *(f"Note: {note}" for note in self.notes),
            ]
        )

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(text)}</td></tr>"
            for name, text in self._facts().items()
        )
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes)
        title = escape(f"{self.model} fitted to {self._subject()}")
        return f"<b>{title}</b><table style='margin-left:0'>{rows}</table><ul>{notes}</ul>"
