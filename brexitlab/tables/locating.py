"""Find the table among the files of a download."""

import re
from collections.abc import Sequence
from itertools import chain, islice
from pathlib import Path

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.tables._common import listed
from brexitlab.tables.cells.files import File, file_at, files_in, is_hidden, unpacking
from brexitlab.tables.dating import published_year, year_in, years_spanned
from brexitlab.tables.layouts.eora import stem_of

_MOST_FILES = 2000
_TABLE_FILE = re.compile(
    r"(?!read ?me|labels_|indices|licen[cs]e)"
    r".*\.(csv|tsv|txt|xls[xbm]?|ods|npz|dta|rda(ta)?|rds|gz|bz2|xz|zip)",
    re.IGNORECASE,
)


def files_at(path: PathLike) -> list[File]:
    """The files in a folder (two levels deep) or in an archive; else the one file."""
    place = Path(path).expanduser()
    with unpacking(str(path)):
        if not place.is_dir():
            return files_in(file_at(path))
        found = sorted(islice(chain(place.glob("*"), place.glob("*/*")), _MOST_FILES))
        return [file_at(file) for file in found if file.is_file() and not is_hidden(file.name)]


def eora_files(path: PathLike, files: Sequence[File], stem: str) -> list[File]:
    """`files`, and after them the parts and labels of an Eora table that lie beside them."""
    place = Path(path).expanduser()
    wanted = re.compile(
        rf"({re.escape(stem)}_(T|FD)|labels_\w+)\.txt|indices.*\.zip", re.IGNORECASE
    )
    folder = place if place.is_dir() else place.parent
    with unpacking(str(path)):
        beside = sorted(chain(folder.glob("*"), folder.glob("indices/*")))
    nearby = [file_at(file) for file in beside if wanted.fullmatch(file.name)]
    return [
        inner
        for file in (*files, *nearby)
        for inner in (files_in(file) if wanted.fullmatch(file.basename) else [file])
    ]


def _could_hold(file: File, year: int) -> bool:
    name = file.basename
    if (published := published_year(name)) is not None:
        return published == year
    return year in years_spanned(name) or str(year) in name


def choose(files: Sequence[File], year: int | None) -> File:
    """The one table among `files`, or the one for `year`. An Eora table counts once."""
    tables = list({stem: file for file in files if (stem := stem_of(file))}.values())
    if not tables:
        named_so = [file for file in files if _TABLE_FILE.fullmatch(file.basename)]
        tables = list(files) if len(files) == 1 else named_so
    if not tables:
        raise InputError("holds no table: no CSV file or workbook, and no Eora file of flows.")
    names = listed([file.basename for file in tables], most=8)
    if year is not None and len(tables) > 1:
        named = [file for file in tables if year_in(file.basename) == year]
        tables = [file for file in tables if _could_hold(file, year)]
        tables = [file for file in tables if file in named] or tables
        if not tables:
            raise InputError(f"no file's name has the year {year}. There are: {names}.")
    if len(tables) > 1:
        raise InputError(
            f"holds several tables: {names}. Unpack one, or choose it with read_table(..., "
            "year=YEAR) or `brexitlab table FILE --year YEAR --out table.npz`."
        )
    return tables[0]
