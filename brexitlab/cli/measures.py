"""The `measures` command."""

from typing import Annotated

import typer

from brexitlab.cli import options
from brexitlab.cli.output import deliver, prepare, progress
from brexitlab.errors import InputError


def measures(
    table: options.TableArgument = None,
    scenario: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Also measure after each state of this scenario or file."
        ),
    ] = None,
    settings: options.Settings = None,
    inventory_correction: Annotated[
        bool,
        typer.Option("--inventory-correction", help="Count stages as Antras and Chor (2018) do."),
    ] = False,
    by_importer: Annotated[
        bool,
        typer.Option("--by-importer", help="Divide each flow of exports as Borin and Mancini do."),
    ] = False,
    out: options.OutFile = None,
    style: options.Format = "text",
) -> None:
    """Value-chain measures of a table as it stands, or before and after a shock."""
    from brexitlab import gvc

    prepare(out, style)
    if settings and scenario is None:
        raise InputError("--set changes the model that solves a --scenario. Give one, or no --set.")
    with progress():
        model = gvc.GVC(table, **options.read_parameters(None, settings))
        result = gvc.measures(
            model, scenario, inventory_correction=inventory_correction, by_importer=by_importer
        )
    deliver(result, out, style)
