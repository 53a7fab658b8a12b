"""The course as notebooks: the students' edition and the lecturer's, from one source.

A lesson is a jupytext file. Cells tagged `solution` are the worked answers, and cells tagged
`lecturer` are notes on teaching it. The students' edition has neither.
"""

import json
import os
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any, Literal

import jupytext

from brexitlab._files import PathLike, data_path, whole_file
from brexitlab.errors import InputError

__all__ = ["write_course"]

Cell = dict[str, Any]
Status = Literal["written", "unchanged", "kept"]

_LECTURERS_PAGES = ("syllabus.md", "projects.md")
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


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


def _source_folder() -> Path:
    installed = data_path("course")
    return installed if installed.is_dir() else Path(__file__).parents[2] / "docs" / "course"


def _edition(solutions: bool) -> Iterator[tuple[str, str]]:
    """Each file's name and text. The editions' names differ, so one is not taken for the other."""
    source = _source_folder()
    lessons = sorted(source.glob("[0-9][0-9]_*.py"))
    if not lessons:
        raise InputError(f"{source}: the lessons are missing. Install brexitlab again.")
    for lesson in lessons:
        yield f"{lesson.stem}{'_solutions' * solutions}.ipynb", _notebook(lesson, solutions)
    for page in _LECTURERS_PAGES if solutions else ():
        yield page, (source / page).read_text(encoding="utf-8")


def _notebook(lesson: Path, solutions: bool) -> str:
    written = jupytext.reads(lesson.read_text(encoding="utf-8"), fmt="py:percent").cells
    cells = _with_answers(written) if solutions else _without_answers(written)
    notebook = {
        # Numbered in place of random identifiers, so that every run writes the same bytes.
        "cells": [cell | {"id": f"cell-{number}"} for number, cell in enumerate(cells, 1)],
        "metadata": {"kernelspec": _KERNEL},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False) + "\n"


def _with_answers(cells: list[Cell]) -> Iterator[Cell]:
    for is_answer, run in groupby(cells, _is_answer):
        if is_answer:
            yield _cell("markdown", "**Worked answer**")
        yield from (_cell(cell["cell_type"], cell["source"]) for cell in run)


def _without_answers(cells: list[Cell]) -> Iterator[Cell]:
    for is_answer, run in groupby((c for c in cells if "lecturer" not in _tags(c)), _is_answer):
        if is_answer:
            yield _cell("code", "# Your work")
            yield _cell("markdown", "*Your answer, in words:*")
        else:
            yield from (_cell(cell["cell_type"], cell["source"]) for cell in run)


def _tags(cell: Cell) -> list[str]:
    return list(cell["metadata"].get("tags", ()))


def _is_answer(cell: Cell) -> bool:
    return "solution" in _tags(cell)


def _cell(kind: str, source: str) -> Cell:
    cell: Cell = {"cell_type": kind, "metadata": {}, "source": source.splitlines(keepends=True)}
    return cell | {"execution_count": None, "outputs": []} if kind == "code" else cell
