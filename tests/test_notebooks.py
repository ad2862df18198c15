"""Every notebook runs from top to bottom, in an empty folder, under this interpreter."""

import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
LARGEST_BYTES = 200_000
PICTURES = {"application/vnd.plotly.v1+json", "image/png", "image/svg+xml"}


def test_there_are_notebooks_and_none_is_bulky():
    assert NOTEBOOKS
    assert [path.name for path in NOTEBOOKS if path.stat().st_size > LARGEST_BYTES] == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_draws_a_picture(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    client = NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}})
    # The user's own kernel named python3 may belong to another environment.
    client.create_kernel_manager().kernel_spec.argv[0] = sys.executable
    client.execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any(PICTURES & output.get("data", {}).keys() for output in outputs)
