import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solnb
from solnb import hansen

CAFFEINE = hansen.Sphere(19.5, 10.1, 13, 12)
BOUNDS = {"temperature": (305, 350), "pressure": (8e6, 60e6)}


def red(sphere, cosolvent, fraction, temperature, pressure, basis="mole"):
    mixture = {"CO2": 1 - fraction, cosolvent: fraction}
    return sphere.screen(solnb.hansen_parameters(mixture, temperature, pressure, basis=basis))[
        "red"
    ]


@settings(max_examples=10)
@given(
    st.tuples(st.floats(4, 20), st.floats(2, 10), st.floats(2, 12)),
    st.sampled_from(["ethanol", "acetonitrile"]),
    st.sampled_from(["mole", "mass", "volume"]),
)
def test_no_state_on_a_fine_grid_comes_closer(centre, cosolvent, basis):
    sphere = hansen.Sphere(*centre, 5)
    best = hansen.rank_cosolvents(sphere, cosolvent, basis=basis, **BOUNDS).sel(cosolvent=cosolvent)
    state = [best[name].item() for name in ("fraction", "temperature", "pressure")]
    assert red(sphere, cosolvent, *state, basis).item() == pytest.approx(best["red"].item())
    grid = np.linspace(0, 0.2, 21), np.linspace(305, 350, 24), np.geomspace(8e6, 60e6, 48)
    assert best["red"] <= red(sphere, cosolvent, *grid, basis).min() + 1e-6


def test_a_reachable_solute_leads_back_to_its_mixture():
    target = solnb.hansen_parameters({"CO2": 0.88, "methanol": 0.12}, 320, 17e6)
    sphere = hansen.Sphere(*(target[n].item() for n in ("dispersion", "polar", "hydrogen_bond")), 3)
    ranked = hansen.rank_cosolvents(
        sphere, ["toluene", "methanol"], temperature=320, pressure=(8e6, 60e6)
    )
    best = ranked.isel(cosolvent=0)
    assert (best["cosolvent"].item(), best["limited_by"].item()) == ("methanol", "")
    assert [best["fraction"], best["pressure"]] == pytest.approx([0.12, 17e6], rel=1e-4)
    assert "does not predict a solubility" in ranked.attrs["note"]
    assert all({"units", "long_name"} <= v.attrs.keys() for v in ranked.variables.values())


def test_the_least_fraction_is_on_the_sphere_and_a_useless_cosolvent_ranks_below_none():
    ranked = hansen.rank_cosolvents(CAFFEINE, ["hexane", "ethanol"], **BOUNDS)
    assert ranked["cosolvent"].values.tolist() == ["ethanol", "none", "hexane"]
    least, *never = ranked["least_fraction"].values
    assert red(CAFFEINE, "ethanol", least, 305, 60e6).item() == pytest.approx(1)
    assert never == [np.inf, np.inf]
    assert ranked["limited_by"][0] == "lowest temperature, highest pressure, highest fraction"


def test_a_cosolvent_without_a_volume_comes_last_with_its_cause():
    ranked = hansen.rank_cosolvents(CAFFEINE, ["DMSO", "ethanol"], temperature=280, pressure=20e6)
    last = ranked.isel(cosolvent=-1)
    assert "no liquid density is known for dimethyl sulfoxide" in last["failure"].item()
    assert np.isnan(ranked["red"].values).tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"temperature": (350, 305)}, "lowest, highest"),
        ({"fraction": (0, 20)}, "0 to 1"),
        ({"cosolvents": ["CO2"]}, "named twice"),
        ({"sphere": (19.5, 10.1, 13)}, "Sphere"),
    ],
)
def test_bad_input_names_its_mend(options, message):
    with pytest.raises(solnb.InputError, match=message):
        hansen.rank_cosolvents(**{"sphere": CAFFEINE, **BOUNDS, **options})
