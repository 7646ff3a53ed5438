"""What the flash-point and T-x-y calculators share: compounds, typed measurements and a fit."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import ipywidgets
import numpy as np

from solnb._errors import InputError
from solnb._typing import Floats
from solnb.charts._chart import Chart
from solnb.equilibria._liquid import Model, activity_model
from solnb.fitting._activity_result import ActivityFit
from solnb.widgets._base import Calculator, reading_html, row

_SUGGESTED = (
    "acetone, acetonitrile, aniline, 1-butanol, 2-butanone, cyclohexane, cyclohexanol, "
    "cyclohexanone, decane, diethyl ether, dodecane, ethanol, ethyl acetate, ethylene glycol, "
    "heptane, hexane, methanol, nonane, octane, 1-propanol, 2-propanol, toluene, water, p-xylene"
)
FITTED = "fitted"


def sized(width: int = 260, label: int = 84) -> dict[str, Any]:
    return {"layout": {"width": f"{width}px"}, "style": {"description_width": f"{label}px"}}


def slider(fraction: float) -> Any:
    return ipywidgets.FloatSlider(
        fraction, max=1, step=0.001, readout_format=".3f", **sized(740, 240)
    )


def compound_box(number: int, name: str) -> Any:
    return ipywidgets.Combobox(
        value=name,
        options=_SUGGESTED.split(", "),
        description=f"Compound {number}",
        placeholder="optional" if number > 2 else "name or CAS number",
        continuous_update=False,
        **sized(),
    )


class Reading(NamedTuple):
    headline: str
    remarks: list[str]
    cautions: list[str]

    def html(self) -> str:
        return reading_html(*self)

    def text(self) -> str:
        return "\n".join([self.headline, *self.remarks, *self.cautions])


def typed_columns(text: str, widths: Sequence[int]) -> Floats:
    """The columns of lines that all hold the same one of `widths` numbers."""
    rows: list[list[float]] = []
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip():
            continue
        # A comma separates only where nothing else does, or 0,5 31 would be three numbers.
        cells = re.split(r",?[;\s]+" if re.search(r"[;\s]", line.strip()) else ",", line.strip())
        try:
            rows.append([float(cell) for cell in cells])
        except ValueError:
            raise InputError(
                f"Line {number}, {line!r}, is not numbers with decimal points."
            ) from None
        if len(cells) not in widths or len(cells) != len(rows[0]):
            expected = len(rows[0]) if len(rows) > 1 else " or ".join(map(str, widths))
            raise InputError(f"Line {number}, {line!r}, should hold {expected} numbers.")
    if not rows:
        raise InputError("Type or paste the measurements first, one to a line.")
    return np.array(rows).T


class LiquidCalculator(Calculator):
    """A subclass supplies `_update`, which redraws everything, and `_fit`, which ends in it."""

    fit: ActivityFit | None = None

    def __init__(self, model: Model, own: dict[str, Any]) -> None:
        self._models = {"unifac": activity_model("unifac"), "ideal": activity_model("ideal")}
        if (chosen := model.casefold() if isinstance(model, str) else "yours") not in self._models:
            self._models[chosen] = activity_model(model)
        c = {
            **own,
            "model": ipywidgets.Dropdown(description="Model", **sized()),
            "measurements": ipywidgets.Textarea(rows=7, layout={"width": "260px"}),
            "equation": ipywidgets.Dropdown(
                options=[("Wilson", "wilson"), ("NRTL, α = 0.3", "nrtl")],
                description="Equation",
                **sized(),
            ),
            "fit": ipywidgets.Button(description="Fit", button_style="primary"),
        }
        super().__init__(c)
        self._offer(chosen)
        self._sources, self._help, self._fit_message, self._report = (
            ipywidgets.HTML() for _ in range(4)
        )
        self._figures = row()
        self._fitting = ipywidgets.VBox(
            [
                self._help,
                row(c["measurements"], ipywidgets.VBox([c["equation"], c["fit"]])),
                self._fit_message,
                self._report,
            ]
        )
        c["fit"].on_click(self._on_fit)

    def _fit(self) -> None:
        raise NotImplementedError

    def _on_fit(self, button: Any) -> None:
        button.description, button.disabled = "Fitting…", True
        try:
            self._attempt(self._fit, undo=lambda: None)
            # Beside the button, since the top of the calculator may be out of sight.
            self._fit_message.value, self._message.value = self._message.value, ""
        finally:
            button.description, button.disabled = "Fit", False

    def _offer(self, chosen: str) -> None:
        options = [
            (model.name + {"yours": ", as given", FITTED: ", fitted"}.get(key, ""), key)
            for key, model in self._models.items()
        ]
        self.controls["model"].options = options
        self.controls["model"].value = chosen

    def _choice(self, fit: ActivityFit | None) -> str:
        """The model to show with `fit`: a new fit is chosen, and a dropped one cannot be."""
        chosen = str(self.controls["model"].value)
        if fit is None:
            return "unifac" if chosen == FITTED else chosen
        return chosen if fit is self.fit else FITTED

    def _model(self, fit: ActivityFit | None) -> Model:
        chosen = self._choice(fit)
        return fit.activity_model if fit and chosen == FITTED else self._models[chosen]

    def _adopt(self, fit: ActivityFit | None) -> None:
        if fit is not self.fit:
            chosen, self.fit = self._choice(fit), fit
            self._models.pop(FITTED, None)
            self._models |= {FITTED: fit.activity_model} if fit else {}
            self._offer(chosen)
            self._report.value = fit._repr_html_() if fit else ""

    def _lay_out(self, slots: Iterable[str], dew: Chart | None) -> None:
        """Show the charts drawn in `slots`, then a fit's dew curve, and close any others."""
        if dew:
            self._draw("dew", dew)
        shown = {slot: self._charts.pop(slot) for slot in [*slots, *["dew"] * bool(dew)]}
        self._figures.children = list(shown.values())
        for retired in self._charts.values():
            retired.close()
        self._charts = shown
