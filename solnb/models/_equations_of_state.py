"""The equations of state by name."""

from solnb._errors import unknown
from solnb.models._cpa import CubicPlusAssociation
from solnb.models._cubic import PengRobinson, SoaveRedlichKwong
from solnb.models._eos import HelmholtzModel
from solnb.models._lattice_fluid import LatticeFluid

MODELS: dict[str, type[HelmholtzModel]] = {
    model.name: model
    for model in (PengRobinson, SoaveRedlichKwong, LatticeFluid, CubicPlusAssociation)
}


def model_named(name: str) -> type[HelmholtzModel]:
    if str(name).casefold() not in MODELS:
        raise unknown("equation of state", name, MODELS)
    return MODELS[name.casefold()]
