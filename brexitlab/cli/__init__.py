"""The `brexitlab` command.

Exit status: 0 done, 1 a check or replication failed, 2 bad input, 3 no equilibrium found.
Commands import the library inside their bodies, so that `--help` answers at once.
"""

import io
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

import typer

from brexitlab._version import __version__
from brexitlab.cli import causes, course, dynare, estimate, measures, proof, solve, sweep, table
from brexitlab.errors import ConvergenceError, InputError

__all__ = ["app", "main"]

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"brexitlab {__version__}")
        raise typer.Exit


@app.callback()
def _brexitlab(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """One Brexit question, three published models, and why their answers differ."""


def _with_exit_status(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def guarded(**arguments: Any) -> None:
        try:
            command(**arguments)
        except InputError as error:
            print(f"Error: {error}", file=sys.stderr)
            raise typer.Exit(2) from None
        except ConvergenceError as error:
            print(f"No equilibrium found: {error}", file=sys.stderr)
            raise typer.Exit(3) from None

    return guarded


_COMMANDS: list[Callable[..., None]] = [
    solve.compare,
    solve.run,
    solve.scenarios,
    causes.explain,
    causes.implied,
    sweep.sweep,
    proof.check,
    proof.replicate,
    table.table,
    measures.measures,
    estimate.estimate,
    dynare.dynare,
    course.course,
]
for _command in _COMMANDS:
    # Given in full, the summary is wrapped in the list of commands instead of being cut short.
    _summary = str(_command.__doc__).partition("\n")[0]
    app.command(short_help=_summary)(_with_exit_status(_command))


def main() -> None:
    """The entry point."""
    # A name that the terminal's encoding lacks should not cost the user the result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    app(prog_name="brexitlab")
