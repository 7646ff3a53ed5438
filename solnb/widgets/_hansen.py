"""The calculator for a cosolvent in supercritical CO2."""

from collections.abc import Iterable
from typing import Any

import ipywidgets
import numpy as np
import xarray as xr

from solnb._errors import InputError
from solnb.charts._hansen import prism_of, space_of, triangle_of
from solnb.charts._scene import Scene, Shape, still
from solnb.charts._scene_live import LiveScene
from solnb.datasets._composition import BASES
from solnb.datasets._hansen_schema import PARAMETERS, SYMBOLS, References, unlabelled
from solnb.equilibria._hansen_cosolvent import COSOLVENTS
from solnb.equilibria._hansen_solvent import ONE_PHASE, hansen_parameters
from solnb.equilibria._hansen_space import SCREENING, Sphere, require_sphere
from solnb.widgets._base import Calculator, paragraph, reading_html, row

_MOST = 30  # per cent of cosolvent
_PATH = np.linspace(0, _MOST / 100, 16)
_EXAMPLE = "The radius given to caffeine is only an example."
_SPHERE = (*PARAMETERS, "radius")
_WIDE = {"layout": {"width": "330px"}, "style": {"description_width": "80px"}}
_NARROW = {"layout": {"width": "124px"}, "style": {"description_width": "44px"}}


class HansenCalculator(Calculator):
    """Move CO2 + a cosolvent through Hansen space, and read its RED against a solute.

    `sphere` is a `solnb.hansen.Sphere` or a fit of one. The default is caffeine's tabulated
    parameters with a radius of 12, which is only an example. `cosolvents` fill the menu, and
    `references` are as in `solnb.hansen_parameters`.

    Attributes:
        sphere: The sphere on show.
        result: The mixture's parameters, `distance` and `red`.
        controls: The widgets by name, for setting from code.
    """

    sphere: Sphere
    result: xr.Dataset

    def __init__(
        self,
        sphere: Any = None,
        cosolvents: Iterable[str] = COSOLVENTS,
        references: References | None = None,
    ) -> None:
        self._given = Sphere.around("caffeine", 12) if sphere is None else require_sphere(sphere)
        self._references = references
        names = [cosolvents] if isinstance(cosolvents, str) else list(cosolvents)
        if not names:
            raise InputError("The calculator needs at least one cosolvent.")
        super().__init__(c := _controls(self._given, names))
        self._opening = [c[name].value for name in _SPHERE]
        self._scenes: dict[str, LiveScene] = {}
        self._update()

        self._when(c.values(), self._update)
        self._arrange(
            row(c["temperature"], c["pressure"]),
            row(c["cosolvent"], c["fraction"], c["basis"]),
            row(ipywidgets.Label("Solute's sphere (√MPa)"), *(c[name] for name in _SPHERE)),
            self._readout,
            self._message,
            row(*self._scenes.values()),
            row(self._charts["triangle"]),
            ipywidgets.HTML(
                paragraph(f"{SCREENING} {ONE_PHASE} {_EXAMPLE if sphere is None else ''}")
            ),
        )

    def _update(self) -> None:
        c = {name: control.value for name, control in self.controls.items()}
        # The boxes show two decimals, so the given sphere stands until one of them changes.
        d, p, h, radius = typed = [c[name] for name in _SPHERE]
        name = self._given.solute if typed[:3] == self._opening[:3] else "your solute"
        sphere = self._given if typed == self._opening else Sphere(d, p, h, radius, name)
        amounts = np.append(_PATH, c["fraction"] / 100)
        mixtures = hansen_parameters(
            {"carbon dioxide": 1 - amounts, c["cosolvent"]: amounts},
            c["temperature"],
            c["pressure"] * 1e6,
            basis=c["basis"],
            references=self._references,
        )
        self.sphere, self.result = sphere, sphere.screen(mixtures.isel(mixture=-1))

        headline, details = self._reading()
        self._readout.value = reading_html(headline, [details])
        _, values = unlabelled(mixtures)
        shapes = [
            Shape("line", values[:-1], label=f"0 to {_MOST} %", series=2),
            Shape("points", values[-1:], label="your mixture", series=0, tint="#D55E00"),
        ]
        solute = Shape("points", sphere.centre[None], label=sphere.solute)
        self._draw("triangle", triangle_of("Cohesive-energy fractions", [solute, *shapes]))
        self._turn("space", space_of("Hansen space", shapes, sphere))
        self._turn("prism", prism_of("Hansen prism", shapes, sphere))

    def _turn(self, slot: str, scene: Scene) -> None:
        if slot in self._scenes:
            self._scenes[slot].show(scene)
        else:
            self._scenes[slot] = LiveScene(scene)

    def _reading(self) -> tuple[str, str]:
        r = self.result
        if failure := r["failure"].item():
            return "No RED at this state", f"Cause: {failure}."
        share = 100 * r["volume_fraction"].values[1]
        side = "inside" if r["red"].item() <= 1 else "outside"
        values = ", ".join(f"{symbol} {r[name].item():.2f}" for name, symbol in SYMBOLS.items())
        return (
            f"RED = {r['red'].item():.2f}: {side} the sphere of {self.sphere.solute}",
            f"{values}, distance {r['distance'].item():.2f} √MPa. CO₂: {r['phase'].item()}. "
            f"Cosolvent: {share:.1f} % by volume.",
        )

    def __repr__(self) -> str:
        c = {name: control.value for name, control in self.controls.items()}
        title = (
            f"Calculator: CO₂ + {c['fraction']:g} {c['basis']} % {c['cosolvent']} at "
            f"{c['temperature']:g} K and {c['pressure']:g} MPa"
        )
        return "\n".join([title, *self._reading()])

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        scenes = [live.scene for live in self._scenes.values()]
        return {**ipywidgets.VBox._repr_mimebundle_(self, **options), **still(scenes, repr(self))}


def _controls(sphere: Sphere, cosolvents: list[str]) -> dict[str, Any]:
    def slider(label: str, value: float, low: float, high: float) -> Any:
        limits = {"min": low, "max": high, "step": 0.5, "readout_format": ".1f"}
        return ipywidgets.FloatSlider(value, description=label, **limits, **_WIDE)

    controls = {
        "temperature": slider("T (K)", 313, 275, 400),
        "pressure": slider("P (MPa)", 30, 1, 60),
        "cosolvent": ipywidgets.Dropdown(options=cosolvents, description="Cosolvent", **_WIDE),
        "fraction": slider("Amount (%)", 10, 0, _MOST),
        "basis": ipywidgets.Dropdown(options=BASES, description="by", **_NARROW),
    }
    for name in _SPHERE:
        controls[name] = ipywidgets.FloatText(
            round(getattr(sphere, name), 2),
            description=SYMBOLS.get(name, name),
            step=0.1,
            **_NARROW,
        )
    return controls
