"""The `estimate` command: from a survey's moments to a scenario file."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer

from brexitlab.cli import options
from brexitlab.cli.output import prepare, print_as, progress
from brexitlab.errors import InputError


def estimate(
    moments: Annotated[
        Path | None,
        typer.Argument(
            metavar="MOMENTS-FILE",
            help="A survey's moments: CSV or workbook. Default: the Decision Maker Panel's.",
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="SCENARIO.toml", help="Write the best fit for `run`.")
    ] = None,
    reading: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="capital_fixed: firms report sales at today's capital. long_run: once it adjusts.",
        ),
    ] = "capital_fixed",
    starts: Annotated[int, typer.Option(help="How many local searches to run.")] = 50,
    within: Annotated[
        float, typer.Option(help="How far above the best loss a fit is still about as good.")
    ] = 0.02,
    consistent_hazards: Annotated[
        bool,
        typer.Option("--consistent-hazards", help="Correct the papers' formula for the hazards."),
    ] = False,
    seed: Annotated[int, typer.Option(help="Of the random starts.")] = 0,
    variant: options.Variant = None,
    settings: options.Settings = None,
    decimal: options.DecimalMark = None,
    template: Annotated[
        bool, typer.Option("--template", help="Only print the default moments file, to edit.")
    ] = False,
    style: options.Format = "text",
) -> None:
    """Fit firms' sales wedges to a survey of what they expect."""
    from brexitlab import firms
    from brexitlab._files import data_path, whole_file
    from brexitlab.firms.survey.moments import PUBLISHED_FILE
    from brexitlab.present import estimate_tables

    prepare(None, style)
    if template:
        if moments or out:
            raise InputError("--template takes no files. Save what it prints with > moments.csv.")
        print(data_path(PUBLISHED_FILE).read_text(encoding="utf-8"), end="")
        return
    if out is not None:
        _check_destination(out, moments)
    with progress():
        found = firms.estimate(
            firms.read_moments(moments, decimal=decimal),
            firms.Firms(**options.read_parameters(variant, settings)),
            reading=cast(Any, reading.lower().replace("-", "_")),
            starts=starts,
            within=within,
            consistent_hazards=consistent_hazards,
            seed=seed,
        )
    if out is not None:
        scenario = found.scenario.replace(name=out.stem)
        with whole_file(out) as scratch:
            scratch.write_text(scenario.to_toml(), encoding="utf-8")
    print_as(estimate_tables.estimate(found), style)


def _check_destination(out: Path, moments: Path | None) -> None:
    from brexitlab._files import require_writable

    if out.suffix.lower() != ".toml":
        raise InputError(f"{out}: a scenario is a TOML file. Give --out a name that ends in .toml.")
    require_writable(out)
    if moments is not None and out.exists() and moments.exists() and out.samefile(moments):
        raise InputError(f"{out}: is the moments file, which would be lost. Give another name.")
