"""One flash point in words, for the command line and the calculator alike."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from solnb.equilibria.flash._ghs import MARGIN, UNCLASSIFIED, UNKNOWN, ZERO_CELSIUS


def _degrees(kelvin: float) -> str:
    return f"{kelvin - ZERO_CELSIUS:z.1f} °C ({kelvin:.1f} K)"


def headline(result: xr.Dataset) -> str:
    model = result.attrs["model"]
    if result["never_flashes"]:
        return f"Does not flash, by the {model} model: {result['failure'].item()}"
    if failure := result["failure"].item():
        return f"No answer from the {model} model: {failure}"
    return f"Flash point {_degrees(result['flash_point'].item())}, by the {model} model"


def ideal_aside(ideal: xr.Dataset) -> str:
    if ideal["failure"].item():
        return "An ideal mixture would have no flash point."
    return f"An ideal mixture would flash at {_degrees(ideal['flash_point'].item())}."


def category(result: xr.Dataset) -> str:
    name = result["ghs_category"].item()
    texts = {
        UNKNOWN: "GHS category unknown: treat it as flammable",
        UNCLASSIFIED: "In no GHS flammable-liquid category",
    }
    text = texts.get(name, f"GHS flammable liquid, category {name}")
    return f"{text}. {result.attrs['caution']}"


def cautions(result: xr.Dataset) -> Iterator[str]:
    present = result["pure_flash_point"].values[result["liquid"].values > 0]
    if result["two_liquids"]:
        yield "The model splits this mixture into two liquids. The result is for both together."
    if result["below_pure"]:
        yield "This mixture flashes below each of its pure components."
    if result["borderline"]:
        yield f"Borderline: a flash point {MARGIN:g} K lower would be in a stricter category."
    if np.isnan(present).any() and not np.isnan(present).all():
        yield "If a non-flammable component evaporates, what is left can flash lower."
    if result["extrapolated"]:
        yield "A vapour pressure is used outside the range of its data."
    if result.attrs["model"] == "ideal" and len(present) > 1:
        yield "An ideal mixture can flash far above the real one."


def sources(result: xr.Dataset) -> Iterator[str]:
    names = "component", "pure_flash_point", "pure_flash_point_source"
    for name, value, source in zip(*(result[n].values for n in names), strict=True):
        pure = source if np.isnan(value) else f"flashes at {_degrees(value)}, source: {source}"
        yield f"{name}: {pure}"


def report(result: xr.Dataset, basis: str) -> str:
    lines = [headline(result), category(result), *cautions(result), f"Fractions are by {basis}."]
    return "\n".join([*lines, *sources(result)])
