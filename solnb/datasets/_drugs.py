"""A public compilation of drug solubilities in CO2. It has no licence, so it is not shipped."""

import numpy as np
import pandas as pd
import xarray as xr

from solnb.datasets._download import RemoteFile
from solnb.datasets._schema import solubility_dataset
from solnb.datasets._units import convert

NAME = "drugs"
TITLE = "Solubility of drugs in CO2, compiled from the literature"
_REPOSITORY = (
    "Lattychem007/Data-Learning-Driven-Prediction-of-Drugs-Dissolution-in-Supercritical-CO2"
    "-A-Random-Forest-Approach"
)
CITATION = (
    f"Published by A. O. Kareem at https://github.com/{_REPOSITORY}; "
    "measured by many groups, of which Belghait et al. (2018) cite a large part"
)
FILE = RemoteFile(
    "drug_compilation.csv",
    f"https://raw.githubusercontent.com/{_REPOSITORY}/befa18f1cd39d25f4220da2c62559609b61ae74d"
    "/SCCO2%20Drug%20Solubility%20Dataset1.csv",
    "5dd2f05b67fc974e1787f7a89f0171872ca3aff75e5fdb550dc560f37cbb6479",
)

# The header states no units. These agree with the ranges in Table 2 of Belghait et al.
_COLUMNS = {
    "temperature": ("temp", "K"),
    "pressure": ("press", "bar"),
    "solubility": ("sol_mol_frac", "mol/mol"),
    "density": ("rho_scco2", "kg/m^3"),
}
_ERRATA = (
    "Caffeine, capecitabine and letrozole each hold two studies; the later is marked (series 2).",
    "Names are the file's, so atropine appears as Atropin and Astropin, caffeine also as Cafeeine.",
    "Several molar masses are wrong, so none is loaded.",
    "Some tabulated densities are more than 10 % from the reference equation.",
    "Oxymetholone is 1,000 times below the range in Table 2 of Belghait et al.",
)


def load() -> xr.Dataset:
    """The compilation in the solubility schema, less its zeros, which `attrs` lists."""
    table = pd.read_csv(FILE.fetch())
    solute = table["drug"].where(~_second_series(table), table["drug"] + " (series 2)")
    zero = (table["sol_mol_frac"] == 0).to_numpy()
    values = {
        quantity: convert(table[column].to_numpy(dtype=float)[~zero], unit, quantity)
        for quantity, (column, unit) in _COLUMNS.items()
    }
    left_out = [f"line {row + 2}: the solubility is zero" for row in np.flatnonzero(zero)]
    attrs = {"title": TITLE, "citation": CITATION, "errata": "\n".join(_ERRATA)}
    return solubility_dataset(values, solute[~zero], attrs | {"left_out": "\n".join(left_out)})


def _second_series(table: pd.DataFrame) -> pd.Series:
    """Two later studies report fractions of a kelvin; the third starts again at 313 K."""
    drug, temperature = table["drug"], table["temp"]
    fractional = drug.isin(["Capecitabine", "Letrozole"]) & (temperature % 1 != 0)
    restarted = (drug == "Caffeine") & (temperature < temperature.groupby(drug).cummax())
    return fractional | restarted
