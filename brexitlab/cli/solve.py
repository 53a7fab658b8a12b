"""The commands that answer a scenario: `compare`, `run` and `scenarios`."""

from pathlib import Path
from typing import Annotated

import typer

import brexitlab as bl
from brexitlab.cli import options
from brexitlab.cli.output import deliver, prepare, progress

DEFAULT = "steinberg2017"
_QUESTIONS = ("what_happened", "what_next", "tca")


def compare(
    scenario: options.ScenarioName = DEFAULT,
    table: options.TableFile = None,
    regions: Annotated[
        list[str] | None,
        typer.Option(metavar="IRL,DEU", help="Also solve and report these countries of the table."),
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="[MODEL.]KEY=VALUE",
            help="Change a parameter in one model, or in all that have it. May be repeated.",
        ),
    ] = None,
    out: options.OutFile = None,
    report: Annotated[
        Path | None, typer.Option(metavar="FILE.html", help="Also write a self-contained page.")
    ] = None,
    style: options.Format = "text",
    everything: options.Everything = False,
) -> None:
    """Put one question to all three models, side by side."""
    from brexitlab.studies.catalogue import models_with
    from brexitlab.studies.published_estimates import comparable
    from brexitlab.studies.solving import remembering

    prepare(out, style)
    if report is not None:
        from brexitlab.present.report import check_report_destination, write_report

        check_report_destination(report)
    models = models_with(options.read_parameters(None, settings))
    apart = options.read_names(regions, "--regions")
    with progress(), remembering():
        question = bl.load_scenario(scenario)
        data = None if table is None else bl.read_table(table)
        comparison = bl.compare(question, models, table=data, regions=apart)
        if report is not None:
            write_report(comparison, report, data, own_process=True)
    deliver(comparison, out, style, everything)
    if comparable(comparison):
        print()
        deliver(bl.beside_published(comparison), None, style, everything)


def run(
    model: options.ModelName,
    scenario: options.ScenarioName = DEFAULT,
    table: options.TableFile = None,
    variant: options.Variant = None,
    settings: options.Settings = None,
    out: options.OutFile = None,
    style: options.Format = "text",
    everything: options.Everything = False,
) -> None:
    """Solve one model, and report what it finds."""
    prepare(out, style)
    with progress():
        chosen = options.read_model(model, variant, settings)
        result = bl.run(chosen, bl.load_scenario(scenario), table=table)
    deliver(result, out, style, everything)


def scenarios(
    name: Annotated[
        str | None, typer.Argument(help="Print this scenario's file, to start your own from.")
    ] = None,
) -> None:
    """List the built-in scenarios, or print one."""
    from brexitlab._files import data_path
    from brexitlab.present.sheet import Heading, Row, Sheet
    from brexitlab.present.terminal import print_sheets
    from brexitlab.scenario import built_in_scenarios, load_scenario

    if name is None:
        known = built_in_scenarios()
        variations = [n for n in known if any(n.startswith(f"{paper}_") for paper in known)]
        papers = [n for n in known if n not in (DEFAULT, *_QUESTIONS, *variations)]
        rows: list[Row] = []
        for heading, some in [
            ("The papers' own", [DEFAULT, *papers]),
            ("Since the vote", _QUESTIONS),
            ("Variations on the papers", variations),
        ]:
            rows.append(Heading(heading))
            rows += [
                (n + " (default)" * (n == DEFAULT), load_scenario(n).description) for n in some
            ]
        note = (
            "Print one with `brexitlab scenarios NAME`, and run it with `brexitlab compare NAME`."
        )
        sheet = Sheet("Built-in scenarios", ("name", "question"), rows, notes=[note], text=(0, 1))
        print_sheets([sheet])
    elif name in built_in_scenarios():
        print(data_path(f"scenarios/{name}.toml").read_text(encoding="utf-8"), end="")
    else:
        print(load_scenario(name).to_toml(), end="")
