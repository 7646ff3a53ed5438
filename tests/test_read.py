import io

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

import solnb

CLEAN = """solute,T (K),P (MPa),y2,density (kg/m3)
β-carotène,308.35,12.5,1.5e-05,771.5
β-carotène,318.15,20,0.00025,
"""
HEADER = "T (K),P (MPa),y2\n"


def read(text, **options):
    return solnb.read(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def test_a_tidy_file_has_the_schema_of_the_shipped_data(tidy_csv, triclosan):
    data = solnb.read(tidy_csv)
    xr.testing.assert_allclose(data, triclosan)
    assert all(data[name].attrs == triclosan[name].attrs for name in triclosan.variables)
    assert "pressure from 'P (MPa)' in MPa" in data.attrs["understood"]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-32"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n,,,\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("e-05", "E−05"),
        CLEAN.replace("12.5", "１２．５").replace("(K)", "（K）"),
        CLEAN.replace("T (K),P (MPa),y2,density (kg/m3)", "TEMP [k],p/MPa,Y₂,ρ / kg·m⁻³"),
        CLEAN.replace("T (K)", "t (°C)").replace("308.35", "35.2").replace("318.15", "45"),
        CLEAN.replace("P (MPa)", "P_bar").replace("12.5", "125").replace(",20,", ",200,"),
        CLEAN.replace("kg/m3", "g/cm3").replace("771.5", "0.7715"),
    ],
)
def test_other_ways_to_write_the_same_file(content):
    data = read(content)
    assert data["solute"].values.tolist() == ["β-carotène"] * 2
    expected = [[308.35, 318.15], [12.5e6, 20e6], [1.5e-5, 2.5e-4], [771.5, np.nan]]
    np.testing.assert_allclose(data.to_dataarray(), expected, rtol=1e-14)


@given(st.lists(st.floats(1e-300, 0.99), min_size=1, max_size=5))
def test_no_digit_is_lost(values):
    data = read(HEADER + "".join(f"308,10,{value!r}\n" for value in values))
    assert data["solubility"].values.tolist() == values


def test_units_and_columns_settle_what_is_open():
    data = read(
        "T,P,y × 10⁴\n35,200,2.5\n",
        units={"temperature": "°C", "pressure": "bar", "solubility": "1e-4 mol/mol"},
        columns={"solubility": "y × 10⁴"},
    )
    np.testing.assert_allclose(data.to_dataarray().values.ravel(), [308.15, 20e6, 2.5e-4])


def test_everything_left_out_is_listed():
    text = (
        "My results\nT (K),P (MPa),y2,run\n308,10,0,1\n308,12,n.d.,2\n308,14,1e-4,3\n,16,2e-4,4\n"
    )
    with pytest.warns(solnb.SolnbWarning, match="line 3: the solubility is zero"):
        data = read(text)
    assert data["pressure"].values.tolist() == [14e6]
    assert data.attrs["left_out"].splitlines() == [
        "column 'run': not recognised",
        "line 1: above the header",
        "line 3: the solubility is zero",
        "line 4: the solubility is 'n.d.', not a number",
        "line 6: no temperature",
    ]


def test_a_code_page_is_asked_for_and_not_guessed():
    content = "solute,T (°C),P (bar),y\ncaféine,35,100,1e-4\n".encode("cp1252")
    with pytest.raises(solnb.ReadError, match="cp1252"):
        read(content)
    assert read(content, encoding="cp1252")["solute"].item() == "caféine"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (HEADER, "No usable point"),
        (b"PK\x03\x04", "workbook"),
        ("T (K),P,y2\n308,10,1e-4", r"'P' states no unit.*units=\{\"pressure\""),
        ("T (K),P (MPa),solubility\n308,10,1e-4", "'solubility' states no unit"),
        ("T (K),P (MPa),S (g/g)\n308,10,1e-4", "must be a mole fraction"),
        ("T (K),P (MPa),y2 (10^4)\n308,10,0.1", "must be a mole fraction"),
        ("T (K),P (MPa),y2/y1\n308,10,0.1", "must be a mole fraction"),
        ("T (K),P (10⁵ Pa),y2\n308,100,1e-4", "not a unit of pressure"),
        ("T (K),P (kg),y2\n308,10,1e-4", "not a unit of pressure"),
        ("T (K),P (MPa),10^4 y\n308,10,0.5", "No solubility column"),
        ("T (K),T (°C),P (MPa),y2\n308,35,10,1e-4", "could each be the temperature"),
        ("T (K),P (MPa),y2,cosolvent\n308,10,1e-4,ethanol", "mixed solvent"),
        (HEADER + "308,10,1e-4\n308,12,2.5", "line 3 the solubility is 2.5"),
        (HEADER + "308,-10,1e-4", "line 2 the pressure"),
        (HEADER + "308,15,10,1e-4", "Line 2 has more cells"),
        (HEADER + '308,"10,1e-4\n308,12,1e-4', "quotation mark"),
        ('T (K),P (psi),y2\n308,"1,500",1e-4', "decimals or thousands"),
        ("solute," + HEADER + "a,308,10,1e-4\n,308,12,1e-4", "Line 3 has no solute"),
    ],
)
def test_a_bad_file_names_its_fault(content, cause):
    with pytest.raises(solnb.ReadError, match=cause):
        read(content)


def test_a_missing_file(tmp_path):
    with pytest.raises(solnb.ReadError, match="Cannot open"):
        solnb.read(tmp_path / "absent.csv")
