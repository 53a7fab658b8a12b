import errno
import os
import re
import shutil
from pathlib import Path

import jupytext
import nbformat
import pytest
from typer.testing import CliRunner

from brexitlab import InputError
from brexitlab.cli import app
from brexitlab.cli import course as command
from brexitlab.present import course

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
    assert len(LESSONS) == 8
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


@each_lesson
def test_students_get_the_lesson_and_nothing_else(editions, lesson):
    written = jupytext.read(lesson).cells
    path = editions[0] / f"{lesson.stem}.ipynb"
    blanks = ("# Your work", "*Your answer, in words:*")
    lesson_itself = [cell.source for cell in written if not cell.metadata.get("tags")]
    assert [source for source in sources(path) if source not in blanks] == lesson_itself
    assert not re.search("Worked answer|Teaching notes|tags", path.read_text(encoding="utf-8"))


@each_lesson
def test_the_lecturer_gets_every_cell(editions, lesson):
    cells = sources(editions[1] / f"{lesson.stem}_solutions.ipynb")
    written = [cell.source for cell in jupytext.read(lesson).cells]
    assert [source for source in cells if source != "**Worked answer**"] == written


@each_lesson
def test_every_exercise_is_followed_by_room_or_by_its_answer(editions, lesson):
    for path, follows in [
        (editions[0] / f"{lesson.stem}.ipynb", "# Your work"),
        (editions[1] / f"{lesson.stem}_solutions.ipynb", "**Worked answer**"),
    ]:
        cells = sources(path)
        after = [cells[at + 1] for at, cell in enumerate(cells) if "### Exercise" in cell]
        assert len(after) >= 3
        assert set(after) == {follows}


@each_lesson
def test_a_lesson_has_aims_a_check_a_slider_and_one_line_for_the_table(editions, lesson):
    text = "\n".join(sources(editions[0] / f"{lesson.stem}.ipynb"))
    for part in ("you will be able to", "assert_allclose", "@interact"):
        assert part in text
    assert len(re.findall(r"^.*read_table\(", text, re.MULTILINE)) == 1


def test_a_second_run_touches_nothing(handed_out):
    before = {path: path.stat().st_mtime_ns for path in handed_out.iterdir()}
    result = run(handed_out)
    assert [line.split()[0] for line in result.stdout.splitlines()] == ["unchanged"] * 8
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
    assert statuses == ["kept", "kept", "written"] + ["unchanged"] * 5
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
    assert len(contents(folder)) == 8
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
    monkeypatch.setattr(course, "data_path", lambda name: tmp_path / "data" / name)
    with pytest.raises(InputError, match="lessons are missing"):
        course.write_course(tmp_path / "out")

    (shipped / "01_sums.py").write_text('# %%\n2 + 2\n\n# %% tags=["solution"]\n4\n')
    (written,) = course.write_course(tmp_path / "out")
    assert sources(written) == ["2 + 2", "# Your work", "*Your answer, in words:*"]


@pytest.mark.parametrize("installed", [True, False])
def test_the_extra_is_named_when_it_is_missing(handed_out, monkeypatch, installed):
    monkeypatch.setattr(command, "find_spec", lambda name: installed or name == "ipywidgets")
    result = run(handed_out)
    assert result.exit_code == 0
    assert ('pip install ".[course]"' in result.stderr) is not installed
