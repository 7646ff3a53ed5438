"""The calculators that rank correlations: for a solid in CO2, and in a liquid."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import ipywidgets
import xarray as xr

from solnb.charts import _solubility as charts
from solnb.datasets._catalogue import load
from solnb.datasets._schema import split
from solnb.fitting._registry import ModelName, default_models, resolve
from solnb.widgets import _entries
from solnb.widgets._entries import Entry
from solnb.widgets._fitted import FitCalculator
from solnb.widgets._parts import row
from solnb.widgets._ranking import Ranking


class _RankingCalculator(FitCalculator):
    def __init__(self, data: xr.Dataset | None, example: str, models: Iterable[ModelName]) -> None:
        own = [resolve(model, "solubility") for model in models]
        offered = {m.name: m for m in (*default_models("solubility", split(load(example))), *own)}
        self._ranking = ranking = Ranking(offered, in_co2=self._in_co2)
        start = _entries.shipped(example, load(example)) if data is None else _entries.given(data)
        super().__init__(ranking.controls, start)
        c = self.controls
        self._reload()

        settings = [c[name] for name in ranking.controls if name != "shown"]
        self._when(settings, lambda: self._load(ranking.entry))
        self._when([c["shown"]], self._choose)
        self._arrange(
            row(c["data"], c["shown"]),
            self._panel,
            row(*self._sliders.values()),
            self._readout,
            row(self._charts["curves"], self._charts["parity"]),
            ranking.advice,
            row(ranking.table, self._charts["residuals"]),
            row(ipywidgets.VBox([s for s in settings if s is not c["models"]]), c["models"]),
            self._folded_report,
        )

    @property
    def comparison(self) -> xr.Dataset:
        """The ranking on show, as from `solnb.compare`."""
        return self._ranking.comparison

    def _load(self, entry: Entry) -> None:
        self._ranking.rank(entry)
        self._show()

    def _choose(self) -> None:
        self._ranking.choose(self._ranking.entry, self.comparison)
        self._show()

    def _show(self) -> None:
        self._show_fit(self._ranking.fit, self._ranking.entry)
        self._draw("parity", charts.parity(self.fit))
        self._draw("residuals", charts.residuals(self.fit))

    def _script(self) -> Iterable[str]:
        return [*self._ranking.script(), *self._prediction()]

    def _tables(self) -> Mapping[str, Callable[[], Any]]:
        return {**self._ranking.tables(), **super()._tables()}


class CorrelationCalculator(_RankingCalculator):
    """Rank correlations on a solute in CO2, and read its solubility at any T and P.

    `data` is a dataset from `solnb.read` or `solnb.load`, and defaults to triclosan. `models` are
    offered beside the built-in correlations.

    Attributes:
        fit: The fit on show.
        result: The prediction at the sliders' state, as from its `predict`.
    """

    _name = "co2"

    def __init__(self, data: xr.Dataset | None = None, models: Iterable[ModelName] = ()) -> None:
        super().__init__(data, "triclosan", models)


class LiquidSolubilityCalculator(_RankingCalculator):
    """Rank van 't Hoff, Apelblat and λh on a solid in a liquid, and read its solubility at any T.

    `data` defaults to phenolic acids in water. The rest is as in `CorrelationCalculator`.
    """

    _name = "liquid"
    _in_co2 = False
    _help = (
        "Solubilities in liquids against temperature, as mole fraction, mass fraction or g/L: CSV, "
        "Excel, ThermoML, or a table copied from an article."
    )
    _example = "solute\tsolvent\tT (°C)\tS (g/L)\ncaffeine\twater\t25\t…"

    def __init__(self, data: xr.Dataset | None = None, models: Iterable[ModelName] = ()) -> None:
        super().__init__(data, "phenolic-acids", models)
