import errno
import os
import re
import shutil
import sys
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest
from typer.testing import CliRunner

from brexitlab import InputError
from brexitlab.cli import app
from brexitlab.cli import course as command
from brexitlab.present import course
from brexitlab.present.course import lessons
from brexitlab.present.course.editions import for_manual

SOURCE = Path(__file__).parents[2] / "docs" / "course"
LESSONS = sorted(SOURCE.glob("*.py"))
each_lesson = pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)


def run(*arguments):
    return CliRunner().invoke(app, ["course", *map(str, arguments)])


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def sources(path):
    return [cell.source for cell in nbformat.read(path, as_version=4).cells]


@pytest.fixture(scope="module")
def editions(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    assert run(folder / "students").exit_code == 0
    assert run(folder / "lecturer", "--solutions").exit_code == 0
    return folder / "students", folder / "lecturer"


@pytest.fixture
def handed_out(editions, tmp_path):
    return Path(shutil.copytree(editions[0], tmp_path / "lessons"))


def test_each_edition_has_its_files_and_no_others(editions):
    students, lecturer = editions
    assert len(LESSONS) == 9
    assert set(contents(students)) == {f"{lesson.stem}.ipynb" for lesson in LESSONS}
    assert set(contents(lecturer)) == {
        *(f"{lesson.stem}_solutions.ipynb" for lesson in LESSONS),
        "syllabus.md",
        "projects.md",
    }


def test_notebooks_are_valid_and_name_a_kernel(editions):
    for path in (path for folder in editions for path in folder.glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        nbformat.validate(notebook)
        assert notebook.metadata.kernelspec.name == "python3"


def cells_of(lesson):
    return lessons.cells_in(lesson.read_text(encoding="utf-8"))


def holds(notebook, cell):
    """Whether a notebook has a cell as written, though its prose may be folded away."""
    text = "\n".join(part.source for part in notebook.cells if part.cell_type == cell.kind)
    return all(piece.strip() in text for piece in cell.source.split("Markdown("))


@each_lesson
def test_each_edition_has_its_cells_and_no_others(editions, lesson):
    students = nbformat.read(editions[0] / f"{lesson.stem}.ipynb", as_version=4)
    lecturer = nbformat.read(editions[1] / f"{lesson.stem}_solutions.ipynb", as_version=4)
    manual = for_manual(lesson.read_text(encoding="utf-8"))
    expected = dict.fromkeys(("", "hint", "reveal"), (True, True, True))
    expected |= dict.fromkeys(("solution", "check", "lecturer"), (False, True, False))
    expected |= {"checker": (True, True, False), "slips": (False, False, False)}
    for cell in cells_of(lesson):
        found = tuple(holds(notebook, cell) for notebook in (students, lecturer, manual))
        assert found == expected[cell.role], cell.source


@each_lesson
def test_every_exercise_has_a_hint_room_and_a_blank_check_with_units(editions, lesson):
    cells = sources(editions[0] / f"{lesson.stem}.ipynb")
    starts = [at for at, cell in enumerate(cells) if "### Exercise" in cell]
    unchecked = []
    for number, at in enumerate(starts, 1):
        assert f"### Exercise {number}." in cells[at]
        hint, room, check = cells[at + 1 : at + 4]
        assert hint.startswith("<details>\n<summary>Hint</summary>")
        assert room == "# Your work"
        if not re.fullmatch(rf"check\(\n +{number},\n( +\w+=\.\.\.,  # .+\n)+\)", check):
            unchecked.append(number)
    # Those two ask for advice in words.
    assert unchecked == ([3, 4] if lesson.name.startswith("08") else [])


@each_lesson
def test_computed_prose_is_folded_and_so_is_the_answer_to_each_predict(editions, lesson):
    cells = nbformat.read(editions[0] / f"{lesson.stem}.ipynb", as_version=4).cells
    for cell in cells:
        if "Markdown(" in cell.source:
            assert cell.metadata.jupyter.source_hidden
            assert cell.source.startswith("# Run this cell")
    for cell, following in pairwise(cells):
        if "**Predict.**" in cell.source:
            assert "**Predict.**" in cell.source.rpartition("\n\n")[2]
            assert following.cell_type == "code"


@each_lesson
def test_a_lesson_has_aims_a_proof_and_sliders_with_words(editions, lesson):
    text = "\n".join(sources(editions[0] / f"{lesson.stem}.ipynb"))
    for part in ("you will be able to", "assert_allclose", "@interact"):
        assert part in text
    assert text.count("slider(") == len(re.findall(r'slider\("[A-Z][^_"]+ [^_"]+"', text))


def test_the_first_cell_says_how_to_install(editions, monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    for path in editions[0].iterdir():
        title, first, *_ = sources(path)
        assert 'pip install ".[course]"' in title
        with pytest.raises(ImportError, match=r'ipywidgets.*pip install "\.\[course\]"'):
            exec(first, {})


def test_the_index_links_to_every_lesson():
    index = (SOURCE / "index.md").read_text(encoding="utf-8")
    assert all(f"]({lesson.name})" in index for lesson in LESSONS)


def test_a_second_run_touches_nothing(handed_out):
    before = {path: path.stat().st_mtime_ns for path in handed_out.iterdir()}
    result = run(handed_out)
    assert [line.split()[0] for line in result.stdout.splitlines()] == ["unchanged"] * 9
    assert {path: path.stat().st_mtime_ns for path in handed_out.iterdir()} == before


def test_work_is_kept_and_reported_and_what_is_missing_comes_back(handed_out):
    edited, emptied, deleted = sorted(handed_out.iterdir())[:3]
    edited.write_bytes(edited.read_bytes().replace(b"# Your work", b"# Mine: 2+2"))  # same size
    emptied.write_bytes(b"")
    (handed_out / "notes.txt").write_text("mine")
    mine = contents(handed_out)
    deleted.unlink()

    result = run(handed_out)

    assert result.exit_code == 0
    assert contents(handed_out) == mine
    statuses = [line.split()[0] for line in result.stdout.splitlines()]
    assert statuses == ["kept", "kept", "written"] + ["unchanged"] * 6
    assert "rename yours" in result.stderr


def test_solutions_do_not_replace_the_students_notebooks(editions, handed_out):
    run(handed_out, "--solutions")
    assert contents(handed_out) == contents(editions[0]) | contents(editions[1])


def test_a_folder_or_a_broken_link_under_a_lessons_name_is_kept(tmp_path):
    folder, link = (tmp_path / f"{lesson.stem}.ipynb" for lesson in LESSONS[:2])
    folder.mkdir()
    link.symlink_to(tmp_path / "unplugged.ipynb")
    statuses = course.write_course(tmp_path)
    assert statuses[folder] == statuses[link] == "kept"
    assert not (tmp_path / "unplugged.ipynb").exists()


def test_the_folder_is_made_and_may_have_any_name(tmp_path):
    folder = tmp_path / "autumn term" / "[bold]leçons"
    result = run(folder)
    assert len(contents(folder)) == 9
    assert f"jupyter lab '{folder}'" in result.stderr


@pytest.mark.parametrize(
    ("name", "cause"), [("essay.txt", "is not a folder"), ("essay.txt/lessons", "cannot be made")]
)
def test_a_file_in_the_way_is_refused_and_left_alone(tmp_path, name, cause):
    (tmp_path / "essay.txt").write_text("mine")
    result = run(tmp_path / name)
    assert result.exit_code == 2
    assert cause in result.stderr
    assert contents(tmp_path) == {"essay.txt": b"mine"}


def test_a_full_disk_leaves_no_half_notebook(tmp_path, monkeypatch):
    def half_written(path, content):
        with path.open("wb") as file:
            file.write(content[:100])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", half_written)
    with pytest.raises(InputError, match="cannot be written"):
        course.write_course(tmp_path)
    assert not list(tmp_path.iterdir())


def test_an_installed_package_uses_its_own_lessons(tmp_path, monkeypatch):
    shipped = tmp_path / "data" / "course"
    shipped.mkdir(parents=True)
    monkeypatch.setattr(lessons, "data_path", lambda name: tmp_path / "data" / name)
    with pytest.raises(InputError, match="lessons are missing"):
        course.write_course(tmp_path / "out")

    (shipped / "01_sums.py").write_text(
        '# %% [markdown]\n# Sums\n\n# %%\n2 + 2\n\n# %% tags=["solution"]\n4\n'
    )
    (written,) = course.write_course(tmp_path / "out")
    assert sources(written)[2:] == ["2 + 2", "# Your work", "*Your answer, in words:*"]


@pytest.mark.parametrize("installed", [True, False])
def test_the_extra_is_named_when_it_is_missing(handed_out, monkeypatch, installed):
    monkeypatch.setattr(command, "find_spec", lambda name: installed or name == "ipywidgets")
    result = run(handed_out)
    assert result.exit_code == 0
    assert ('pip install ".[course]"' in result.stderr) is not installed
