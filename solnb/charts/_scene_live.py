"""A scene drawn by plotly, whose shapes move in place when it is shown another."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from html import escape
from pathlib import Path
from typing import Any

import anywidget
import ipywidgets
import numpy as np
import traitlets

from solnb.charts._parts import ELEVATION, Axis, Shape, Space, as_html, heading

# plotly has no triangles in 3-D.
_SYMBOLS = {
    "circle": ("circle", "●"),
    "square": ("square", "■"),
    "triangle-up": ("diamond-open", "◇"),
    "diamond": ("diamond", "◆"),
    "triangle-down": ("circle-open", "○"),
    "cross": ("cross", "✚"),
}
_GRID = "#aaa"
_DISTANCE = 2.3  # of the camera, in lengths of the box


class _Plot(anywidget.AnyWidget):
    """plotly.js, which the page fetches from the kernel once.

    plotly's own FigureWidget sends and compiles those 5 MB again for every figure.
    """

    _esm = Path(__file__).with_name("_scene.js").read_text(encoding="utf-8")
    # Apart from the curves, so that a moving point does not resend them.
    surfaces = traitlets.Any().tag(sync=True)
    curves = traitlets.Any().tag(sync=True)
    frame = traitlets.Any().tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(self._send_library)

    def _send_library(self, *_: Any) -> None:
        from plotly.offline import get_plotlyjs

        self.send("plotly.js", [get_plotlyjs().encode()])


class LiveScene(ipywidgets.VBox):  # type: ignore[misc]
    """The user's viewpoint stays when another scene is shown."""

    def __init__(self, scene: Space) -> None:
        self.view = scene
        self.figure = _Plot(**_state(scene))
        self._heading = ipywidgets.HTML(_heading(scene))
        box = {"flex": "1 1 340px", "min_width": "0", "overflow": "hidden"}
        super().__init__([self._heading, self.figure], layout=box)

    def show(self, scene: Space) -> None:
        self.view = scene
        self._heading.value = _heading(scene)
        with self.figure.hold_sync():
            for name, value in _state(scene).items():
                setattr(self.figure, name, value)


class Gallery(ipywidgets.HBox):  # type: ignore[misc]
    def __init__(self, views: Sequence[Any], still: Callable[..., dict[str, str]]) -> None:
        self._views, self._still = views, still
        layout = {"flex_flow": "row wrap", "grid_gap": "4px 16px"}
        super().__init__([view.widget() for view in views], layout=layout)

    def __repr__(self) -> str:
        return "\n".join(map(repr, self._views))

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {**super()._repr_mimebundle_(**options), **self._still(self._views, repr(self))}


def _xyz(values: Any) -> dict[str, Any]:
    return dict(zip("xyz", values, strict=True))


def _plain(text: str) -> str:
    """plotly reads tags, and LaTeX between dollar signs."""
    return escape(text, quote=False).replace("$", "&#36;")


def _state(scene: Space) -> dict[str, Any]:
    labels = tuple(axis.label for axis in scene._axes)
    traces = [_trace(shape, labels) for shape in scene._shapes]
    return {
        "surfaces": [trace for trace in traces if trace["type"] == "surface"],
        "curves": [trace for trace in traces if trace["type"] != "surface"],
        "frame": _frame(scene),
    }


def _frame(scene: Space) -> dict[str, Any]:
    def settings(axis: Axis) -> dict[str, Any]:
        return {
            "range": [axis.low, axis.high],
            "visible": not axis.hidden,
            "title": {"text": _plain(axis.label)},
            "tickvals": list(axis.ticks()),
            "tickangle": 0,
            "gridcolor": _GRID,
            "zeroline": False,
            "showspikes": False,
        }

    up, around = np.radians([ELEVATION, scene._azimuth])
    towards = np.array([np.cos(around), np.sin(around), np.tan(up)]) * np.cos(up)
    eye = towards * _DISTANCE / scene._zoom**1.4  # plotly leaves wider margins
    return {
        "height": 400,
        "margin": dict.fromkeys("lrtb", 0),
        "showlegend": False,
        "paper_bgcolor": "rgba(0,0,0,0)",
        "font": {"size": 11},
        "uirevision": "kept",
        "scene": {
            **{f"{name}axis": settings(axis) for name, axis in _xyz(scene._axes).items()},
            "aspectmode": "manual",
            "aspectratio": _xyz([side / max(scene._aspect) for side in scene._aspect]),
            "camera": {"eye": _xyz(eye.tolist()), "center": _xyz([0, 0, -0.08])},
            "dragmode": "turntable",
        },
    }


@lru_cache(maxsize=32)
def _trace(shape: Shape, labels: tuple[str, ...]) -> dict[str, Any]:
    colour = shape.style.colour
    places = np.moveaxis(shape.xyz, -1, 0).round(4)
    common = {
        **_xyz(np.where(np.isfinite(places), places.astype(object), np.array(None)).tolist()),
        "text": [_plain(text) for text in shape.texts] or _plain(shape.label),
        "opacity": shape.opacity,
        "hoverinfo": "skip",
    }
    if shape.kind == "surface":
        plain = _xyz([{"highlight": False}] * 3)
        colours = {"colorscale": [[0, colour], [1, colour]], "showscale": False}
        return {"type": "surface", **common, **colours, "contours": plain}
    if shape.label:
        values = [
            f"{_plain(text)}: %{{{name}:.4~g}}" for name, text in _xyz(labels).items() if text
        ]
        hover = "<br>".join(["%{text}", *values]) + "<extra></extra>"
        common |= {"hoverinfo": "all", "hovertemplate": hover}
    symbol = _SYMBOLS[shape.style.shape][0]
    styles: dict[str, dict[str, Any]] = {
        "points": {
            "mode": "markers",
            "marker": {"color": colour, "size": 0.8 * shape.marker_size, "symbol": symbol},
        },
        "line": {"mode": "lines", "line": {"color": colour, "width": 4 if shape.label else 2}},
        "text": {"mode": "text", "textposition": "middle center"},
    }
    return {"type": "scatter3d", **common, **styles[shape.kind]}


def _heading(scene: Space) -> str:
    def glyph(shape: Shape) -> str:
        return {"surface": "▒", "line": "──"}.get(shape.kind) or _SYMBOLS[shape.style.shape][1]

    key = ((shape.label, glyph(shape), shape.style.colour) for shape in scene._shapes)
    return heading(f"<b>{as_html(scene.title)}</b> <i>(drag to turn)</i>", key)
