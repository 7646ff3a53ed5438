"""The ways in which articles and spreadsheets say which solvent a composition belongs to."""

import io

import numpy as np
import pandas as pd
import pytest
from reading import read, workbook

import solnb

PAIR, MODEL = ["ethanol", "water"], "jouyban-acree-vant-hoff"
TEMPERATURES, SIX = (288.15, 298.15, 308.15, 318.15), (0, 0.2, 0.4, 0.6, 0.8, 1)


def true(w, t):
    """Made up; w is the fraction of the solvent that is not water."""
    excess = w * (1 - w) / t * (900 + 500 * (2 * w - 1) + 200 * (2 * w - 1) ** 2)
    return np.exp(w * (2.4 - 2100 / t) + (1 - w) * (2.6 - 3400 / t) + excess)


def table(header="w ethanol", fractions=SIX, temperatures=TEMPERATURES, x="x", shown=None, **more):
    noise = np.random.default_rng(0)
    rows = [
        (shown(w) if shown else w, t, true(w, t) * np.exp(noise.normal(0, 0.01)))
        for w in fractions
        for t in temperatures
    ]
    return pd.DataFrame(rows, columns=[header, "T (K)", x]).assign(**more)


def assert_right(data, name="ethanol", points=24, **options):
    fit = solnb.fit(data, MODEL, **options)
    assert fit.points.sizes["point"] == points
    found = fit.predict(303.15, solvent={name: 0.2})["solubility"].item()
    assert found == pytest.approx(true(0.2, 303.15), rel=0.03)


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (table("w2", x="x1", solvent="ethanol (2) + water (3)"), {}),
        (table("w1", solvent="water (2) + ethanol (1)"), {}),
        (table("w2", x="x1"), {"components": PAIR}),
        (table("x2", x="x1").assign(x1=lambda t: 1e3 * t["x1"]).rename(columns={"x1": "10^3 x1"}),
         {"components": PAIR}),
        (table("w1", x="x1"), {"components": PAIR}),
        (table("w1"), {"components": PAIR}),
        (table("cosolvent mass fraction"), {"components": PAIR}),
        (table("cosolvent mass fraction"), {"components": PAIR[::-1]}),
        (table("cosolvent mass fraction"), {"solvent": "ethanol + water"}),
        (table("w1", solvent="water", cosolvent="ethanol"), {}),
        (table("w EtOH"), {"components": PAIR}),
        (table("w H2O", shown=lambda w: 1 - w), {"components": PAIR}),
        (table(shown=lambda w: {0: "water", 1: "pure ethanol"}.get(w, w)), {"components": PAIR}),
        (table(**{"P (MPa)": 0.1}), {}),
    ],
)  # fmt: skip
def test_the_fraction_is_that_of_the_solvent_meant(frame, options):
    assert_right(read(frame, **options))


@pytest.mark.parametrize(
    ("header", "basis"),
    [
        ("ethanol (% w/w)", "mass"),
        ("ethanol (% v/v)", "volume"),
        ("ethanol (w/w %)", "mass"),
        ("% ethanol (w/w)", "mass"),
        ("ethanol content (wt%)", "mass"),
        ("Ethanol in water (mol %)", "mole"),
    ],
)
def test_a_percentage_is_read_however_its_header_is_worded(header, basis):
    data = read(table(header, shown=lambda w: 100 * w), components=PAIR)
    assert_right(data)
    assert set(data["basis"].values) == {basis}


@pytest.mark.parametrize("name", ["2-propanol", "1,4-dioxane", "N-methyl-2-pyrrolidone"])
@pytest.mark.parametrize("symbol", "wx")
def test_a_locant_stays_with_its_name(symbol, name):
    assert_right(read(table(f"{symbol} {name}", x="solubility (mol/mol)")), name)


@pytest.mark.parametrize("components", [(), PAIR, PAIR[::-1]])
def test_the_numbers_of_a_title_are_followed(components):
    text = "Solubility of a drug (1) in ethanol (2) + water (3)\n"
    data = read(text + table("w2", x="x1").to_csv(index=False), components=components)
    assert_right(data)
    assert "'w2' is the mass fraction of ethanol" in data.attrs["understood"]


def test_numbering_by_convention_is_pointed_out():
    with pytest.warns(solnb.SolnbWarning, match="'w2' was taken for the amount of ethanol"):
        solnb.read(table("w2", x="x1"), components=PAIR)


def test_a_block_for_each_composition():
    lines = ["T (K),x"]
    for w, rows in table().groupby("w ethanol"):
        lines += [f"w1 = {w}", rows.iloc[:, 1:].to_csv(index=False, header=False).strip()]
    assert_right(solnb.read("\n".join(lines), components=PAIR))


