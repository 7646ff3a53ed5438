"""What a user waits for: the import, and each move of a slider."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from typing import Any

import ipywidgets
import numpy as np

import solnb.widgets
from benchmarks._measure import Row

_FRAME = 1 / 30
# Shares of a slider's range. A far jump can reach a state with no answer, which is refused quickly.
_MOVES = 0.004 * np.array([1, 2, 3, 2, 1, -1, -2, -3, -2, -1, 0])


def sliders() -> Iterator[Row]:
    for name in solnb.widgets.__all__:
        if name.endswith("Calculator"):
            for label, control in getattr(solnb.widgets, name)().controls.items():
                if isinstance(control, ipywidgets.FloatSlider) and not control.disabled:
                    work = f"{name.removesuffix('Calculator')} slider: {label}"
                    yield Row(work, _move_time(control), "one frame at 30 Hz", _FRAME, 1)


def _move_time(slider: Any) -> float:
    times = []
    for value in slider.value + _MOVES * (slider.max - slider.min):
        if slider.min <= value <= slider.max and value != slider.value:
            start = time.process_time()
            slider.value = float(value)
            times.append(time.process_time() - start)
    return statistics.median(times)


def imports() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as cache:
        # Both are timed from bytecode, as after an ordinary install; the first round writes it.
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
        rounds = [[_import_time(m, environment) for m in ("solnb", "xarray")] for _ in range(8)]
    ours, theirs = np.min(rounds[1:], axis=0)
    yield Row("import solnb", ours, "import xarray", theirs, 1 / 1.3)


def _import_time(module: str, environment: dict[str, str]) -> float:
    code = f"from time import process_time as t; start = t(); import {module}; print(t() - start)"
    return float(subprocess.check_output([sys.executable, "-c", code], env=environment))
