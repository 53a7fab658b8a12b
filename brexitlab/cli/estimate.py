"""The `estimate` command: from a survey's moments to a scenario file."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from brexitlab.cli.options import Settings, Variant, read_parameters
from brexitlab.cli.output import progress
from brexitlab.errors import InputError

if TYPE_CHECKING:
    from brexitlab.firms import Estimate
    from brexitlab.firms.survey.simulation import Reading
    from brexitlab.present.sheet import Sheet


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
    variant: Variant = None,
    settings: Settings = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help="The file's decimal mark, if it is unclear.")
    ] = None,
    template: Annotated[
        bool, typer.Option("--template", help="Only print the default moments file, to edit.")
    ] = False,
) -> None:
    """Fit firms' sales wedges to a survey of what they expect."""
    from brexitlab import firms
    from brexitlab._files import data_path, whole_file
    from brexitlab.firms.survey.moments import PUBLISHED_FILE
    from brexitlab.present.terminal import print_sheets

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
            firms.Firms(**read_parameters(variant, settings)),
            reading=cast("Reading", reading.lower().replace("-", "_")),
            starts=starts,
            within=within,
            consistent_hazards=consistent_hazards,
            seed=seed,
        )
    if out is not None:
        scenario = found.scenario.replace(name=out.stem)
        with whole_file(out) as scratch:
            scratch.write_text(scenario.to_toml(), encoding="utf-8")
    print_sheets([_fit_sheet(found), _parameter_sheet(found), _identification_sheet(found)])


def _check_destination(out: Path, moments: Path | None) -> None:
    from brexitlab._files import require_writable

    if out.suffix.lower() != ".toml":
        raise InputError(f"{out}: a scenario is a TOML file. Give --out a name that ends in .toml.")
    require_writable(out)
    if moments is not None and out.exists() and moments.exists() and out.samefile(moments):
        raise InputError(f"{out}: is the moments file, which would be lost. Give another name.")


def _fit_sheet(found: Estimate) -> Sheet:
    from brexitlab.present.sheet import Sheet, figure

    rows = [
        (f"{name}{'' if row['targeted'] else ' *'}", figure(row["data"], 2), figure(row["fit"], 2))
        for name, row in found.moments.iterrows()
    ]
    return Sheet(
        f"The survey beside the model's best fit: loss {found.loss:.4f}",
        ("moment", "data", "fit"),
        rows,
        units="In percent. The loss sums the squared relative errors, except those marked *.",
    )


def _parameter_sheet(found: Estimate) -> Sheet:
    from brexitlab.firms.survey.wedges import SYMBOLS
    from brexitlab.present.sheet import Heading, Sheet, figure

    wedges = [(name, symbol, figure(found.parameters[name], 6)) for name, symbol in SYMBOLS.items()]
    hazards = [
        (name, symbol, figure(value, 6))
        for (name, value), symbol in zip(
            found.hazards._asdict().items(), ("theta", "gamma^R", "gamma^H"), strict=True
        )
    ]
    rows = [Heading("Sales wedges"), *wedges, Heading("Quarterly hazards"), *hazards]
    return Sheet(
        "Parameters", ("parameter", "symbol", "value"), rows, units="As fractions.", text=(0, 1)
    )


def _identification_sheet(found: Estimate) -> Sheet:
    from brexitlab.present.sheet import Sheet, figure, significant

    good = int((found.fits["loss"] <= found.ceiling).sum())
    count = len(found.parameters)
    largest, smallest = (significant(value, 2) for value in found.singular_values[[0, -1]])
    notes = [
        f"{good} of {len(found.fits)} starts ended at a loss of {found.ceiling:.4f} or less. The "
        "range is what a search from them found within that loss; the true one can only be wider.",
        f"The Jacobian has rank {found.rank} of {count} (singular values "
        f"{largest} to {smallest} per point), and rank "
        f"{found.rank_on_grid} if firms are binned by points of the grid, as in the papers.",
        *found.notes,
    ]
    return Sheet(
        "Long-run GDP among fits that are about equally good",
        ("outcome", "best fit", "lowest", "highest"),
        [
            (str(outcome), *(figure(value, 2) for value in row))
            for outcome, row in found.gdp_long_run.iterrows()
        ],
        units="Percent change, from scaling the steady state. `brexitlab run` solves it in full.",
        notes=notes,
    )
