"""A study as one page that needs no other file, no network and no script."""

import base64
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from solnb._errors import SolnbError, without_cautions
from solnb.charts import of_fit
from solnb.equilibria.flash._flash_point import CAUTION
from solnb.fitting._study import Case, Study, study
from solnb.fitting.core._descent import OBJECTIVES
from solnb.fitting.core._fit import Fit
from solnb.results import _summary
from solnb.results._figures import figure_bytes
from solnb.results._files import Location, destination, write_atomically
from solnb.results._frames import dataset_frame
from solnb.results._summary import Digits

SUFFIXES = ("html", "htm")
_LIAW = "Liaw et al., J. Loss Prev. Process Ind. 15 (2002) 429"


def report(
    data: xr.Dataset, path: Location, models: Any = None, *, title: str = "", **options: Any
) -> None:
    """Fit the data and write one self-contained page (.html), for the screen and for print.

    It holds what the reader understood and left out, and for each system the ranking of the
    models, the best one's constants and plots, and the data; then the method and the citations.
    A system that cannot be fitted is listed with the reason.

    Args:
        data: Solubilities, flash points, vapour-liquid equilibria or solvent scores, of any number
            of systems.
        models: As in `solnb.fit`, one or several. The default is that of `solnb.compare` for
            solubilities, Wilson and NRTL for binary mixtures, and a Hansen sphere for scores.
        options: Those of `solnb.fit` for this kind of data, such as `objective`, `density`,
            `compounds`, `flash_points` or `good`.
    """
    target, _ = destination(path, SUFFIXES)
    found = study(data, models, **options)
    found.require_a_fit()
    write_atomically(target, page(found, title).encode())


def page(found: Study, title: str = "") -> str:
    import jinja2
    from tqdm import tqdm

    pages = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    progress = tqdm(found.cases, "Drawing", leave=False, disable=None, delay=2)
    fits, attrs = list(found.fits.values()), found.data.attrs
    return pages.get_template("_report.html").render(
        title=title or attrs.get("title") or f"Fit of {found.kind} data",
        kind=found.kind,
        version=version("solnb"),
        points=found.data.sizes.get("point") or found.data["solubility"].size,
        caution=CAUTION if found.kind == "flash point" else "",
        reading=_summary.reading(found.data),
        remarks=[line for key in ("errata", "notes") for line in attrs.get(key, "").splitlines()],
        overview=_table(_summary.overview(found)),
        cases=[_section(case) for case in progress],
        objective=OBJECTIVES.get(fits[0].objective) or fits[0].details["objective"],
        density=sorted({fit.details["density"] for fit in fits if "density" in fit.details}),
        citations=_citations(found),
    )


def _table(table: pd.DataFrame, digits: Digits = lambda _: ".2f") -> dict[str, Any]:
    """Without the columns that say nothing."""
    cells = _summary.rounded(table, digits)
    kept = ~cells.isin(["", "-"]).all().to_numpy()
    return {
        "headers": cells.columns[kept].tolist(),
        "numeric": [dtype.kind in "fiu" for dtype in table.dtypes[kept]],
        "rows": cells.loc[:, kept].to_numpy().tolist(),
    }


def _section(case: Case) -> dict[str, Any]:
    section = {"label": case.label, "verdict": case.verdict, "fit": case.fit}
    if case.fit is None:
        return section | {"points": _points(case.data)}
    fit = case.fit
    constants = fit.constants.loc[:, :"formula"].iloc[: len(fit.parameters), :-1].copy()
    constants["value"] = [repr(value) for value in fit.parameters.values()]
    return section | {
        "ranking": None if case.ranking.empty else _table(_summary.ranking_table(case)),
        "facts": fit.details,
        "constants": _table(constants, lambda _: ".3g"),
        "points": _points(fit.points),
        "pure": _pure_liquids(case, fit),
        **_figure(fit, case.data),
    }


def _pure_liquids(case: Case, fit: Fit) -> dict[str, Any] | None:
    """They are among the data, though not among a fit's points."""
    if "liquid" not in case.data or case.data.sizes["point"] == fit.points.sizes["point"]:
        return None
    return _points(case.data.isel(point=(case.data["liquid"] > 0).sum("component") == 1))


def _points(points: xr.Dataset) -> dict[str, Any]:
    points = points.drop_vars(["solute", "kind"], errors="ignore")
    if "solubility" in points:
        points = points.drop_vars("solvent", errors="ignore")
    if "pressure" in points:
        unit, size = ("kPa", 1e3) if points["pressure"].max() < 1e6 else ("MPa", 1e6)
        points["pressure"] = (points["pressure"] / size).assign_attrs(units=unit)
    if points.sizes.get("component") == 2:
        points = points.isel(component=[0])
    table = dataset_frame(points)
    return _table(table.rename(columns=lambda header: _spaced(header, points)), _aligned)


def _aligned(column: pd.Series) -> str:
    """One format for a column, so that its decimal points line up. It keeps the measured digits."""
    values = column.dropna().abs().to_numpy(float)
    values = values[(values > 0) & (values < np.inf)]
    if not values.size or str(column.name).startswith("residual"):
        return "z.2f"
    kind = "e" if values.min() < 1e-2 else "f"
    exact = (
        digits
        for digits in range(7)
        if np.allclose([float(f"{v:.{digits}{kind}}") for v in values], values, rtol=1e-10, atol=0)
    )
    return f".{next(exact, 3 if kind == 'e' or values.max() > 1 else 4)}{kind}"


def _spaced(header: str, points: xr.Dataset) -> str:
    """An underscore becomes a space in our names, and stays in a compound's."""
    name, space, rest = header.partition(" ")
    return (name.replace("_", " ") if name in points else name) + space + rest


def _figure(fit: Fit, data: xr.Dataset) -> dict[str, str]:
    try:
        with without_cautions():
            views = of_fit(fit, data)
    except SolnbError as error:
        return {"figure": "", "caption": f"No plot: {error}"}
    # As an image, an SVG keeps its ids and styles to itself.
    picture = base64.b64encode(figure_bytes(views, "svg")).decode()
    return {"figure": picture, "caption": "; ".join(view.title for view in views)}


def _citations(found: Study) -> list[tuple[str, str]]:
    cited = {"Data": found.data.attrs.get("citation", "")}
    ranked = {name for case in found.cases if case.fit for name in case.ranking.index}
    cited |= {model.name: model.source for model in found.models if model.name in ranked}
    for fit in found.fits.values():
        cited |= {what: source for what, source in fit.citations.items() if source}
    if found.kind == "flash point":
        cited["Flash point of a mixture"] = _LIAW
    return [(what, source) for what, source in cited.items() if source]
