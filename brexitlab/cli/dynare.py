"""The command that hands a `trade_dsge` run to Dynare."""

from pathlib import Path
from typing import Annotated

import typer

from brexitlab.cli.options import ScenarioName, Settings, TableFile, Variant, read_parameters
from brexitlab.cli.output import progress


def dynare(
    scenario: ScenarioName = "steinberg2017",
    outcome: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The outcome that is foreseen, if there are several."),
    ] = None,
    table: TableFile = None,
    variant: Variant = None,
    settings: Settings = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.mod", help="Write the file instead of printing it.")
    ] = None,
) -> None:
    """Export one history of trade_dsge as a Dynare .mod file."""
    from brexitlab.scenario import load_scenario
    from brexitlab.studies.catalogue import model_class
    from brexitlab.tables import read_table

    with progress():
        question = load_scenario(scenario)
        data = None if table is None else read_table(table)
        model = model_class("trade_dsge")(**{"table": data, **read_parameters(variant, settings)})
        text = model.to_dynare(question if outcome is None else question.foreseen(outcome), out)
    if out is None:
        print(text, end="")
