"""A fit in words, as plain text and as HTML."""

from html import escape
from typing import TYPE_CHECKING

from solnb.fitting._solve import OBJECTIVES
from solnb.substances._co2 import DENSITY_SOURCE

if TYPE_CHECKING:
    from solnb.fitting._result import Fit


def _title(fit: "Fit") -> str:
    return f"{fit.model} fitted to {fit.solute}"


def _facts(fit: "Fit") -> dict[str, str]:
    facts = {
        "formula": fit.formula,
        "units": fit.units,
        "source": fit.source,
        "objective": OBJECTIVES[fit.objective],
        "density": DENSITY_SOURCE if fit.density_source == "reference" else "as given in the data",
        "points": str(fit.points.sizes["point"]),
        "rank": f"{fit.rank} of {len(fit.parameters)}",
        "AARD": f"{fit.aard:.2f} %",
        "AICc": "too few points" if fit.aicc is None else f"{fit.aicc:.1f}",
    }
    for name, value in fit.parameters.items():
        error = fit.standard_errors.get(name)
        facts[name] = repr(value) + ("" if error is None else f" ± {error:.3g}")
    return {name: text for name, text in facts.items() if text}


def as_text(fit: "Fit") -> str:
    facts = [f"  {name:<10}{text}" for name, text in _facts(fit).items()]
    return "\n".join([_title(fit), *facts, *(f"Note: {note}" for note in fit.notes)])


def as_html(fit: "Fit") -> str:
    left = 'style="text-align:left"'
    rows = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(text)}</td></tr>"
        for name, text in _facts(fit).items()
    )
    notes = "".join(f"<li>{escape(note)}</li>" for note in fit.notes)
    return (
        f"<b>{escape(_title(fit))}</b><table style='margin-left:0'>{rows}</table><ul>{notes}</ul>"
    )
