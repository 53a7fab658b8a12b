"""The lessons' sources: jupytext files, in which a tag says what a cell is for."""

from pathlib import Path
from typing import NamedTuple

import jupytext

from brexitlab._files import data_path
from brexitlab.errors import InputError

EXERCISE = "### Exercise "


class Cell(NamedTuple):
    """A cell as written. Its `role` is its tag: see "Changing a lesson" in the manual."""

    kind: str
    source: str
    role: str = ""


def source_folder() -> Path:
    installed = data_path("course")
    return installed if installed.is_dir() else Path(__file__).parents[3] / "docs" / "course"


def lesson_files() -> dict[int, Path]:
    """Each lesson's source, by its number."""
    folder = source_folder()
    files = {int(path.name[:2]): path for path in sorted(folder.glob("[0-9][0-9]_*.py"))}
    if not files:
        raise InputError(f"{folder}: the lessons are missing. Install brexitlab again.")
    return files


def cells_in(text: str) -> list[Cell]:
    cells = jupytext.reads(text, fmt="py:percent").cells
    return [Cell(cell.cell_type, cell.source, *cell.metadata.get("tags", ())[:1]) for cell in cells]


def workings(cells: list[Cell]) -> dict[int, list[Cell]]:
    """By exercise, the code that works it out, checks it, and makes its usual slips."""
    found: dict[int, list[Cell]] = {}
    for cell in cells:
        if cell.kind == "markdown" and EXERCISE in cell.source:
            found[len(found) + 1] = []
        elif cell.kind == "code" and cell.role and found:
            found[len(found)].append(cell)
    return found
