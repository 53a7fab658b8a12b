"""From a lesson's source to the notebook that a student, a lecturer or the manual's reader gets."""

import ast
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, Literal

import nbformat

from brexitlab.present.course.lessons import Cell, cells_in

Edition = Literal["students", "lecturer", "manual"]
Json = dict[str, Any]

_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
_LEFT_OUT = {
    "students": {"lecturer", "slips"},
    "lecturer": {"slips"},
    "manual": {"lecturer", "slips", "solution", "check", "checker"},
}
_FOLD_OUTS = {"hint": "Hint", "reveal": "Once you have run the cell above, open this"}
_TO_RUN = (
    '*To run this notebook, install brexitlab from a clone with* `pip install ".[course]"`. '
    "*Then* `brexitlab course lessons` *writes the course, and* `jupyter lab lessons` *opens it.*"
)
_IS_INSTALLED = """\
# Run this cell first. If anything is not installed, it says what to do.
import sys

try:
    import ipywidgets

    import brexitlab.present.course.classroom
except ImportError as error:
    raise ImportError(
        f"{error}. Go to an up-to-date clone of brexitlab, and run: "
        f'"{sys.executable}" -m pip install ".[course]". Then restart this kernel.'
    ) from None"""
_IN_WORDS = "# Run this cell for the result in words. Its code is folded away.\n"


def notebook(text: str, edition: Edition) -> Json:
    """One edition of the lesson whose source is `text`."""
    first, *rest = (cell for cell in cells_in(text) if cell.role not in _LEFT_OUT[edition])
    opening = [first._replace(source=f"{first.source}\n\n{_TO_RUN}")]
    if edition != "manual":
        opening.append(Cell("code", _IS_INSTALLED, "folded"))
    body = _without_answers(rest) if edition == "students" else _with_answers(rest)
    cells = (part for cell in (*opening, *body) for part in _prose_apart(cell))
    return {
        # Numbered in place of random identifiers, so that every run writes the same bytes.
        "cells": [_json(cell, edition) | {"id": f"cell-{n}"} for n, cell in enumerate(cells, 1)],
        "metadata": {"kernelspec": _KERNEL},
        "nbformat": 4,
        "nbformat_minor": 5,
    }


def for_manual(text: str) -> nbformat.NotebookNode:
    """What Sphinx runs and shows of a lesson, or of a researchers' notebook."""
    page = notebook(text, "manual")
    if not text.startswith("# %% [markdown]\n# # Lesson"):
        page["cells"][0]["source"] = cells_in(text)[0].source
    for cell in page["cells"]:
        cell["source"] = "".join(cell["source"])
    return nbformat.from_dict(page)  # type: ignore[no-untyped-call,no-any-return]


def _with_answers(cells: Iterable[Cell]) -> Iterator[Cell]:
    for role, run in groupby(cells, lambda cell: cell.role):
        if role == "solution":
            yield Cell("markdown", "**Worked answer**")
        yield from run


def _without_answers(cells: Iterable[Cell]) -> Iterator[Cell]:
    for is_answer, run in groupby(cells, lambda cell: cell.role in ("solution", "check")):
        if is_answer:
            yield Cell("code", "# Your work")
            yield from (Cell("code", _blank(cell.source)) for cell in run if cell.role == "check")
            yield Cell("markdown", "*Your answer, in words:*")
        else:
            yield from run


def _blank(check: str) -> str:
    """A call of `check` with dots in place of its answers. The comments, which give units, stay."""
    call = next(node for node in ast.walk(ast.parse(check)) if isinstance(node, ast.Call))
    for answer in call.keywords:
        worked = ast.get_source_segment(check, answer)
        check = check.replace(str(worked), f"{answer.arg}=...", 1)
    return check


def _prose_apart(cell: Cell) -> Iterator[Cell]:
    """A closing `Markdown(...)` goes into a folded cell, to be read once, and only when run."""
    code, found, prose = f"\n{cell.source}".rpartition("\nMarkdown(")
    if cell.kind != "code" or not found:
        yield cell
        return
    if code.strip():
        yield cell._replace(source=code.strip())
    yield Cell("code", f"{_IN_WORDS}Markdown({prose}", "folded")


def _json(cell: Cell, edition: Edition) -> Json:
    source = cell.source
    metadata: Json = {}
    # The manual's reader cannot run a cell, and has its output already.
    if cell.role in _FOLD_OUTS and (edition, cell.role) != ("manual", "reveal"):
        source = f"<details>\n<summary>{_FOLD_OUTS[cell.role]}</summary>\n\n{source}\n\n</details>"
    if cell.role == "folded":
        # The first is JupyterLab's word for it, and the second Colab's.
        folded: Json = {"jupyter": {"source_hidden": True}, "cellView": "form"}
        metadata = {"tags": ["remove-input"]} if edition == "manual" else folded
    made = {"cell_type": cell.kind, "metadata": metadata, "source": source.splitlines(True)}
    return made | {"execution_count": None, "outputs": []} if cell.kind == "code" else made
