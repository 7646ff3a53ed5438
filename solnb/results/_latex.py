"""A table as LaTeX that pdflatex compiles with booktabs, and longtable for a long one."""

import math
import re
from typing import Any

import numpy as np
import pandas as pd

_ROWS_ON_A_PAGE = 40
_WIDE_TEXT = 40  # characters, beyond which a column wraps
# Every other number may be a constant or a measurement, and keeps all its digits.
_STATISTICS = {
    *("aard (%)", "held_out_aard (%)", "aicc", "AARD (%)", "average error (K)"),
    *("standard error", "lowest", "highest", "tolerance"),
}
_GREEK = {
    letter: f"\\{name}"
    for letter, name in zip(
        "αβγδεζηθικλμµνξπρστυφχψωΓΔΛΣΦΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu mu nu xi pi rho "
            "sigma tau upsilon phi chi psi omega Gamma Delta Lambda Sigma Phi Omega",
        ),
        strict=True,
    )
}
_MATHEMATICS = {
    **_GREEK,
    **{"<": "<", ">": ">", "|": "|", "−": "-", "≤": r"\leq", "≥": r"\geq", "≈": r"\approx"},
    **{"×": r"\times", "±": r"\pm", "√": r"\surd", "·": r"\cdot", "′": "'", "⁻": "^{-}"},
    **{digit: f"^{{{k}}}" for k, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{digit: f"_{{{k}}}" for k, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
_ESCAPES = str.maketrans(
    {
        **{chr(code): " " for code in (*range(32), 127)},
        **{special: f"\\{special}" for special in "&%$#_{}"},
        **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
        **{character: f"${command}$" for character, command in _MATHEMATICS.items()},
    }
)


def latex(table: pd.DataFrame) -> str:
    """Columns named in `attrs["in_caption"]` move to the caption if they hold one value."""
    table = table.copy()
    for k, header in enumerate(table.columns):
        if header in _STATISTICS and table.dtypes.iloc[k].kind == "f":
            table.isetitem(k, table.iloc[:, k].map(lambda value: float(f"{value:.4g}")))
    shared = [c for c in table.attrs.get("in_caption", ()) if table[c].nunique(dropna=False) == 1]
    facts = [f"{_text(name)}: {_cell(table[name].iloc[0])}" for name in shared]
    facts += [_text(table.attrs[k]) for k in ("title", "citation", "caution") if k in table.attrs]
    caption = ". ".join(fact.removesuffix(".") for fact in facts)
    blank = (table.isna() | table.eq("")).all() & (len(table) > 0)
    table = table.loc[:, ~(table.columns.isin(shared) | blank.to_numpy()) | blank.all()]
    layout = "".join(_alignment(column) for _, column in table.items())
    head = [r"\toprule", _row(map(_text, table.columns)), r"\midrule"]
    body = [_row(map(_cell, row)) for row in table.itertuples(index=False, name=None)]
    captions = [rf"\caption{{{caption}.}}"] if caption else []
    if len(body) > _ROWS_ON_A_PAGE:
        lines = [r"% Needs \usepackage{booktabs,longtable}", rf"\begin{{longtable}}{{{layout}}}"]
        lines += [*(line + r" \\" for line in captions), *head, r"\endfirsthead"]
        lines += [*head, r"\endhead", *body, r"\bottomrule", r"\end{longtable}"]
    else:
        lines = [r"% Needs \usepackage{booktabs}", r"\begin{table}", r"\centering", *captions]
        lines += [rf"\begin{{tabular}}{{{layout}}}", *head, *body, r"\bottomrule"]
        lines += [r"\end{tabular}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def _alignment(column: pd.Series) -> str:
    if pd.api.types.is_numeric_dtype(column):
        return "r"
    return r"p{0.3\linewidth}" if any(len(str(cell)) > _WIDE_TEXT for cell in column) else "l"


def _row(cells: Any) -> str:
    line = " & ".join(cells) + r" \\"
    # The command before would take either of these for its own argument.
    return "{}" + line if line.lstrip().startswith(("[", "*")) else line


def _text(text: str) -> str:
    return re.sub(r"(?<=[-!?])(?=[-`])", "{}", text.translate(_ESCAPES))  # no ligatures


def _cell(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if pd.isna(value) is True:
        return ""
    if not isinstance(value, int | float | np.number):
        return _text(str(value))
    if math.isinf(value):
        return r"$\infty$" if value > 0 else r"$-\infty$"
    digits, _, exponent = str(value).removesuffix(".0").partition("e")
    return rf"${digits} \times 10^{{{int(exponent)}}}$" if exponent else f"${digits}$"
