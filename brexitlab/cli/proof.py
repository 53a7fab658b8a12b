"""The commands that prove results: `check` and `replicate`. Both exit with 1 on a failure."""

from pathlib import Path
from typing import Annotated

import typer

import brexitlab as bl
from brexitlab.cli import options
from brexitlab.cli.output import deliver, prepare, progress


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE.nc", help="A saved result or comparison.")],
    table: Annotated[
        Path | None, typer.Option(help="The table behind a comparison, if it has moved.")
    ] = None,
    out: options.OutFile = None,
    style: options.Format = "text",
    everything: options.Everything = False,
) -> None:
    """Recompute every equilibrium condition from a saved result.

    What cannot be checked has not passed.
    """
    prepare(out, style)
    result = bl.load(file)
    with progress():
        try:
            verdict = bl.check(result, table=table)
        except bl.InputError as error:
            raise bl.InputError(f"{file}: {error}") from None
    deliver(verdict, out, style, everything)
    if not verdict["passed"].all():
        raise typer.Exit(1)


def replicate(
    paper: Annotated[
        str | None,
        typer.Argument(help="steinberg2017, faccini2019, faccini2020 or siameh2022. Default: all."),
    ] = None,
    table: Annotated[
        Path | None, typer.Option(help="An Eora26 table, for the figures that need it.")
    ] = None,
    out: options.OutFile = None,
    style: options.Format = "text",
    everything: options.Everything = False,
) -> None:
    """Recompute the papers' published figures, and set ours beside them."""
    prepare(out, style)
    with progress(each_solve=False):
        scorecard = bl.replicate(paper, table=table)
    deliver(scorecard, out, style, everything)
    if (scorecard["status"] == "failed").any():
        raise typer.Exit(1)
