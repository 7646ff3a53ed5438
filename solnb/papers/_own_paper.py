"""A paper of the user's own: a folder with `claims.py`, outside this package."""

import runpy
import shutil
import traceback
from pathlib import Path

import pandas as pd

from solnb._errors import InputError
from solnb._resources import DATA
from solnb.papers._claims import Claim, tabulate

SCRIPT = "claims.py"
_TEMPLATE = DATA / "template"


def create(folder: Path) -> list[str]:
    """Copy the template to a new or empty folder, and return the names of its files."""
    files = sorted(path for path in _TEMPLATE.iterdir() if path.is_file())
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise InputError(f"The folder {folder} is not empty. Choose a new one.")
        for path in files:
            shutil.copyfile(path, folder / path.name)
    except OSError as error:
        raise InputError(f"Cannot put the template in {folder}: {error.strerror}.") from None
    return [path.name for path in files]


def claims(folder: Path) -> pd.DataFrame:
    """Run the folder's script."""
    folder = folder.resolve()
    if not (script := folder / SCRIPT).is_file():
        raise InputError(f"The folder {folder} has no {SCRIPT}. `solnb new-paper` starts one.")
    try:
        defined = runpy.run_path(str(script))
        function = defined.get("claims")
        found = list(function() or ()) if callable(function) else []
    except Exception as error:  # the user's code can raise anything
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(script)]
        place = f"{script}{lines[-1] if lines else ''}"
        raise InputError(f"{place}: {type(error).__name__}: {error}") from error
    if not found or not all(isinstance(claim, Claim) for claim in found):
        raise InputError(f"{script} needs a function claims() that yields solnb.papers.Claim.")
    return tabulate(str(defined.get("PAPER", folder.name)), found, folder)