def test_a_column_for_each_composition():
    wide = table().pivot(index="T (K)", columns="w ethanol", values="x")
    wide = wide.rename(columns="w1 = {}".format).reset_index()
    wide.iloc[0, 3] = np.nan
    assert_right(solnb.read(wide, components=PAIR, units={"solubility": "mol/mol"}), points=23)


@pytest.mark.parametrize(
    "sheets", [("ethanol + water", "methanol + water"), ("ethanol", "acetone")]
)
@pytest.mark.parametrize("solute", [None, "drug"])
def test_a_sheet_for_each_pair_is_not_merged(sheets, solute):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream) as book:
        for name in sheets:
            table("w1").to_excel(book, sheet_name=name, index=False)
    stream.seek(0)
    comparison = solnb.compare(solnb.read(stream, solute=solute), MODEL, across="composition")
    assert comparison["points"].values.tolist() == [24, 24]
    assert [name.split(" + ")[0] for name in comparison["solvent"].values] == [
        name.split(" + ")[0] for name in sheets
    ]


@pytest.mark.parametrize(("header", "whole"), [("CO2 (mol %)", 100), ("x CO2", 1)])
def test_a_fraction_of_co2_shows_a_cosolvent_unless_the_solute_is_the_rest(header, whole):
    def solvents(*shares):
        rows = [f"{whole * s:g},308,{12 + k},0.002" for k, s in enumerate(shares)]
        data = read("\n".join([f"{header},T (K),P (MPa),y", *rows]))
        return data["fraction_2"].values.round(6).tolist() if "solvent" in data.coords else []

    assert solvents(0.99, 0.95, 1) == [0.01, 0.05, 0]
    assert solvents(0.998, 0.998) == []


def test_y3_beside_y_is_the_cosolvent():
    data = solnb.read("y3,T (K),P (MPa),y\n0.03,308,12,1e-5\n0.05,308,15,4e-5\n")
    assert data["solubility"].values.tolist() == [1e-5, 4e-5]
    assert data["fraction_2"].values.tolist() == [0.03, 0.05]


@pytest.mark.parametrize(
    ("title", "fluid"),
    [
        ("Solubility of naproxen in supercritical ethane", "ethane"),
        ("Naproxen in R134a", "R134a"),
        ("Solubility of ethylene glycol distearate", None),
        ("Triphenylmethane in a supercritical fluid", None),
        ("Solubility in CO2, to compare with that in ethane", None),
    ],
)
def test_a_title_names_the_fluid(title, fluid):
    data = read(f"{title}\nT (K),P (MPa),y\n308,12,1e-5\n")
    assert (data["solvent"].item() if "solvent" in data.coords else None) == fluid


@pytest.mark.parametrize("count", [4, 5, 6])
def test_one_temperature_is_enough_to_recommend_jouyban_acree(count):
    data = read(table(fractions=np.linspace(0, 1, count), temperatures=[298.15]), components=PAIR)
    assert solnb.compare(data, across="composition")["recommended"].item() == "jouyban-acree"
    assert len(solnb.fit(data, "jouyban-acree").parameters) == count - 3


def test_scatter_in_weighing_makes_no_new_composition():
    frame = table(fractions=[0, 0.5, 1])
    exact = solnb.compare(read(frame, components=PAIR), across="composition")
    frame.iloc[4:8, 0] = [0.495, 0.504, 0.502, 0.497]
    data = read(frame, components=PAIR)
    assert "J1" not in solnb.fit(data, MODEL).parameters
    weighed = solnb.compare(data, across="composition")
    assert weighed["held_out_aard"].values == pytest.approx(exact["held_out_aard"].values, rel=0.05)
    assert solnb.dissolution_functions(data).sizes["series"] == 3


def test_small_steps_in_composition_stay_apart():
    data = read(table(fractions=[0, 0.01, 0.02, 0.05, 0.5, 1]), components=PAIR)
    assert solnb.dissolution_functions(data).sizes["series"] == 6


def test_an_untested_model_warns_between_its_compositions():
    fit = solnb.fit(read(table(fractions=[0.1, 0.9]), components=PAIR), MODEL)
    fit.predict(298.15, solvent={"ethanol": 0.9})
    with pytest.warns(solnb.SolnbWarning, match="many times larger than the interval"):
        fit.predict(298.15, solvent={"ethanol": 0.5})


@pytest.mark.parametrize("fault", ["sum", "gap"])
def test_points_without_a_usable_composition_are_not_dropped_silently(fault):
    frame = table()
    if fault == "sum":
        frame["w water"] = (1 - frame["w ethanol"]).round(3)
        frame.loc[9, "w water"] = 0.5
    else:
        frame = frame.rename(columns={"w ethanol": "w1"})
        frame.loc[9, "w1"] = np.nan
    data = read(frame, components=PAIR if fault == "gap" else ())
    with pytest.warns(solnb.SolnbWarning, match="1 of the points were left out"):
        assert "left out" in " ".join(solnb.fit(data, MODEL).notes)


