import nbformat
from nbclient import NotebookClient

from tests.docs.pages import NOTEBOOK


def test_the_notebook_runs_and_shows_each_figure_once(tmp_path):
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in code)

    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in code:
        pictures = sum("image/png" in output.get("data", {}) for output in cell.outputs)
        assert pictures == cell.source.count(".plot")
    (brief,) = [cell for cell in code if "study.brief(" in cell.source]
    assert "Banks in Germany fell 10%" in brief.outputs[-1]["data"]["text/markdown"]
