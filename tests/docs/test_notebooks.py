"""Every notebook runs from top to bottom, in an empty folder, in this interpreter."""

import sys
from pathlib import Path

import jupytext
import nbformat
import pytest

from brexitlab.present.course import write_course

pytestmark = pytest.mark.notebooks

DOCS = Path(__file__).parents[2] / "docs"
LESSONS = [path.stem for path in sorted(DOCS.glob("course/*.py"))]
RESEARCH = sorted(DOCS.glob("notebooks/*.py"))

# A slider's output widget shows an error and carries on, so its function is called directly: with
# every slider at its lowest, and then at its highest.
MOVE_THE_SLIDERS = """
from ipywidgets import interactive

for _function in list(globals().values()):
    if isinstance(getattr(_function, "widget", None), interactive):
        for _end in ("min", "max"):
            _sliders = _function.widget.kwargs_widgets
            _function(**{slider._kwarg: getattr(slider, _end) for slider in _sliders})
"""


def execute(notebook, folder):
    """Run a notebook, and return all that it showed, inside widgets too."""
    from jupyter_client import AsyncKernelManager
    from nbclient import NotebookClient

    manager = AsyncKernelManager()
    manager.kernel_spec.argv = [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"]
    notebook.cells.append(nbformat.v4.new_code_cell(MOVE_THE_SLIDERS))
    client = NotebookClient(notebook, manager, timeout=300)
    # When nbclient plays the part of an output widget, it now and then misses the kernel's reply
    # and waits for its timeout. Without that, whatever a slider shows lands in its cell's outputs.
    client.widget_registry.clear()
    client.execute(cwd=folder, cleanup_kc=True)

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    errors = [output["evalue"] for output in outputs if output["output_type"] == "error"]
    assert not errors, f"a widget swallowed an error: {errors}"
    return outputs


def assert_reads_well(outputs):
    shown = [output.get("data", {}) for output in outputs]
    prose = " ".join(data.get("text/markdown", "") for data in shown)
    warnings = [output["text"] for output in outputs if "Warning: " in output.get("text", "")]
    assert not warnings
    assert sum("image/png" in data for data in shown) >= 2
    for blemish in ("nan%", "inf%", "<xarray", "dtype"):
        assert blemish not in prose


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    write_course(folder)
    write_course(folder, solutions=True)
    return folder


@pytest.mark.parametrize("edition", ["", "_solutions"], ids=["students", "lecturer"])
@pytest.mark.parametrize("lesson", LESSONS)
def test_lesson(course, lesson, edition, tmp_path):
    notebook = nbformat.read(course / f"{lesson}{edition}.ipynb", as_version=4)
    assert_reads_well(execute(notebook, tmp_path))
    assert not list(tmp_path.iterdir())


# The G20 table has so little of the EU that no barrier reaches the last lesson's target.
@pytest.mark.parametrize(
    ("lesson", "table"),
    [*((lesson, "wiod2013_2011") for lesson in LESSONS), (LESSONS[-1], "oecd_icio2023_2019_g20")],
)
def test_lesson_on_a_downloaded_table(course, lesson, table, shared, tmp_path):
    notebook = nbformat.read(course / f"{lesson}_solutions.ipynb", as_version=4)
    (first,) = (cell for cell in notebook.cells if "read_table()" in cell.source)
    path = shared / "data" / "mrio" / f"{table}.npz"
    first.source = first.source.replace("read_table()", f"read_table({str(path)!r})")
    assert_reads_well(execute(notebook, tmp_path))


@pytest.mark.parametrize("path", RESEARCH, ids=lambda path: path.stem)
def test_researchers_notebook(path, tmp_path):
    assert_reads_well(execute(jupytext.read(path), tmp_path))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("fails_at", "message"), [(1, "swallowed an error"), (2, "division by zero")]
)
def test_an_error_behind_a_slider_is_noticed(fails_at, message, tmp_path):
    from nbclient.exceptions import CellExecutionError

    source = f"""
from ipywidgets import IntSlider, interact

@interact(x=IntSlider(value=1, min=0, max=2))
def divide(x):
    print(1 / (x - {fails_at}))
"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    with pytest.raises((AssertionError, CellExecutionError), match=message):
        execute(notebook, tmp_path)
