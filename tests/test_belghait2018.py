"""Forty of the paper's series, against its Table 4 and an independent calculation."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from CoolProp.CoolProp import PropsSI

import solnb
from solnb.papers import belghait2018


@pytest.fixture(scope="module")
def points(outside):
    table = pd.read_csv(outside / "scco2" / "belghait_points.csv")
    t, p = table["T_K"].to_numpy(), table["P_MPa"].to_numpy() * 1e6
    rho = table["rho_as_given_kg_m3"].fillna(pd.Series(PropsSI("D", "T", t, "P", p, "CO2")))
    columns = {"temperature": t, "pressure": p, "solubility": table["y2"], "density": rho}
    variables = {name: ("point", np.asarray(values)) for name, values in columns.items()}
    return xr.Dataset(variables, {"solute": ("point", table["solute"].to_numpy(object))})


@pytest.fixture(scope="module")
def cells(outside, points):
    table = pd.read_csv(outside / "scco2" / "belghait_expected.csv")
    for objective in ("log", "aard"):
        result = solnb.compare(points, objective=objective, density="given", validate=False)
        ours = result.swap_dims(model="equation").to_dataframe()[["aard", "rank"]]
        table = table.join(ours.add_prefix(f"{objective}_"), on=["solute", "equation"])
    assert len(table) == 840
    return table


def test_the_log_fit_meets_the_printed_cells(cells):
    same = cells[cells["same_data"] & ~cells["equation"].isin([12, 16, 20, 26])]
    same = same.dropna(subset="aard_printed")
    assert len(same) == 503
    assert (abs(same["log_aard"] - same["aard_printed"]) <= 0.05).mean() >= 0.97


def test_the_log_fit_and_rank_match_the_independent_calculation(cells):
    # For Eqs. 19 and 24 that calculation gives the AARD in c, where the paper and we give it in y.
    in_y = cells[~cells["equation"].isin([19, 24])]
    np.testing.assert_allclose(in_y["log_aard"], in_y["aard_log_fit"], atol=1e-4)
    np.testing.assert_array_equal(cells["log_rank"], cells["rank"])


def test_least_aard_is_never_much_above_the_independent_minimum(cells):
    assert (cells["aard_aard"] <= cells["aard_minimised"] + 0.1).all()


def test_our_transcription_of_table_4_matches_an_independent_one(cells):
    ours = belghait2018.printed_aard(unshift=True).stack().rename("ours")
    both = cells.join(ours, on=["belghait_no", "equation"]).dropna(subset=["ours", "aard_printed"])
    assert len(both) > 700
    np.testing.assert_array_equal(both["ours"], both["aard_printed"])


@pytest.mark.drugs
def test_series_are_cut_from_the_compilation_as_they_were_independently(points):
    ours = belghait2018.series().drop_vars("number").to_dataframe()
    theirs = points.to_dataframe().query("solute != 'benzenesulfonamide'")[ours.columns]
    first, second = (t.sort_values(["solute", *ours.columns[:3]]) for t in (ours, theirs))
    pd.testing.assert_frame_equal(first.reset_index(drop=True), second.reset_index(drop=True))


@pytest.mark.drugs
def test_the_compilation_loses_only_its_zeros():
    drugs = solnb.load("drugs")
    assert (drugs.sizes["point"], len(drugs.attrs["left_out"].splitlines())) == (2134 - 7, 7)


@pytest.mark.drugs
def test_one_density_explains_capecitabine():
    data = belghait2018.series()
    data = data.isel(point=data["solute"] == "capecitabine")
    data["density"] = data["density"].where(data["density"] != 612, 712)
    difference = belghait2018._refitted_aard(data).iloc[0] - belghait2018.printed_aard().loc[56]
    assert difference.drop([12, 26]).abs().max(skipna=False) < 0.1
