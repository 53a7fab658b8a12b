"""Handing out the course, without ever overwriting a student's work."""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Literal

from brexitlab._files import PathLike, whole_file
from brexitlab.errors import InputError
from brexitlab.present.course.editions import notebook
from brexitlab.present.course.lessons import lesson_files, source_folder

Status = Literal["written", "unchanged", "kept"]

_LECTURERS_PAGES = ("syllabus.md", "projects.md")


def write_course(folder: PathLike, *, solutions: bool = False) -> dict[Path, Status]:
    """Write the course into `folder`, which is made if need be. Nothing is ever overwritten.

    Args:
        folder: Where the files go.
        solutions: Write the lecturer's edition: worked answers, a syllabus and project ideas.

    Returns:
        For each file, "written", "unchanged" if it was there already, or "kept" if something else
        was there under its name, such as a student's work.
    """
    target = Path(folder)
    files = dict(_edition(solutions))
    if os.path.lexists(target) and not os.path.isdir(target):  # noqa: PTH112 (never raises)
        raise InputError(f"{folder}: is not a folder. Give a folder, new or old.")
    try:
        target.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: the folder cannot be made ({error.strerror}).") from None
    return {target / name: _place(target / name, text.encode()) for name, text in files.items()}


def _place(path: Path, content: bytes) -> Status:
    if os.path.lexists(path):
        return "unchanged" if _holds(path, content) else "kept"
    with whole_file(path) as scratch:
        scratch.write_bytes(content)
    return "written"


def _holds(path: Path, content: bytes) -> bool:
    try:
        return path.stat().st_size == len(content) and path.read_bytes() == content
    except OSError:
        return False


def _edition(solutions: bool) -> Iterator[tuple[str, str]]:
    """Each file's name and text. The editions' names differ, so one is not taken for the other."""
    for lesson in lesson_files().values():
        made = notebook(lesson.read_text(encoding="utf-8"), "lecturer" if solutions else "students")
        text = json.dumps(made, indent=1, sort_keys=True, ensure_ascii=False) + "\n"
        yield f"{lesson.stem}{'_solutions' * solutions}.ipynb", text
    for page in _LECTURERS_PAGES if solutions else ():
        yield page, (source_folder() / page).read_text(encoding="utf-8")
