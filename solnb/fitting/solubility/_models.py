"""Every model of solubility that can be fitted, by name."""

from collections.abc import Sequence
from typing import TypeAlias

from solnb._errors import unknown
from solnb.datasets._schema import Series
from solnb.fitting.solubility._equation_of_state import EquationOfState
from solnb.fitting.solubility._lambda_h import LambdaH
from solnb.models._correlation import Correlation
from solnb.models._density_correlations import CORRELATIONS
from solnb.models._equations_of_state import MODELS
from solnb.models._liquid_correlations import APELBLAT, VANT_HOFF

SolubilityModel: TypeAlias = Correlation | EquationOfState | LambdaH
ModelName: TypeAlias = str | int | SolubilityModel

_FOR_LIQUIDS: list[SolubilityModel] = [VANT_HOFF, APELBLAT, LambdaH()]
_KNOWN: list[SolubilityModel] = [
    *CORRELATIONS.values(),
    *_FOR_LIQUIDS,
    *map(EquationOfState, MODELS),
]
NAMES = [known.name for known in _KNOWN]


def resolve(model: ModelName) -> SolubilityModel:
    """The model meant by a name, an equation number or the object itself."""
    if isinstance(model, SolubilityModel):
        return model
    plain = str(model).casefold().translate({ord("é"): "e", ord("_"): " ", ord("λ"): "lambda "})
    key = "-".join(plain.replace(" 't", "t").replace("'t", "t").split())
    for known in _KNOWN:
        if key == known.name or (known.equation and key == str(known.equation)):
            return known
    raise unknown("model", model, NAMES)


def default_models(every: Sequence[Series]) -> list[SolubilityModel]:
    """The empirical models for the solvents of these series."""
    kinds = {series.in_co2 for series in every}
    return [*(CORRELATIONS.values() if True in kinds else ()), *(_FOR_LIQUIDS * (False in kinds))]


def constant_names(model: SolubilityModel, series: Series) -> tuple[str, ...]:
    """What the model fits to this series."""
    return model._names(series) if isinstance(model, EquationOfState) else model.constants
