"""Correlations for mixed solvents. w and y3 are fractions in the solvent without the solute."""

from functools import cache

from solnb.models._correlation import Correlation

JOUYBAN_ACREE = "Jouyban and Acree"
MOST_TERMS = 3
PURE_SOLVENT = {"vant-hoff": "A{0} + B{0}/T", "apelblat": "A{0} + B{0}/T + C{0}*ln(T)"}


def excess(terms: int) -> str:
    """Jouyban and Acree's departure from the log-linear rule, with this many constants J."""
    series = " + ".join(["J0", "J1*(2*w - 1)", "J2*(2*w - 1)^2"][:terms])
    return f" + w*(1 - w)/T*({series})" if terms else ""


@cache
def jouyban_acree(ends: str, terms: int = MOST_TERMS) -> Correlation:
    """With ln x in each pure solvent by the equation that `ends` names."""
    first, second = (PURE_SOLVENT[ends].format(k) for k in (1, 2))
    formula = f"ln(x) = w*({first}) + (1 - w)*({second}){excess(terms)}"
    return Correlation(f"jouyban-acree-{ends}", formula, source=JOUYBAN_ACREE)


def _after(authors: str) -> str:
    return f"after {authors}; the form has not been checked against that article"


COSOLVENT_CORRELATIONS = (
    Correlation(
        "mendez-santiago-teja-cosolvent",
        "ln(y) = (a0 + a1*rho + a3*y3)/T + a2 - ln(P)",
        source=_after("Méndez-Santiago and Teja (2000)"),
    ),
    Correlation(
        "gonzalez",
        "ln(y) = a0 + a1*ln(rho) + a2/T + a3*ln(y3)",
        source=_after("González et al. (2001)"),
    ),
    Correlation(
        "jouyban-cosolvent",
        "ln(y) = a0 + a1*y3 + a2*rho + a3*P^2 + a4*P*T + a5*T/P + a6*ln(rho)",
        source=_after("Jouyban et al. (2002)"),
    ),
    Correlation(
        "soltani-mazloumi",
        "ln(y) = a0 + a1/T + a2*rho/T + a3*ln(P) + a4*ln(y3*rho*T)",
        source=_after("Soltani and Mazloumi (2017)"),
    ),
)
