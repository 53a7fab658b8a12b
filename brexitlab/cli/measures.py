"""The `measures` command."""

from pathlib import Path
from typing import Annotated

import typer

from brexitlab.cli.options import Format, OutFile, Settings, read_parameters
from brexitlab.cli.output import deliver, prepare, progress
from brexitlab.errors import InputError


def measures(
    table: Annotated[
        Path | None,
        typer.Argument(
            metavar="[TABLE]", help="An input-output table. By default the built-in one."
        ),
    ] = None,
    scenario: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Also measure after each state of this scenario or file."
        ),
    ] = None,
    settings: Settings = None,
    inventory_correction: Annotated[
        bool,
        typer.Option("--inventory-correction", help="Count stages as Antras and Chor (2018) do."),
    ] = False,
    out: OutFile = None,
    style: Format = "text",
) -> None:
    """Value-chain measures of a table as it stands, or before and after a shock."""
    from brexitlab import gvc
    from brexitlab.tables import read_table

    prepare(out, style)
    if settings and scenario is None:
        raise InputError("--set changes the model that solves a --scenario. Give one, or no --set.")
    with progress():
        model = gvc.GVC(read_table(table), **read_parameters(None, settings))
        result = gvc.measures(model, scenario, inventory_correction=inventory_correction)
    deliver(result, out, style)
