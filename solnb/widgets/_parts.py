"""The pieces that calculators are laid out in. Whatever a user wrote stays text in all of them."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import ipywidgets

from solnb.charts._parts import as_html

STYLE = f"<style>{Path(__file__).with_name('_style.css').read_text(encoding='utf-8')}</style>"
# A slider that updates continuously rounds a fitted value to its step, and sends that back.
INTERACTION = {"step": 0.001, "readout_format": ".4f", "continuous_update": False}


def paragraph(words: str, css_class: str = "") -> str:
    return f"<div class='{css_class}'>{as_html(words)}</div>"


class Reading(NamedTuple):
    """A calculator's answer, with what qualifies it."""

    headline: str
    remarks: Sequence[str] = ()
    cautions: Sequence[str] = ()

    def html(self) -> str:
        lines = [*map(paragraph, self.remarks), *(paragraph(c, "warning") for c in self.cautions)]
        return f"<big><b>{as_html(self.headline)}</b></big>{''.join(lines)}"


def sized(width: int = 320, label: int = 84) -> dict[str, Any]:
    """The arguments that give a control and its label their widths in pixels."""
    return {"layout": {"width": f"{width}px"}, "style": {"description_width": f"{label}px"}}


def row(*children: Any) -> Any:
    """Widgets side by side, wrapping in a narrow window."""
    return ipywidgets.HBox(children, layout={"flex_flow": "row wrap", "grid_gap": "4px 16px"})


def folded(title: str, *children: Any) -> Any:
    return ipywidgets.Accordion([ipywidgets.VBox(children)], titles=[title])


def number_boxes(fields: dict[str, tuple[str, float]]) -> dict[str, Any]:
    """A box for each constant, from its label and the size of its unit."""
    return {
        name: ipywidgets.FloatText(description=label, **sized(260, 170))
        for name, (label, _) in fields.items()
    }


def table_html(table: Any) -> str:
    """A DataFrame of text."""
    lines = [("th", table.columns), *(("td", cells) for cells in table.itertuples(index=False))]
    rows = ("".join(f"<{tag}>{as_html(cell)}</{tag}>" for cell in cells) for tag, cells in lines)
    return "<table>" + "".join(f"<tr>{cells}</tr>" for cells in rows) + "</table>"


def show(widget: Any, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def descendants(widget: Any) -> Iterable[Any]:
    yield widget
    for child in getattr(widget, "children", ()):
        yield from descendants(child)
