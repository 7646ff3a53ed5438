"""The parts that a chart is described in. They know no drawing library."""

from dataclasses import KW_ONLY, dataclass
from html import escape
from typing import Literal

import numpy as np

from solnb._typing import Floats

# Okabe and Ito's colours, which stay apart under colour blindness; shapes repeat the distinction.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9")
_NEUTRAL = "#808080"  # readable on a light and on a dark page
_SHAPES = ("circle", "square", "triangle-up", "diamond", "triangle-down")


@dataclass(frozen=True)
class Layer:
    """Points, a line with gaps at NaN, a band whose x and y trace its outline, or centred texts.

    Layers with the same `series` number share a colour and a shape; None is neutral.
    """

    kind: Literal["points", "line", "band", "text"]
    x: Floats
    y: Floats
    _: KW_ONLY
    label: str = ""
    series: int | None = None
    dashed: bool = False
    texts: tuple[str, ...] = ()
    tint: str = ""
    """A colour in place of that of the series, for a scale of values."""
    opacity: float | None = None

    @property
    def alpha(self) -> float:
        return (0.2 if self.kind == "band" else 1.0) if self.opacity is None else self.opacity

    @property
    def colour(self) -> str:
        own = _NEUTRAL if self.series is None else _COLOURS[self.series % len(_COLOURS)]
        return self.tint or own

    @property
    def shape(self) -> str:
        return "cross" if self.series is None else _SHAPES[self.series % len(_SHAPES)]


@dataclass(frozen=True)
class Axis:
    """An axis from `low` to `high`. With `names`, these label the positions 0, 1, 2 and so on."""

    label: str
    low: float
    high: float
    log: bool = False
    names: tuple[str, ...] = ()
    hidden: bool = False
    """Hidden axes make a drawing: no scales, and the same length for a unit of x and of y."""

    @classmethod
    def around(cls, label: str, *arrays: Floats, log: bool = False) -> "Axis":
        """The axis that holds every finite value, with a margin."""
        values = np.concatenate([np.ravel(array) for array in arrays])
        values = np.log10(values[values > 0]) if log else values
        values = values[np.isfinite(values)]
        low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
        margin = 0.06 * (high - low) if high - low > 1e-9 else 0.5
        ends = np.array([low - margin, high + margin])
        low, high = (10**ends if log else ends).tolist()
        return cls(label, low, high, log)

    @classmethod
    def of_names(cls, label: str, names: list[str]) -> "Axis":
        return cls(label, -0.7, len(names) - 0.3, names=tuple(names))

    def ticks(self) -> dict[float, str]:
        """Labelled positions, few enough not to overlap."""
        if self.names:
            return {float(i): name for i, name in enumerate(self.names)}
        if self.log:
            decades = range(int(np.floor(np.log10(self.low))), int(np.log10(self.high)) + 1)
            for digits in ((1,), (1, 3), (1, 2, 5)):
                every = [float(f"{digit}e{power}") for power in decades for digit in digits]
                inside = [value for value in every if self.low <= value <= self.high]
                if len(inside) >= 3:
                    return {value: number(value) for value in inside[:: len(inside) // 7 + 1]}
        span = self.high - self.low
        steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(span / 7))
        step = steps[np.argmax(span / steps <= 7)]
        multiples = range(int(np.ceil(self.low / step)), int(np.floor(self.high / step)) + 1)
        values = [float(f"{k * step:.12g}") for k in multiples]
        return {v: number(v) if self.log else f"{v:g}".replace("-", "−") for v in values}


def as_html(text: str) -> str:
    """Tags stay text, and so does what lies between dollar signs, which Jupyter would typeset."""
    return escape(text).replace("$", "<span>$</span>")


def number(value: float) -> str:
    """Three significant digits, with a power of ten where decimals would be hard to count."""
    if 0.01 <= abs(value) < 1e3 or value == 0:
        return f"{value:.3g}"
    mantissa, _, exponent = f"{value:.2e}".partition("e")
    power = "10" + str(int(exponent)).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return power if float(mantissa) == 1 else f"{float(mantissa):g}×{power}"
