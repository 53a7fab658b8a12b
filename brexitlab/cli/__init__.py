"""The `brexitlab` command.

Exit status: 0 done, 1 a check or replication failed, 2 bad input or no room, 3 no equilibrium
found, 4 a sweep lost a worker, 5 a fault in brexitlab, and 128 plus its number after a signal.
Commands import the library inside their bodies, so that `--help` answers at once.
"""

import gc
import os
import sys
import traceback
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, NoReturn, cast

import typer

from brexitlab._version import __version__
from brexitlab.cli import (
    causes,
    course,
    data,
    dynare,
    estimate,
    measures,
    proof,
    solve,
    sweep,
    table,
)
from brexitlab.cli.process import guard_streams, print_in_utf8, stop_tidily_on_signals
from brexitlab.errors import ConvergenceError, InputError, WorkerLostError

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


# With these arguments a command prints a file, to be kept, and not a table to be read.
_PRINTS_A_FILE = {"scenarios": "name", "estimate": "template"}


def _with_exit_status(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def guarded(**arguments: Any) -> None:
        if arguments.get(_PRINTS_A_FILE.get(command.__name__, "")):
            print_in_utf8()
        try:
            command(**arguments)
        except InputError as error:
            _fail(2, f"Error: {error}")
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            _fail(2, f"Error: {place}{error.strerror or error}.")
        except MemoryError:
            _fail(2, "Error: there is not enough memory for this. Try a smaller table or sweep.")
        except ConvergenceError as error:
            _fail(3, f"No equilibrium found: {error}")
        except WorkerLostError as error:
            _fail(4, f"Stopped: {error}")

    return guarded


def _fail(status: int, sentence: str) -> NoReturn:
    print(sentence, file=sys.stderr)
    raise typer.Exit(status) from None


_COMMANDS: list[Callable[..., None]] = [
    solve.compare,
    solve.run,
    solve.scenarios,
    causes.explain,
    causes.implied,
    sweep.sweep,
    proof.check,
    proof.replicate,
    data.data,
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
    guard_streams()
    stop_tidily_on_signals()
    # Imports make many long-lived objects and little garbage, so the collector would only delay.
    gc.set_threshold(100_000, 50, 100)
    # Arrow, which pandas may use for labels, would reserve 1 GB of what `ulimit -v` allows.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    # xarray imports dask wherever it is installed, which is slow. Only a sweep has a use for it.
    if "sweep" not in sys.argv:
        sys.modules.setdefault("dask", cast(Any, None))
    try:
        app(prog_name="brexitlab")
    except Exception:
        traceback.print_exc()
        sys.exit(5)  # Python's own status, 1, would say that a check had failed
    finally:
        gc.freeze()
        print(end="", flush=True)
