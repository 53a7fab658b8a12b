"""The commands that answer a scenario: `compare`, `run` and `scenarios`."""

from pathlib import Path
from typing import Annotated

import typer

import brexitlab as bl
from brexitlab.cli import options
from brexitlab.cli.output import deliver, prepare, progress


def compare(
    scenario: options.ScenarioName = "steinberg2017",
    table: options.TableFile = None,
    out: options.OutFile = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Also write a self-contained page.")
    ] = None,
    style: options.Format = "text",
) -> None:
    """Put one question to all three models, side by side."""
    prepare(out, style)
    if report is not None:
        from brexitlab.present.report import check_report_destination

        check_report_destination(report)
    with progress():
        question = bl.load_scenario(scenario)
        data = None if table is None else bl.read_table(table)
        comparison = bl.compare(question, table=data)
        if report is not None:
            bl.report(comparison, report, table=data)
    deliver(comparison, out, style)
    if scenario == "tca":
        print()
        deliver(bl.beside_published(comparison), style=style)


def run(
    model: options.ModelName,
    scenario: options.ScenarioName = "steinberg2017",
    table: options.TableFile = None,
    variant: options.Variant = None,
    settings: options.Settings = None,
    out: options.OutFile = None,
    style: options.Format = "text",
) -> None:
    """Solve one model, and report all that it knows."""
    prepare(out, style)
    with progress():
        chosen = options.read_model(model, variant, settings)
        result = bl.run(chosen, bl.load_scenario(scenario), table=table)
    deliver(result, out, style)


def scenarios(
    name: Annotated[
        str | None, typer.Argument(help="Print this scenario's file, to start your own from.")
    ] = None,
) -> None:
    """List the built-in scenarios, or print one."""
    from brexitlab._files import data_path
    from brexitlab.present.sheet import Sheet
    from brexitlab.present.terminal import print_sheets
    from brexitlab.scenario import built_in_scenarios, load_scenario

    if name is None:
        rows = [(known, load_scenario(known).description) for known in built_in_scenarios()]
        note = (
            "Print one with `brexitlab scenarios NAME`, and run it with `brexitlab compare NAME`."
        )
        sheet = Sheet("Built-in scenarios", ("name", "question"), rows, notes=[note], text=(0, 1))
        print_sheets([sheet])
    elif name in built_in_scenarios():
        print(data_path(f"scenarios/{name}.toml").read_text(encoding="utf-8"), end="")
    else:
        print(load_scenario(name).to_toml(), end="")
