"""The `table` command: describe, aggregate, balance and convert an input-output table."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from brexitlab.cli.output import progress
from brexitlab.errors import BrexitlabError, InputError

if TYPE_CHECKING:
    from brexitlab.present.sheet import Sheet
    from brexitlab.tables import Table
    from brexitlab.tables.description import Description


def table(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]", help="A file, zip or folder. By default the built-in table."
        ),
    ] = None,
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
    year: Annotated[int | None, typer.Option(help="The year to take from an archive.")] = None,
    sheet: Annotated[str | None, typer.Option(help="The sheet to take from a workbook.")] = None,
    decimal: Annotated[
        str | None,
        typer.Option(metavar="MARK", help="The decimal mark, if the file leaves it open."),
    ] = None,
    unit: Annotated[
        str | None, typer.Option(help="Such as million, if the file is silent.")
    ] = None,
    currency: Annotated[str | None, typer.Option(help="Such as USD, likewise.")] = None,
    sector_map: Annotated[
        Path | None,
        typer.Option(help="A file with the columns sector and kind (goods, services, AG, ...)."),
    ] = None,
) -> None:
    """Describe an input-output table; aggregate, balance or convert it."""
    from brexitlab.present.terminal import print_sheets
    from brexitlab.tables import read_table
    from brexitlab.tables.description import describe
    from brexitlab.tables.writing import writer_for

    if out is not None:
        writer_for(out)
        if file is not None and file.exists() and out.exists() and out.samefile(file):
            raise InputError(f"{out}: is the table being read. Write to another file.")
    with progress():
        data = read_table(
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
        facts = describe(data)
        pending = [] if balance else _pending_repairs(data)
    print_sheets([_summary(data, facts), _accounts(data, facts, pending)])


def _names(text: str | None) -> str | list[str] | None:
    if text is None or "," not in text:
        return text
    return [name.strip() for name in text.split(",") if name.strip()]


def _pending_repairs(data: Table) -> list[str]:
    """What a model will do to the table, if it uses all this detail."""
    try:
        return [f"With --balance: {note}" for note in data.balance().notes[len(data.notes) :]]
    except BrexitlabError as error:
        return [f"It cannot be balanced as it is: {error}"]


def _count(names: Sequence[str]) -> str:
    from brexitlab.tables._common import listed

    return f"{len(names):,}: {listed(names, most=6)}" if names else "none"


def _summary(data: Table, facts: Description) -> Sheet:
    from brexitlab.present.sheet import Sheet

    kinds = data.sector_kinds
    placed = "goods and services" if "goods" in kinds else "goods and services, and Siameh's twelve"
    world = abs(facts.output.sum()) or 1.0
    rows = [
        ("regions", _count(data.regions)),
        ("sectors", _count(data.sectors)),
        ("final uses", _count(data.categories)),
        (
            "size",
            f"{len(data.labels):,} rows by {len(data.labels) + data.final.shape[1]:,} columns",
        ),
        ("unit", f"{data.unit} {data.currency}".strip() or "not stated"),
        ("sectors map to", "nothing known; see --sector-map" if None in kinds else placed),
        ("imbalance", f"sales miss output by {facts.imbalance / world:.4%} of world output"),
        ("empty sectors", _count(facts.empty)),
        (
            "negative cells",
            f"{facts.negative_intermediate:,} intermediate, {facts.negative_final:,} final",
        ),
        ("negative value added", _count(facts.loss_making)),
    ]
    return Sheet(data.name, ("checksum", data.checksum), rows, notes=data.notes, text=(0, 1))


def _accounts(data: Table, facts: Description, notes: Sequence[str]) -> Sheet:
    from brexitlab.present.sheet import MISSING, Sheet, figure

    largest = abs(facts.output).max()
    decimals = 0 if largest >= 1e5 else 2 if largest >= 10 else 5
    accounts = zip(facts.output, facts.value_added, facts.exports, facts.imports, strict=True)
    rows = [
        (
            region,
            *(figure(amount, decimals) for amount in (output, income, exports, imports)),
            figure(100 * (exports - imports) / income, 2) if income > 0 else MISSING,
        )
        for region, (output, income, exports, imports) in zip(data.regions, accounts, strict=True)
    ]
    header = ("region", "output", "value added", "exports", "imports", "trade balance")
    units = "In the table's unit; the trade balance in percent of value added."
    return Sheet("Regions", header, rows, units=units, notes=notes)
