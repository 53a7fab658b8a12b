"""The `table` command: describe, aggregate, balance and convert an input-output table."""

from pathlib import Path
from typing import Annotated

import typer

import brexitlab as bl
from brexitlab.cli import options
from brexitlab.cli.output import prepare, print_as, progress
from brexitlab.errors import InputError


def table(
    file: options.TableArgument = None,
    regions: Annotated[
        str | None,
        typer.Option(metavar="A,B,...", help="Regions or groups to keep; the others become ROW."),
    ] = None,
    sectors: Annotated[
        str | None,
        typer.Option(metavar="SCHEME", help="goods_services, siameh, all, or sectors to keep."),
    ] = None,
    balance: Annotated[
        bool, typer.Option("--balance", help="Repair the table and balance trade by RAS.")
    ] = False,
    repair: Annotated[
        bool, typer.Option("--repair", help="Repair the table and keep its trade imbalances.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(help="Write the table, as .npz (quick to load), .csv or .xlsx.")
    ] = None,
    year: Annotated[
        int | None,
        typer.Option(help="The year to take from an archive, or of a table that has none."),
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet to take from a workbook.")] = None,
    decimal: options.DecimalMark = None,
    unit: Annotated[
        str | None, typer.Option(help="Such as million, if the file is silent.")
    ] = None,
    currency: Annotated[str | None, typer.Option(help="Such as USD, likewise.")] = None,
    sector_map: Annotated[
        Path | None,
        typer.Option(help="A file with the columns sector and kind (goods, services, AG, ...)."),
    ] = None,
    style: options.Format = "text",
) -> None:
    """Describe an input-output table; aggregate, balance or convert it."""
    from brexitlab.present.description_tables import description
    from brexitlab.tables.writing import writer_for

    prepare(None, style)
    if out is not None:
        writer_for(out)
        if file is not None and file.exists() and out.exists() and out.samefile(file):
            raise InputError(f"{out}: is the table being read. Write to another file.")
    with progress():
        data = bl.read_table(
            file,
            year=year,
            sheet=sheet,
            decimal=decimal,
            unit=unit,
            currency=currency,
            sector_map=sector_map,
        ).aggregate(regions=_names(regions), sectors=_names(sectors))
        if balance or repair:
            data = data.balance() if balance else data.repair()
        if out is not None:
            data.save(out)
        sheets = description(data, balanced=balance)
    print_as(sheets, style)


def _names(text: str | None) -> str | list[str] | None:
    if text is None or "," not in text:
        return text
    return [name.strip() for name in text.split(",") if name.strip()]
