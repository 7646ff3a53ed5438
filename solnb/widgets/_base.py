"""What every calculator shares: messages, live charts, downloads and its lines of Python."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, ClassVar

import ipywidgets
import xarray as xr

from solnb._errors import SolnbError, SolnbWarning
from solnb.charts._chart import Chart
from solnb.charts._live import LiveChart
from solnb.charts._parts import as_html
from solnb.charts._scene import Scene, still
from solnb.charts._scene_live import LiveScene
from solnb.results._figures import figure_bytes
from solnb.results._tables import table_bytes
from solnb.widgets._files import Download, File
from solnb.widgets._parts import STYLE, Reading, descendants, folded, paragraph, row, sized

_TABLES = {"csv": "CSV", "xlsx": "Excel", "tex": "LaTeX"}
_FIGURES = {"svg": "SVG", "pdf": "PDF", "png": "PNG"}
_WORKING = "<div class='working' role='status'><progress></progress> Working…</div>"


class Message(ipywidgets.HTML):
    """The place for what goes wrong with the controls around it."""

    def __init__(self) -> None:
        super().__init__()
        self.add_class("solnb-message")


class Calculator(ipywidgets.VBox):
    """A subclass hands in its controls, passes each to `_when`, and ends with `_arrange`.

    Attributes:
        result: The answer on show.
        controls: The widgets by name, for setting from code.
    """

    result: xr.Dataset
    _name: ClassVar[str]
    """Starts the names of its downloads."""
    _reading: Reading

    def __init__(self, controls: dict[str, Any]) -> None:
        super().__init__()
        self.controls = controls | {
            "table": ipywidgets.Dropdown(description="Download", **sized(280)),
            "download-table": Download(_TABLES, self._download),
            "download-figure": Download(_FIGURES, self._download),
        }
        self._readout, self._listing = ipywidgets.HTML(), ipywidgets.HTML()
        self._charts: dict[str, Any] = {}
        self._messages: dict[Any, Message] = {}
        self._lasting: list[Message] = []  # a part's own, which other controls do not clear
        self._message, self._blamed = Message(), None
        self._busy = True  # until `_arrange`, so that setting up the controls triggers nothing

    @property
    def code(self) -> str:
        """Lines of Python that give the same `result`."""
        return "\n".join(["import solnb", "", *self._script()])

    def _script(self) -> Iterable[str]:
        raise NotImplementedError

    def _tables(self) -> Mapping[str, Callable[[], Any]]:
        """What can be downloaded beside the result, by name, the most useful first."""
        raise NotImplementedError

    def _title(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        """The key numbers as text. nbval compares this, since it cannot see a widget."""
        headline, remarks, cautions = self._reading
        return "\n".join([f"Calculator: {self._title()}", headline, *remarks, *cautions])

    def _arrange(self, *parts: Any) -> None:
        """Stack the parts, with a place for messages under each that has controls."""
        c = self.controls
        named = {**c, "calculator": self, "readout": self._readout, "code": self._listing}
        for name, part in named.items():  # stable names, by which a browser can find each part
            part.add_class(f"solnb-{name}")
        figure = row(ipywidgets.Label("Figure"), c["download-figure"])
        children = [ipywidgets.HTML(STYLE, layout={"display": "none"})]
        for part in (
            *parts,
            folded("The same in Python", self._listing),
            row(c["table"], c["download-table"], figure),
        ):
            inside = list(descendants(part))
            own = [control for control in c.values() if control in inside]
            lasting = [widget for widget in inside if isinstance(widget, Message)]
            self._lasting += lasting
            [message] = lasting or [Message()]
            self._messages |= dict.fromkeys(own, message)
            children += [part, message] if own and not lasting else [part]
        self.children, self._busy = children, False
        self._refresh()

    def _when(
        self, controls: Iterable[Any], action: Callable[[], None], *, keep: bool = False
    ) -> None:
        """Run `action` when a control changes, unless another action changed it.

        If it fails the control goes back, or it would describe a result that is not on show.
        `keep` is for controls of which it may take several to settle a matter.
        """

        def respond(change: Any) -> None:
            if not self._busy:
                undo = partial(setattr, change.owner, "value", change.old)
                self._attempt(change.owner, action, None if keep else undo)

        for control in controls:
            control.observe(respond, "value")

    def _on_click(self, button: Any, action: Callable[[], None]) -> None:
        button.on_click(lambda _: self._attempt(button, action))

    def _attempt(
        self, control: Any, action: Callable[[], None], undo: Callable[[], None] | None = None
    ) -> None:
        """Show progress, errors and warnings beside `control`.

        An action computes before it draws, so that a failure leaves the last good result.
        """
        if self._message not in self._lasting:
            self._message.value = ""
        self._message = self._messages[control]
        if self._blamed:
            self._blamed.remove_class("invalid")
        if not (isinstance(control, ipywidgets.FloatSlider) and control.continuous_update):
            self._message.value = _WORKING
        self._busy, self._blamed, error = True, None, ""
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", SolnbWarning)
                action()
            self._refresh()
        except SolnbError as cause:
            error = paragraph(f"{cause} Nothing was changed.", "error")
            if undo:
                undo()
                self._blamed = control.add_class("invalid")
        finally:
            self._busy = False
            texts = dict.fromkeys(str(w.message) for w in caught if w.category is SolnbWarning)
            self._message.value = error + "".join(paragraph(words, "warning") for words in texts)

    def _refresh(self) -> None:
        self._listing.value = f"<pre>{as_html(self.code)}</pre>"
        menu, names = self.controls["table"], (*self._tables(), "result")
        if menu.options != names:
            menu.options, menu.index = names, 0

    def _say(self, reading: Reading) -> None:
        self._reading, self._readout.value = reading, reading.html()

    def _draw(self, slot: str, view: Chart | Scene) -> None:
        if slot in self._charts:
            self._charts[slot].show(view)
        else:
            self._charts[slot] = LiveChart(view) if isinstance(view, Chart) else LiveScene(view)

    def _views(self) -> list[Chart | Scene]:
        return [live.view for live in self._charts.values()]

    def _download(self, format: str) -> File | None:
        made: list[File] = []

        def make() -> None:
            if format in _FIGURES:
                name, content = "figure", figure_bytes(self._views(), format)
            else:
                name = self.controls["table"].value
                content = table_bytes(self._tables().get(name, lambda: self.result)(), format)
            made.append(
                File(f"{self._name}-{name.replace(' ', '-')}.{format}", content, len(content))
            )

        self._attempt(self.controls["table"], make)
        return made[0] if made else None

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """With a picture for a stored notebook, which Voila never makes."""
        in_voila = "VOILA_KERNEL_ID" in os.environ
        picture = {"text/plain": repr(self)} if in_voila else still(self._views(), repr(self))
        return {**super()._repr_mimebundle_(**options), **picture}
