"""A view in three dimensions: its description, and its drawing by matplotlib."""

import base64
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from solnb._typing import Floats
from solnb.charts._chart import _MARKERS, Chart, _literal, draw, png
from solnb.charts._parts import Axis, Layer

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ELEVATION = 22.0  # degrees, of the opening view


@dataclass(frozen=True, eq=False)
class Shape:
    """Points, a line with gaps at NaN, a surface on a grid, or texts; x, y and z on a last axis.

    `series` and `tint` colour it as they do a `Layer`. The `texts` of points show on hover.
    """

    kind: Literal["points", "line", "surface", "text"]
    xyz: Floats
    _: KW_ONLY
    label: str = ""
    series: int | None = None
    tint: str = ""
    opacity: float = 1.0
    texts: tuple[str, ...] = ()

    @property
    def style(self) -> Layer:
        """The colour and marker that it would have in a flat chart."""
        return Layer("points", np.empty(0), np.empty(0), series=self.series, tint=self.tint)

    @property
    def marker_size(self) -> float:
        count = self.xyz.size // 3
        return 9 if count == 1 else 5 if count < 100 else 2.5


@dataclass(frozen=True, repr=False, eq=False)
class Scene:
    """A 3-D chart from `solnb.charts`. In a notebook it turns when dragged."""

    title: str
    _axes: tuple[Axis, Axis, Axis]
    _shapes: Sequence[Shape]
    _aspect: tuple[float, float, float] = (1, 1, 0.9)
    _azimuth: float = -55.0
    _zoom: float = 1.0

    def figure(self) -> "Figure":
        """A new matplotlib figure, to adjust or to save with `savefig`."""
        return draw([self])

    def widget(self) -> Any:
        """The chart as a live plotly widget, which needs WebGL."""
        from solnb.charts._scene_live import LiveScene

        return LiveScene(self)

    def __repr__(self) -> str:
        return f"Chart in 3-D: {self.title}"

    def _repr_mimebundle_(self, **options: Any) -> Any:
        return side_by_side(self)._repr_mimebundle_(**options)

    @property
    def _height(self) -> float:
        return 4.6

    def _add_to(self, figure: "Figure", *place: int) -> None:
        _draw_scene(self, figure.add_subplot(*place, projection="3d"))


def side_by_side(*charts: Chart | Scene) -> Any:
    """Charts as live widgets, two abreast. A notebook without a kernel shows their picture."""
    from solnb.charts._scene_live import Gallery

    return Gallery(charts)


def still(views: Sequence[Chart | Scene], text: str) -> dict[str, str]:
    """What a widget shows where no kernel runs."""
    return {"text/plain": text, "image/png": base64.b64encode(png(views, dpi=80)).decode()}


def _draw_scene(scene: Scene, axes: Any) -> None:
    axes.computed_zorder = False  # or a see-through surface would veil the points before it too
    for shape in scene._shapes:
        x, y, z = np.moveaxis(shape.xyz, -1, 0)
        style = {"color": shape.style.colour, "alpha": shape.opacity}
        label = _literal(shape.label) or None
        if shape.kind == "surface":
            axes.plot_surface(x, y, z, linewidth=0, label=label, **style)
        elif shape.kind == "line":
            axes.plot(x, y, z, linewidth=1.4, label=label, **style)
        elif shape.kind == "points":
            marker = {"marker": _MARKERS[shape.style.shape], "markersize": shape.marker_size}
            axes.plot(x, y, z, linestyle="", markeredgewidth=0, label=label, **marker, **style)
        else:
            for place, text in zip(shape.xyz, shape.texts, strict=True):
                axes.text(*place, _literal(text), ha="center", va="center", fontsize=9)
    for name, axis in zip("xyz", scene._axes, strict=True):
        drawn, ticks = getattr(axes, f"{name}axis"), axis.ticks()
        drawn.set_ticks(list(ticks), list(ticks.values()), fontsize=8.5)
        axes.set(**{f"{name}lim": (axis.low, axis.high), f"{name}label": _literal(axis.label)})
        drawn.pane.set_visible(False)
    if scene._axes[0].hidden:
        axes.set_axis_off()
    axes.set_box_aspect(scene._aspect, zoom=0.9 * scene._zoom)
    axes.view_init(ELEVATION, scene._azimuth)
    axes.set_title(_literal(scene.title), loc="left", fontsize=11)
    if any(shape.label for shape in scene._shapes):
        axes.legend(fontsize=8.5, frameon=False, loc="upper left", bbox_to_anchor=(1.04, 1))
