"""The calculator for density correlations."""

import io
from collections.abc import Iterable
from html import escape
from typing import Any

import ipywidgets
import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import FitError
from solnb.charts import _solubility as charts
from solnb.charts._parts import number
from solnb.datasets._catalogue import load
from solnb.datasets._reading import read
from solnb.datasets._schema import QUANTITIES, solubility_dataset, split
from solnb.fitting._compare import compare, ranking
from solnb.fitting._curve import UNDETERMINED
from solnb.fitting._fit import fit
from solnb.fitting._solubility_fit import SolubilityFit
from solnb.fitting._solve import OBJECTIVES
from solnb.models._correlation import Correlation
from solnb.models._density_correlations import CORRELATIONS, resolve
from solnb.widgets._base import Calculator, paragraph, row

_MPA = 1e6
_BEST = "best in the ranking"
_WIDTH = {"layout": {"width": "320px"}, "style": {"description_width": "76px"}}


class CorrelationCalculator(Calculator):
    """Rank correlations on a solute, and read its solubility at any temperature and pressure.

    `data` is a dataset from `solnb.read` or `solnb.load`, and defaults to triclosan. `models` are
    offered beside the built-in correlations.

    Attributes:
        fit: The fit on show.
        comparison: The ranking on show, as from `solnb.compare`.
        result: The prediction at the sliders' state, as from `SolubilityFit.predict`.
        controls: The widgets by name, for setting from code.
    """

    fit: SolubilityFit
    comparison: xr.Dataset
    result: xr.Dataset

    def __init__(self, data: xr.Dataset | None = None, models: Iterable[Correlation] = ()) -> None:
        super().__init__()
        self._datasets = _by_solute(load("triclosan") if data is None else data)
        self._models = {**CORRELATIONS, **{m.name: m for m in map(resolve, models)}}
        self._data = xr.Dataset()
        self.controls = c = _controls(list(self._datasets), self._models)
        self._readout, self._advice, self._table, self._report = (
            ipywidgets.HTML() for _ in range(4)
        )
        self._readout.add_class("solnb-readout")
        self._table.add_class("solnb-ranking")
        self._table.layout = {"flex": "0 1 460px", "max_height": "350px", "overflow": "auto"}
        self._rank()

        self._when([c["upload"]], self._upload)
        self._when([c["data"], c["models"], c["objective"], c["density"]], self._rank)
        self._when([c["shown"]], lambda: self._show(self.comparison, self._data))
        self._when([c["temperature"], c["pressure"]], self._probe)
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
            ipywidgets.Accordion([self._report], titles=["Constants and fit report"]),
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
        self.fit = fit(
            data,
            self._models[fitted[0] if choice == _BEST else choice],
            objective=comparison.attrs["objective"],
            density=comparison.attrs["density_source"],
        )
        self.comparison = comparison
        shown.options, shown.value = [_BEST, *fitted], choice
        if data is not self._data:
            self._data = data
            self._set_ranges()
        self._advice.value = paragraph(comparison["reason"].item())
        self._table.value = _ranking_html(table, self.fit.model)
        self._report.value = self.fit._repr_html_()
        self._isotherms = charts.isotherms(self.fit)
        self._probe()
        self._draw("parity", charts.parity(self.fit))
        self._draw("residuals", charts.residuals(self.fit))

    def _set_ranges(self) -> None:
        """Reach a little beyond the data, and start on the middle isotherm."""
        levels, pressure = self.fit._isotherms, self.fit.points["pressure"].values / _MPA
        ranges = {
            "temperature": (levels[0] - 10, levels[-1] + 10, levels[len(levels) // 2]),
            "pressure": (
                max(np.floor(0.8 * pressure.min()), 0.1),
                np.ceil(1.2 * pressure.max()),
                round((pressure.min() + pressure.max()) / 2, 1),
            ),
        }
        for name, (low, high, start) in ranges.items():
            slider = self.controls[name]
            with slider.hold_sync(), slider.hold_trait_notifications():
                slider.min, slider.max, slider.value = float(low), float(high), float(start)

    def _probe(self) -> None:
        c = self.controls
        self.result = self.fit._predict(c["temperature"].value, c["pressure"].value * _MPA)
        headline, *cautions = self._reading()
        self._readout.value = f"<big><b>{escape(headline)}</b></big>" + "".join(
            paragraph(caution, "warning") for caution in cautions
        )
        self._draw("isotherms", charts.with_probe(self._isotherms, self.fit, self.result))

    def _reading(self) -> list[str]:
        """The solubility in words, then any cautions."""
        r = {name: self.result[name].item() for name in self.result.variables}
        state = f"{r['temperature']:g} K and {r['pressure'] / _MPA:g} MPa"
        if r["failure"] == UNDETERMINED:
            measured = ", ".join(f"{t:g}" for t in self.fit._isotherms)
            return [
                f"No solubility at {state}",
                f"These data fix {self.fit.model} only at the conditions measured ({measured} K). "
                "Keep to those, or show a model with fewer constants.",
            ]
        if r["failure"]:
            return [f"No solubility at {state}", f"At this state {r['failure']}."]
        y, lower, upper = (number(r[name]) for name in ("solubility", "lower", "upper"))
        lines = [f"y = {y} at {state} (95 % interval {lower} to {upper})"]
        if r["extrapolated"]:
            lines.append(
                "Extrapolated: outside the data's range of temperature, pressure or density."
            )
        return [*lines, *filter(None, [self.fit._density_caveat])]

    def __repr__(self) -> str:
        title = f"Calculator: {self.fit.model} for {self.fit.solute}, AARD {self.fit.aard:.2f} %"
        return "\n".join([title, *self._reading()])


def _by_solute(data: xr.Dataset) -> dict[str, xr.Dataset]:
    return {
        s.solute: solubility_dataset({q: getattr(s, q) for q in QUANTITIES}, s.solute, data.attrs)
        for s in split(data)
    }


def _controls(solutes: list[str], models: dict[str, Correlation]) -> dict[str, Any]:
    labelled = [(f"{n} (Eq. {m.equation})" if m.equation else n, n) for n, m in models.items()]
    objectives = [(text, name) for name, text in OBJECTIVES.items()]
    densities = [("reference equation", "reference"), ("given in the data", "given")]
    controls = {
        "data": ipywidgets.Dropdown(options=solutes, description="Data", **_WIDTH),
        "objective": ipywidgets.Dropdown(options=objectives, description="Objective", **_WIDTH),
        "density": ipywidgets.Dropdown(options=densities, description="Density", **_WIDTH),
        "shown": ipywidgets.Dropdown(options=[_BEST], description="Show", **_WIDTH),
        "models": ipywidgets.SelectMultiple(
            options=labelled,
            value=list(models),
            rows=7,
            description="Compare",
            tooltip="Hold Ctrl or ⌘ to choose several",
            **_WIDTH,
        ),
        "upload": ipywidgets.FileUpload(
            accept=".csv,.tsv,.txt",
            description="Upload CSV",
            tooltip="One point to a row, under a header such as T (K), P (MPa), y2",
        ),
        "temperature": ipywidgets.FloatSlider(description="T (K)", step=0.5, **_WIDTH),
        "pressure": ipywidgets.FloatSlider(
            description="P (MPa)", step=0.1, readout_format=".1f", **_WIDTH
        ),
    }
    for name, control in controls.items():
        control.add_class(f"solnb-{name}")
    return controls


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
