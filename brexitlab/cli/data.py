"""The `data` command: list, fetch, adopt and remove the tables that have a name."""

from pathlib import Path
from typing import Annotated

import typer

from brexitlab.cli import options
from brexitlab.cli.output import prepare, print_as, progress
from brexitlab.errors import InputError


def data(
    name: Annotated[
        str | None,
        typer.Argument(metavar="[NAME:YEAR]", help="The table to get, such as figaro:2023."),
    ] = None,
    file: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="Take it from a file that you downloaded."),
    ] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Delete the copy kept here.")] = False,
    style: options.Format = "text",
) -> None:
    """List the real tables that can be named; download, adopt or remove one."""
    from brexitlab.present import catalogue_tables
    from brexitlab.tables import named
    from brexitlab.tables.named.catalogue import megabytes

    prepare(None, style)
    if remove and file is not None:
        raise InputError("--from adds a table and --remove deletes one. Give one of the two.")
    if name is None:
        if remove or file is not None:
            flag = "--remove" if remove else f"--from {file}"
            raise InputError(f"say which table, as in: brexitlab data figaro:2023 {flag}")
        print_as([catalogue_tables.listing()], style)
    elif remove:
        freed = named.remove(name)
        print(
            f"Removed {name}, which frees {megabytes(freed)}." if freed else f"{name} is not here."
        )
    else:
        with progress():
            table = named.named_table(name) if file is None else named.adopt(name, file)
        print_as([catalogue_tables.arrival(table)], style)
