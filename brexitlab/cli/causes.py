"""The commands that ask why and how much: `explain` and `implied`."""

from pathlib import Path
from typing import Annotated

import typer

import brexitlab as bl
from brexitlab._notes import Caveat
from brexitlab.cli import options
from brexitlab.cli.output import deliver, prepare, progress
from brexitlab.errors import InputError


def explain(
    start: Annotated[
        str,
        typer.Argument(
            metavar="[QUESTION | START.nc]",
            help="what_happened, papers, trade_models or waiting; or the first of two results.",
        ),
    ] = "papers",
    end: Annotated[Path | None, typer.Argument(metavar="[END.nc]", help="The second.")] = None,
    variable: Annotated[
        str | None, typer.Option(help="What to explain in two results. Default: gdp_long_run.")
    ] = None,
    region: Annotated[str | None, typer.Option(help="Whose. Default: home's.")] = None,
    table: Annotated[
        list[Path] | None,
        typer.Option(help="The table for a question, or one behind a result. May be repeated."),
    ] = None,
    out: options.OutFile = None,
    style: options.Format = "text",
    everything: options.Everything = False,
) -> None:
    """Split the gap between two results into causes that add up to it."""
    prepare(out, style)
    with progress(each_solve=False):
        explained = bl.explain(start, end, variable=variable, region=region, table=table)
    deliver(explained, out, style, everything)


def implied(
    model: options.ModelName = "firms",
    scenario: options.ScenarioName = "steinberg2017",
    target: Annotated[
        list[str] | None,
        typer.Option(
            metavar="OUTCOME=PERCENT",
            help="The change wanted. May be repeated. Default: what firms' survey answers give.",
        ),
    ] = None,
    variable: Annotated[
        str, typer.Option(help="A variable, exports_to_partner or imports_from_partner.")
    ] = "gdp_long_run",
    sector: Annotated[str | None, typer.Option(help="For trade in gvc, such as goods.")] = None,
    table: options.TableFile = None,
    variant: options.Variant = None,
    settings: options.Settings = None,
    out: options.OutFile = None,
    style: options.Format = "text",
    everything: options.Everything = False,
) -> None:
    """Find how large a scenario's barriers must be for a stated loss or fall in trade."""
    prepare(out, style)
    chosen = options.read_model(model, variant, settings)
    pairs = options.read_pairs(target, "--target", "hard=-2.5")
    targets = {
        outcome: options.read_value(text.removesuffix("%")) for outcome, text in pairs.items()
    }
    with progress(each_solve=False):
        targets = targets or _survey_targets(variable)
        found = bl.implied_barriers(chosen, scenario, targets, variable, sector=sector, table=table)
    if not pairs:
        from brexitlab.results.common import note_attributes, notes_of

        source = "No --target was given, so each is the loss that firms' survey answers imply."
        found.attrs |= note_attributes([Caveat(source), *notes_of(found)])
    deliver(found, out, style, everything)


def _survey_targets(variable: str) -> dict[str, float]:
    survey = bl.run("firms", "faccini2020").sel(region="GBR")
    if variable not in survey or survey[variable].dims != ("outcome",):
        raise InputError(f"The survey gives no {variable}. Add, for example, --target hard=-2.5.")
    return {outcome: survey[variable].sel(outcome=outcome).item() for outcome in ("soft", "hard")}
