"""Every notebook runs from top to bottom, in an empty folder, in this interpreter.

The lecturer's edition is run, since it holds every cell of the students'.
"""

import os
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from brexitlab.present.course import write_course
from brexitlab.tables.named import adopt

pytestmark = pytest.mark.notebooks

REAL = "wiod_small:2011"
DOCS = Path(__file__).parents[2] / "docs"
LESSONS = sorted(DOCS.glob("course/*.py"))
RESEARCH = sorted(DOCS.glob("notebooks/*.py"))

# Every slider goes to its lowest, and then to its highest.
MOVE_THE_SLIDERS = """
for _function in list(globals().values()):
    if isinstance(_function, type(lambda: None)) and hasattr(_function, "sliders"):
        for _end in ("min", "max"):
            for _slider in _function.sliders.values():
                _slider.unobserve_all("value")
                _slider.value = getattr(_slider, _end)
            _function(**{name: slider.value for name, slider in _function.sliders.items()})
"""
# Each answer passes to three figures, and each usual slip fails with its own hint.
MAKE_THE_SLIPS = """
for _exercise in _checked:
    _key = check.key(_exercise)
    _rounded = {name: float(f"{value:.3g}") for name, value in _key.answers.items()}
    assert "not yet" not in check(_exercise, **_rounded).data
    assert _key.slips
    for _name, _wrong, _hint in _key.slips:
        _said = check(_exercise, **_rounded | {_name: _wrong}).data
        assert f"`{_name}`: not yet. {_hint}" in _said, (_exercise, _said)
"""


def both_ways(paths):
    """Each notebook offline, and again with the real table if it asks for that."""
    cases = [
        pytest.param(path, real, id=f"{path.stem}-{'real' if real else 'offline'}")
        for path in paths
        for real in (False, True)
        if not real
        or f'= real_table("{REAL}")' in (text := path.read_text(encoding="utf-8"))
        or "is_available(" in text
    ]
    return pytest.mark.parametrize(("path", "real"), cases)


@pytest.fixture(scope="module")
def caches(tmp_path_factory):
    """The developer's own may hold the real table, so the notebooks get these."""
    return {real: tmp_path_factory.mktemp("cache") for real in (False, True)}


@pytest.fixture
def cache(real, caches, request, monkeypatch):
    monkeypatch.setenv("BREXITLAB_CACHE", str(caches[real]))
    if real:
        adopt(REAL, request.getfixturevalue("shared") / "data" / "downloads" / "wiot_2011.RData")


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    write_course(folder)
    write_course(folder, solutions=True)
    return folder


def execute(notebook, folder, **options):
    """Run a notebook, and return all that it showed."""
    from jupyter_client import AsyncKernelManager
    from nbclient import NotebookClient

    manager = AsyncKernelManager()
    manager.kernel_spec.argv = [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"]
    client = NotebookClient(notebook, manager, timeout=300, **options)
    client.execute(cwd=folder, cleanup_kc=True, env=dict(os.environ))
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def prose_in(outputs):
    return " ".join(output.get("data", {}).get("text/markdown", "") for output in outputs)


def assert_reads_well(outputs, path, real):
    assert not [output["text"] for output in outputs if "Warning: " in output.get("text", "")]
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 2
    for blemish in ("nan%", "inf%", "<xarray", "dtype"):
        assert blemish not in prose_in(outputs)
    if "= real_table(" in path.read_text(encoding="utf-8"):
        assert ("**built-in table**" in prose_in(outputs)) is not real


@both_ways(LESSONS)
def test_lesson(course, path, real, cache, tmp_path):
    notebook = nbformat.read(course / f"{path.stem}_solutions.ipynb", as_version=4)
    checks = [cell for cell in notebook.cells if cell.source.startswith("check(")]
    numbers = [int(cell.source.split()[1].rstrip(",")) for cell in checks]
    notebook.cells += map(
        new_code_cell, [f"_checked = {numbers}{MAKE_THE_SLIPS}", MOVE_THE_SLIDERS]
    )

    outputs = execute(notebook, tmp_path)

    assert_reads_well(outputs, path, real)
    assert len(checks) >= 2
    for cell in checks:
        assert prose_in(cell.outputs).count("**right**") == cell.source.count("  # ")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("number", ["01", "03", "08"])
def test_lesson_on_a_table_of_ones_own(course, number, shared, tmp_path):
    """It has Germany and the USA, but no Ireland, and other sectors."""
    notebook = nbformat.read(next(course.glob(f"{number}*_solutions.ipynb")), as_version=4)
    (first,) = (cell for cell in notebook.cells if f'real_table("{REAL}")' in cell.source)
    path = shared / "data" / "mrio" / "oecd_icio2023_2019_g20.npz"
    first.source = first.source.replace(f'real_table("{REAL}")', f"bl.read_table({str(path)!r})")
    prose = prose_in(execute(notebook, tmp_path))
    assert "**right**" in prose
    assert "not yet" not in prose
    assert "nan%" not in prose


@both_ways(RESEARCH)
def test_researchers_notebook(path, real, cache, tmp_path):
    outputs = execute(jupytext.read(path), tmp_path)
    assert_reads_well(outputs, path, real)
    assert ("Mexico" if "own" in path.stem else "IRL") in str(outputs) or not real
    assert not list(tmp_path.iterdir())


def test_a_student_gets_blank_checks_short_errors_and_hints(course, tmp_path):
    notebook = nbformat.read(next(course.glob("00_*was.ipynb")), as_version=4)
    slips = ['welfare.sel(region="UK")', 'result.sel(country="GBR")', "{}['mine']"]
    # The student spoils the lesson's data, and the check is not misled.
    answer = 'uk["business_investment"] = 1.0\ncheck(1, before=6.33, after=48)'
    notebook.cells += map(new_code_cell, [*slips, answer])

    outputs = execute(notebook, tmp_path, allow_errors=True)

    label, dimension, other = (output for output in outputs if output.output_type == "error")
    assert label.evalue == "unknown region 'UK'. Did you mean 'GBR'?"
    assert len(label.traceback) == len(dimension.traceback) <= 2
    assert "outcome" in dimension.evalue
    assert (other.ename, other.evalue) == ("KeyError", "'mine'")
    assert prose_in(outputs).count("in place of the dots") == 3
    # From 191.1 to 276.2 in six years is 6.33% a year, and on to 280.2 in three is 0.480%.
    assert "`before`: **right**.\n- `after`: not yet. That is 100 times" in prose_in(outputs)


def test_a_slider_redraws_its_picture_in_place_and_shows_an_error(tmp_path):
    source = """
import matplotlib.pyplot as plt
from brexitlab.present.sliders import interact, slider

x = slider("Divisor, units", 1, 0, 2, 1)

@interact(x=x)
def divide(x):
    plt.plot([0, 1 / x])
"""
    cells = [source, source, "x.value = 2", source, "x.value = 0"]
    outputs = execute(new_notebook(cells=list(map(new_code_cell, cells))), tmp_path)
    label, still, _, moved, _, failed = (output["data"] for output in outputs)
    assert label["text/markdown"].startswith("Divisor, units: **1**")
    assert moved["image/png"] != still["image/png"]
    assert "ZeroDivisionError" in failed["text/plain"]
