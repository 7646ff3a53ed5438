"""Every claim of the five papers, computed once for all that is said about them."""

import runpy
import tomllib
from pathlib import Path

import numpy as np
import pytest

import solnb
from solnb.papers._claims import STATUSES

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def claims():
    return solnb.reproduce()


def test_every_claim_has_its_recorded_outcome(claims):
    solnb.papers.check(claims)


@pytest.mark.drugs
def test_the_page_of_outcomes_is_current(claims):
    tool = runpy.run_path(str(ROOT / "tools" / "write_reproduction_page.py"))
    stored = tool["PAGE"].read_text(encoding="utf-8")
    assert tool["page"](claims) == stored, "Run python tools/write_reproduction_page.py"
    noisy = claims.assign(computed=claims["computed"] * (1 + 1e-4))
    assert tool["page"](noisy) == stored


def test_every_computed_cell_of_ha_and_lee_is_a_claim(claims):
    assert claims[claims["paper"] == "ha2017"].groupby("table").size().tolist() == [12, 12, 20, 22]


def test_every_coefficient_of_andras_is_a_claim(claims):
    printed = solnb.load("andras2019/table1").to_dataframe()[list("abcdef")].to_numpy().ravel()
    assert (claims.loc[claims["table"] == "Table 1, coefficients", "printed"] == printed).all()


def test_the_refitted_kij_of_shin_and_mota_are_claims(claims):
    kij = claims.loc[claims["quantity"].str.contains("kij"), "computed"].dropna()
    lattice = [0.0593, 0.0597, 0.0541, 0.1149, 0.1206, 0.1206]
    cpa = [-0.1376, -0.0388, -0.1265, -0.0952, -0.0442]
    np.testing.assert_allclose(kij, [*lattice, *cpa], atol=6e-5)


def test_the_citation_is_of_this_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert f"version: {project['version']}" in (ROOT / "CITATION.cff").read_text().splitlines()


@pytest.mark.drugs
def test_the_start_notebook_counts_the_claims(claims):
    lines = (ROOT / "notebooks" / "start.ipynb").read_text(encoding="utf-8").splitlines()
    for paper, own in claims.groupby("paper"):
        [row] = [line for line in lines if f"]({paper}.ipynb)" in line]
        assert "| {} | {} | {} |".format(*((own["status"] == s).sum() for s in STATUSES)) in row
