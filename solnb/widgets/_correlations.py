"""The calculator for density correlations."""

import io
from collections.abc import Iterable
from html import escape
from typing import Any

import ipywidgets
import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import FitError, InputError
from solnb.charts import _solubility as charts
from solnb.datasets._catalogue import load
from solnb.datasets._reading import read
from solnb.datasets._schema import split
from solnb.fitting._compare import compare, ranking
from solnb.fitting._descent import OBJECTIVES
from solnb.fitting._dispatch import fit
from solnb.fitting._models import ModelName, SolubilityModel, resolve
from solnb.models._density_correlations import CORRELATIONS
from solnb.widgets._base import paragraph, row
from solnb.widgets._isotherms import WIDTH, IsothermCalculator

_BEST = "best in the ranking"


class CorrelationCalculator(IsothermCalculator):
    """Rank correlations on a solute, and read its solubility at any temperature and pressure.

    `data` is a dataset from `solnb.read` or `solnb.load`, and defaults to triclosan. `models` are
    offered beside the built-in correlations.

    Attributes:
        fit: The fit on show.
        comparison: The ranking on show, as from `solnb.compare`.
        result: The prediction at the sliders' state, as from its `predict`.
        controls: The widgets by name, for setting from code.
    """

    comparison: xr.Dataset

    def __init__(self, data: xr.Dataset | None = None, models: Iterable[ModelName] = ()) -> None:
        self._datasets = _by_solute(load("triclosan") if data is None else data)
        self._models = {**CORRELATIONS, **{m.name: m for m in map(resolve, models)}}
        self._data = xr.Dataset()
        super().__init__(_controls(list(self._datasets), self._models))
        c, self._advice, self._table = self.controls, ipywidgets.HTML(), ipywidgets.HTML()
        self._table.add_class("solnb-ranking")
        self._table.layout = {"flex": "0 1 460px", "max_height": "350px", "overflow": "auto"}
        self._rank()

        self._when([c["upload"]], self._upload)
        self._when([c["data"], c["models"], c["objective"], c["density"]], self._rank)
        self._when([c["shown"]], lambda: self._show(self.comparison, self._data))
        self._arrange(
            row(
                ipywidgets.VBox([c["data"], c["objective"], c["density"], c["shown"]]),
                c["models"],
                c["upload"],
            ),
            self._message,
            row(c["temperature"], c["pressure"]),
            self._readout,
            row(self._charts["isotherms"], self._charts["parity"]),
            self._advice,
            row(self._table, self._charts["residuals"]),
            self._folded_report,
        )

    def _upload(self) -> None:
        upload, choice = self.controls["upload"], self.controls["data"]
        [file], upload.value = upload.value, ()  # cleared, so that the same file can come again
        added = _by_solute(read(io.BytesIO(file["content"])))
        labels = {f"{solute} ({file['name']})": data for solute, data in added.items()}
        first = next(iter(labels))
        self._rank(labels[first])
        self._datasets |= labels
        choice.options, choice.value = list(self._datasets), first

    def _rank(self, data: xr.Dataset | None = None) -> None:
        c = self.controls
        data = self._datasets[c["data"].value] if data is None else data
        models = [self._models[name] for name in c["models"].value]
        self._message.value = paragraph("Fitting…")
        options = {"objective": c["objective"].value, "density": c["density"].value}
        self._show(compare(data, models, **options), data)
        self._message.value = ""

    def _show(self, comparison: xr.Dataset, data: xr.Dataset) -> None:
        table, shown = ranking(comparison), self.controls["shown"]
        fitted = table.index[table["aard"].notna()].tolist()
        if not fitted:
            raise FitError(comparison["reason"].item())
        choice = shown.value if shown.value in fitted else _BEST
        result = fit(
            data,
            self._models[fitted[0] if choice == _BEST else choice],
            objective=comparison.attrs["objective"],
            density=comparison.attrs["density_source"],
        )
        self.comparison = comparison
        shown.options, shown.value = [_BEST, *fitted], choice
        self._show_fit(result, new_data=data is not self._data)
        self._data = data
        self._advice.value = paragraph(comparison["reason"].item())
        self._table.value = _ranking_html(table, result.model)
        self._draw("residuals", charts.residuals(self.fit))


def _by_solute(data: xr.Dataset) -> dict[str, xr.Dataset]:
    every = split(data)
    if others := [series.solvent for series in every if not series.in_co2]:
        raise InputError(f"This calculator is for CO2, not {others[0]}. Use solnb.compare.")
    return {series.label: series.dataset(data) for series in every}


def _controls(solutes: list[str], models: dict[str, SolubilityModel]) -> dict[str, Any]:
    labelled = [(f"{n} (Eq. {m.equation})" if m.equation else n, n) for n, m in models.items()]
    objectives = [(text, name) for name, text in OBJECTIVES.items()]
    densities = [("reference equation", "reference"), ("given in the data", "given")]
    return {
        "data": ipywidgets.Dropdown(options=solutes, description="Data", **WIDTH),
        "objective": ipywidgets.Dropdown(options=objectives, description="Objective", **WIDTH),
        "density": ipywidgets.Dropdown(options=densities, description="Density", **WIDTH),
        "shown": ipywidgets.Dropdown(options=[_BEST], description="Show", **WIDTH),
        "models": ipywidgets.SelectMultiple(
            options=labelled,
            value=list(models),
            rows=7,
            description="Compare",
            tooltip="Hold Ctrl or ⌘ to choose several",
            **WIDTH,
        ),
        "upload": ipywidgets.FileUpload(
            accept=".csv,.tsv,.txt",
            description="Upload CSV",
            tooltip="One point to a row, under a header such as T (K), P (MPa), y2",
        ),
    }


def _ranking_html(table: pd.DataFrame, chosen: str) -> str:
    def cell(value: float, note: str) -> str:
        return f"<td title='{escape(note)}'>–</td>" if np.isnan(value) else f"<td>{value:.1f}</td>"

    rows = "".join(
        f"<tr class='{'chosen' if r.Index == chosen else ''}'>"
        f"<td class='text'>{escape(r.Index)}</td>"
        f"{cell(r.held_out_aard, r.note)}{cell(r.aard, r.note)}{cell(r.aicc, r.note)}"
        f"<td>{r.rank} of {r.constants}</td></tr>"
        for r in table.itertuples()
    )
    headings = "".join(f"<th>{h}</th>" for h in ("Held-out %", "AARD %", "AICc", "Rank"))
    hint = paragraph("Point at a dash to see why the number is missing.") if "–" in rows else ""
    return f"<table><tr><th class='text'>Model</th>{headings}</tr>{rows}</table>{hint}"
