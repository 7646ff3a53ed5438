import nbformat
import pytest

from solnb._resources import NOTEBOOKS


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.name)
def test_a_stored_notebook_shows_pictures_without_a_kernel(path):
    notebook = nbformat.read(path, as_version=4)
    # nbval compares nothing for a cell that was stored without having run.
    assert all(cell.execution_count for cell in notebook.cells if cell.cell_type == "code")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    bundles = [output["data"] for output in outputs if "data" in output]
    drawn = [b for b in bundles if b["text/plain"].startswith(("Chart", "Calculator"))]
    assert drawn
    assert all("image/png" in bundle for bundle in drawn)
    assert "widgets" not in notebook.metadata
    assert not [kind for bundle in bundles for kind in bundle if "widget" in kind]
    assert not [output for output in outputs if output.get("name") == "stderr"]
