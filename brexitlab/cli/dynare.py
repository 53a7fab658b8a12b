"""The command that hands a `trade_dsge` run to Dynare."""

from pathlib import Path
from typing import Annotated

import typer

import brexitlab as bl
from brexitlab.cli import options
from brexitlab.cli.output import progress


def dynare(
    scenario: options.ScenarioName = "steinberg2017",
    outcome: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The outcome that is foreseen, if there are several."),
    ] = None,
    table: options.TableFile = None,
    variant: options.Variant = None,
    settings: options.Settings = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.mod", help="Write the file instead of printing it.")
    ] = None,
) -> None:
    """Export one history of trade_dsge as a Dynare .mod file."""
    with progress():
        question = bl.load_scenario(scenario)
        model = options.read_model("trade_dsge", variant, settings)
        model = model if table is None else model.replace(table=table)
        text = model.to_dynare(question if outcome is None else question.foreseen(outcome), out)
    if out is None:
        print(text, end="")
