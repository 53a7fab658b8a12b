"""The command that hands out the course."""

import shlex
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from brexitlab.errors import missing_extra

_TO_RUN_NOTEBOOKS = ("jupyterlab", "ipywidgets")


def course(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Where to write. It is made if need be.")
    ],
    solutions: Annotated[
        bool,
        typer.Option(
            "--solutions", help="The lecturer's edition: answers, a syllabus and project ideas."
        ),
    ] = False,
) -> None:
    """Write the course's nine notebooks. A file that has been changed is never overwritten."""
    from brexitlab.present.course import write_course

    files = write_course(folder, solutions=solutions)
    for path, status in files.items():
        print(f"{status:<9}  {path}")
    if "kept" in files.values():
        print(
            "\nFiles marked 'kept' differ from the course's and were left as they are. "
            "For a fresh copy, rename yours and run this again.",
            file=sys.stderr,
        )
    if not all(map(find_spec, _TO_RUN_NOTEBOOKS)):
        what = f"Running the notebooks (with {' and '.join(_TO_RUN_NOTEBOOKS)})"
        print(f"\n{missing_extra(what, 'course')}", file=sys.stderr)
    print(f"\nOpen them with: jupyter lab {shlex.quote(str(folder))}", file=sys.stderr)