def test_a_pair_named_twice_is_labelled_once():
    data = read(table(), solvent="ethanol + water")
    assert list(dict.fromkeys(data["solvent"].values))[:2] == [
        "water",
        "ethanol + water (w ethanol = 0.2)",
    ]


def test_fractions_may_be_given_in_per_cent():
    data = read(table(), components=PAIR)
    for name in ("fraction_1", "fraction_2"):
        data[name] = (100 * data[name]).assign_attrs(units="%")
    assert_right(data)


def csv(*args, **options):
    return table(*args, **options).to_csv(index=False)


def flipped(w):
    return round(1 - w, 6)


@pytest.mark.parametrize(
    "text",
    [
        "Drug (3) in water (1)/ethanol (2)\n" + csv("w1", x="x3", shown=flipped),
        csv("w1", shown=flipped) + "w1 is the mass fraction of water in the solvent.\n",
        "ethanol + water\n" + csv("w1"),
        "Solubility of a drug in EtOH-water mixtures\n" + csv("w1"),
        csv("x1", x="x3"),
        csv("w"),
    ],
    ids=["slash", "note", "title", "sentence", "x3", "bare w"],
)
def test_the_text_around_a_table_names_its_solvents(text):
    assert_right(read(text, components=PAIR))
    if "water\n" in text or "EtOH" in text:
        assert_right(read(text))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("water + ethanol\n" + csv("w1"), "but components= has"),
        ("in methanol + water\n" + csv("w1"), "but components= has"),
        (csv("w2"), "was taken for the amount of water"),
    ],
    ids=["order", "pair", "w2"],
)
def test_components_that_may_not_match_the_file_are_pointed_out(text, doubt):
    assert doubt in read(text, components=PAIR).attrs["warnings"]


@pytest.mark.parametrize(
    ("headings", "columns", "expected"),
    [
        (
            ("ethanol + water", "methanol + water"),
            "w1,T/K,x",
            [("solute", "ethanol"), ("solute", "methanol")],
        ),
        (("EtOH-water", "MeOH-water"), "w1,T/K,x", [("solute", "EtOH"), ("solute", "MeOH")]),
        (
            ("Aspirin (1) + ethanol (2) + water (3)", "Naproxen (1) + water (3) + acetone (2)"),
            "w2,T/K,x1",
            [("Aspirin", "ethanol"), ("Naproxen", "acetone")],
        ),
    ],
)
@pytest.mark.parametrize("components", [(), PAIR])
def test_a_heading_comes_before_components(headings, columns, expected, components):
    text = "\n".join([columns, *(f"{heading}\n0.2,298,1e-3" for heading in headings)])
    found = read(text, components=components).to_dataframe()
    first = found["component_1"].where(found["fraction_1"] == 0.2, found["component_2"])
    assert list(zip(found["solute"], first, strict=True)) == expected


@pytest.mark.parametrize(
    "label",
    ["w1 = {:g}".format, lambda w: f"100 w1 = {100 * w:g}", lambda w: f"{100 * w:g} wt% ethanol"],
)
@pytest.mark.parametrize("layout", ["columns", "blocks", "sheets"])
def test_each_composition_under_its_own_label(layout, label):
    ends = {0: "Water", 1: "Ethanol"}
    parts = {ends.get(w) or label(w): rows.iloc[:, 1:] for w, rows in table().groupby("w ethanol")}
    if layout == "columns":
        source = pd.DataFrame({name: rows.set_index("T (K)")["x"] for name, rows in parts.items()})
        source = source.reset_index()
    elif layout == "blocks":
        blocks = (
            f"{name}\n{rows.to_csv(index=False, header=False)}" for name, rows in parts.items()
        )
        source = "T (K),x\n" + "".join(blocks)
    else:
        sheets = {name: [["T (K)", "x"], *rows.values.tolist()] for name, rows in parts.items()}
        source = workbook(**sheets)
    assert_right(read(source, components=PAIR, units={"solubility": "mol/mol"}))


def test_a_solubility_in_co2_is_not_taken_for_a_vapour():
    text, pair = "T/K,P/MPa,x1,y\n308,12,0.02,1e-5\n", ["ethanol", "CO2"]
    with pytest.raises(solnb.ReadError, match="solute="):
        read(text, components=pair)
    data = read(text, components=pair, solute="drug")
    assert data["solvent"].item() == "ethanol + CO2 (x ethanol = 0.02)"
