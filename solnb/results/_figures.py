"""Charts as SVG, PDF or PNG for print."""

import io
import textwrap
from collections.abc import Sequence
from dataclasses import replace
from string import ascii_lowercase
from typing import Any

from solnb._errors import InputError, unknown
from solnb.charts._chart import Chart, draw
from solnb.charts._scene import Scene

FORMATS = ("svg", "pdf", "png")
_DPI = 400
# Smaller than on screen, so that the lettering is still 7 points when a journal sets one chart in
# a column of 89 mm, or two across 183 mm.
_SHRINK = 0.84
_TITLE_WIDTH = 50
_STYLE = {
    "pdf.fonttype": 42,  # journals refuse matplotlib's default, Type 3
    "svg.fonttype": "none",  # text that can be edited
    "svg.hashsalt": "solnb",  # with no date either, the same chart gives the same bytes
}
_NO_DATE: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def figure_bytes(views: Sequence[Chart | Scene], format: str) -> bytes:
    """One figure with the charts two abreast, lettered (a), (b) and so on if there are several."""
    from matplotlib import style

    if format not in FORMATS:
        raise unknown("format of figure", format, FORMATS)
    if not are_charts(views):
        raise InputError("A figure is made of one or more charts from solnb.charts.")
    lettered = 1 < len(views) <= len(ascii_lowercase)
    titled = [
        replace(view, title=_wrapped(f"({ascii_lowercase[k]}) " if lettered else "", view.title))
        for k, view in enumerate(views)
    ]
    buffer = io.BytesIO()
    # The notebook's own style may be dark, or hand every label to LaTeX.
    with style.context(["default", _STYLE]):
        figure = draw(titled)
        figure.set_size_inches(*(_SHRINK * figure.get_size_inches()))
        figure.savefig(
            buffer, format=format, dpi=_DPI, metadata=_NO_DATE.get(format), bbox_inches="tight"
        )
    return buffer.getvalue()


def are_charts(views: object) -> bool:
    listed = views if isinstance(views, Sequence) else ()
    return bool(listed) and all(isinstance(view, Chart | Scene) for view in listed)


def _wrapped(letter: str, title: str) -> str:
    return textwrap.fill(letter + title, _TITLE_WIDTH)
