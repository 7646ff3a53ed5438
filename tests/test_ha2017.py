import pytest

from solnb.papers import ha2017


@pytest.mark.parametrize(
    ("second", "wilson", "temperature", "x1"),
    [("aniline", 0.008, 0.11, 0.001), ("cyclohexanone", 0.05, 0.575, 0.009)],
)
def test_the_tables_differ_as_in_a_separate_calculation(second, wilson, temperature, x1):
    flash, dew = ha2017.flash_table(second), ha2017.dew_table(second)
    assert (flash["our_raoult"] - flash["raoult"]).abs().max() <= 0.005
    assert (flash["our_wilson"] - flash["wilson"]).abs().max() <= wilson
    assert (dew["our_temperature"] - dew["wilson_temperature"]).abs().max() <= temperature
    assert (dew["our_x1"] - dew["wilson_x1"]).abs().max() <= x1


@pytest.mark.parametrize(
    ("second", "error", "minima"),
    [
        ("aniline", 0.121, [920.9, -481.3, -305.8, 311.1]),
        ("cyclohexanone", 0.535, [2327.3, -572.1]),
    ],
)
def test_the_refit_finds_the_minima_of_a_separate_search(second, error, minima):
    fit = ha2017.refit(second)
    assert fit.average_error == pytest.approx(error, abs=0.0005)
    found = fit.alternatives.to_dataframe().query("minimum")[["A12", "A21"]] / 4.184
    assert found.to_numpy().ravel() == pytest.approx(minima, abs=0.3)
    # Table 4 fits about as well, so the band has to hold its dew points.
    table = ha2017.dew_table(second).iloc[3]
    vapour = {"cyclohexanol": table.name, second: 1 - table.name}
    band = fit.dew_point(vapour, pressure=ha2017.dew_data(second)["pressure"][0])
    assert band["lower"] < table["our_temperature"] + 273.15 < band["upper"]
