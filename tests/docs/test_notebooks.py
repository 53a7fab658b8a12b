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

# Every slider goes to its lowest, and then to its highest.
MOVE_THE_SLIDERS = """
for _function in list(globals().values()):
    if isinstance(_function, type(lambda: None)) and hasattr(_function, "sliders"):
        for _end in ("min", "max"):
            for _slider in _function.sliders.values():
                _slider.value = getattr(_slider, _end)
            _function(**{name: slider.value for name, slider in _function.sliders.items()})
"""


def execute(notebook, folder):
    """Run a notebook, and return all that it showed."""
    from jupyter_client import AsyncKernelManager
    from nbclient import NotebookClient

    manager = AsyncKernelManager()
    manager.kernel_spec.argv = [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"]
    notebook.cells.append(nbformat.v4.new_code_cell(MOVE_THE_SLIDERS))
    NotebookClient(notebook, manager, timeout=300).execute(cwd=folder, cleanup_kc=True)
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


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


def test_a_slider_redraws_its_picture_in_place_and_shows_an_error(tmp_path):
    source = """
import matplotlib.pyplot as plt
from ipywidgets import IntSlider
from brexitlab.present.sliders import interact

x = IntSlider(value=1, min=1, max=2)

@interact(x=x)
def divide(x):
    plt.plot([0, 1 / x])

del divide
"""

    def shown(then):
        cells = [nbformat.v4.new_code_cell(source), nbformat.v4.new_code_cell(then)]
        _, picture = execute(nbformat.v4.new_notebook(cells=cells), tmp_path)
        return picture["data"]

    assert shown("x.value = 2")["image/png"] != shown("")["image/png"]
    assert "ZeroDivisionError" in shown("x.min = 0; x.value = 0")["text/plain"]
