import numpy as np
import pandas as pd
import pint
import pytest

import solnb
from solnb._resources import DATA

CATALOGUE = solnb.catalogue()
TABLES = CATALOGUE.index[CATALOGUE["kind"] == "printed table"]


def test_every_table_of_the_five_papers_is_listed():
    numbers = {
        "andras2019": "1",
        "belghait2018": "2345",
        "ha2017": "123456",
        "mota2008": "123456",
        "shin2008": "12345",
    }
    assert {f"{paper}/table{n}" for paper, own in numbers.items() for n in own} <= set(TABLES)


@pytest.mark.parametrize("name", TABLES)
def test_a_table_loads_whole_with_units_and_citation(name):
    table, file = solnb.load(name), pd.read_csv(DATA / f"{name}.csv")
    assert set(table.variables) == set(file.columns)
    assert name.partition("/")[0][-4:] in table.attrs["citation"]
    for column, variable in table.variables.items():
        assert variable.attrs["long_name"]
        pint.get_application_registry().parse_expression(variable.attrs["units"])
        assert variable.to_index().equals(pd.Index(file[column]))


def test_values_stay_as_printed_with_the_correction_beside_them():
    table = solnb.load("shin2008/table2")
    assert table["sublimation_b"].values[1] == 5203.2
    assert "5023.2" in table.attrs["conjectures"]


@pytest.mark.parametrize(("number", "printed"), [(1, (0.25, 0.22)), (2, (1.07, 0.65))])
def test_flash_point_tables_give_their_printed_averages(number, printed):
    table = solnb.load(f"ha2017/table{number}")
    errors = [abs(table[name] - table["measured"]).mean() for name in ("raoult", "wilson")]
    np.testing.assert_allclose(errors, printed, atol=0.005)


@pytest.mark.parametrize("name", ["table2", "table3", "table4"])
def test_damage_in_the_scan_is_marked(name):
    table = solnb.load(f"belghait2018/{name}").to_dataframe()
    state, empty = table.pop("scan"), table.isna()
    assert table.index.tolist() == list(range(1, 211))
    assert not empty[state == "intact"].any(axis=None)
    assert empty.all(axis="columns").equals(state == "lost")


def test_an_unknown_name_gets_a_hint():
    with pytest.raises(solnb.InputError, match="Did you mean 'triclosan'"):
        solnb.load("triclosane")
