"""What every calculator shares: messages, live charts, and a picture for when no kernel runs."""

import base64
import warnings
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import ipywidgets

from solnb._errors import SolnbError, SolnbWarning
from solnb.charts._chart import Chart, png
from solnb.charts._live import LiveChart

_STYLE = """<style>
.solnb-calculator .widget-html-content { line-height: 1.5; }
.solnb-calculator table { border-collapse: collapse; width: 100%; }
.solnb-calculator th, .solnb-calculator td { padding: 1px 5px; text-align: right; }
.solnb-ranking table { white-space: nowrap; }
.solnb-calculator th { position: sticky; top: 0; background: var(--jp-layout-color2, #eee); }
.solnb-calculator .text { text-align: left; }
.solnb-calculator .chosen { font-weight: bold; background: #0072B226; }
.solnb-calculator .error, .solnb-calculator .warning { padding: 2px 8px; border-left: 4px solid; }
.solnb-calculator .error { border-color: #D55E00; background: #D55E0020; }
.solnb-calculator .warning { border-color: #E69F00; background: #E69F0020; }
</style>"""


def paragraph(text: str, css_class: str = "") -> str:
    """HTML in which `text` stays text."""
    return f"<div class='{css_class}'>{escape(text)}</div>"


def reading_html(headline: str, remarks: Iterable[str] = (), cautions: Iterable[str] = ()) -> str:
    """A calculator's answer, with what qualifies it below."""
    lines = [*map(paragraph, remarks), *(paragraph(text, "warning") for text in cautions)]
    return f"<big><b>{escape(headline)}</b></big>{''.join(lines)}"


def row(*children: Any) -> Any:
    """Widgets side by side, wrapping in a narrow window."""
    return ipywidgets.HBox(children, layout={"flex_flow": "row wrap", "grid_gap": "4px 16px"})


class Calculator(ipywidgets.VBox):
    """A subclass hands in its controls, passes each to `_when`, and ends with `_arrange`."""

    def __init__(self, controls: dict[str, Any]) -> None:
        super().__init__()
        self.controls = controls
        self._message, self._readout = ipywidgets.HTML(), ipywidgets.HTML()
        # Stable names, by which a browser can find each part.
        for name, part in {**controls, "calculator": self, "readout": self._readout}.items():
            part.add_class(f"solnb-{name}")
        self._charts: dict[str, LiveChart] = {}
        self._busy = True  # until `_arrange`, so that setting up the controls triggers nothing

    def __repr__(self) -> str:
        """The key numbers as text. nbval compares this, since it cannot see a widget."""
        raise NotImplementedError

    def _arrange(self, *children: Any) -> None:
        self.children = [ipywidgets.HTML(_STYLE, layout={"display": "none"}), *children]
        self._busy = False

    def _when(self, controls: Iterable[Any], action: Callable[[], None]) -> None:
        """Run `action` when a control changes, unless another action changed it."""

        def respond(change: Any) -> None:
            if not self._busy:
                self._attempt(action, undo=lambda: setattr(change.owner, "value", change.old))

        for control in controls:
            control.observe(respond, "value")

    def _on_click(self, button: Any, action: Callable[[], None]) -> None:
        button.on_click(lambda _: self._attempt(action, undo=lambda: None))

    def _attempt(self, action: Callable[[], None], undo: Callable[[], None]) -> None:
        """Show errors and warnings on the page.

        An action computes before it draws, so that a failure leaves the last good result. The
        control then goes back too, or it would describe a result that is not the one on show.
        """
        self._busy = True
        messages = []
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", SolnbWarning)
                action()
        except SolnbError as error:
            undo()
            messages.append(paragraph(f"{error} Nothing was changed.", "error"))
        finally:
            self._busy = False
        texts = dict.fromkeys(str(w.message) for w in caught if w.category is SolnbWarning)
        self._message.value = "".join(messages + [paragraph(text, "warning") for text in texts])

    def _draw(self, slot: str, chart: Chart) -> None:
        if slot in self._charts:
            self._charts[slot].show(chart)
        else:
            self._charts[slot] = LiveChart(chart)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        picture = png([live.chart for live in self._charts.values()])
        still = {"text/plain": repr(self), "image/png": base64.b64encode(picture).decode()}
        return {**super()._repr_mimebundle_(**options), **still}
