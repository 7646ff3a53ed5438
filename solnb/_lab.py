"""Put the notebooks in a working folder and open JupyterLab there."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from solnb._errors import InputError, SolnbError
from solnb._resources import NOTEBOOKS

# Above the default of 10 MB, an upload to a calculator is dropped without a word.
_SERVER_SETTINGS = {"websocket_max_message_size": 50_000_000}


def copy_notebooks(folder: Path) -> list[Path]:
    """Copy the notebooks that `folder` lacks, and return those that it has in another version."""
    changed = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for notebook in sorted(NOTEBOOKS.glob("*.ipynb")):
            copy = folder / notebook.name
            if not copy.exists():
                shutil.copyfile(notebook, copy)
            elif copy.read_bytes() != notebook.read_bytes():
                changed.append(copy)
    except OSError as error:
        raise InputError(f"Cannot put the notebooks in {folder}: {error.strerror}.") from None
    return changed


def launch(folder: Path, port: int | None, browser: bool) -> int:
    """Run JupyterLab on `folder` until it stops."""
    if find_spec("jupyterlab") is None:
        raise SolnbError("JupyterLab is not installed here. Run: python -m pip install jupyterlab")
    for path in copy_notebooks(folder):
        print(f"Keeping your {path}. To get the shipped one, move it away.", flush=True)
    command = [
        *(sys.executable, "-m", "jupyterlab"),
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--ServerApp.tornado_settings={_SERVER_SETTINGS}",
    ]
    if port is not None:
        command.append(f"--port={port}")
    if not browser:
        command.append("--no-browser")
    if os.name == "posix":
        if os.geteuid() == 0:  # the usual case in a container
            command.append("--allow-root")
        # Replacing this process lets Ctrl+C and signals reach JupyterLab directly.
        os.execv(sys.executable, command)
    return subprocess.call(command)
