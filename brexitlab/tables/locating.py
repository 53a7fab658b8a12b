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
from brexitlab.tables.layouts.folders import is_part

_MOST_FILES = 2000
_PYMRIO = ("Z", "Y", "A", "unit")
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
        patterns = ("*", "[iI]ndices*/*")
        above = ("../[iI]ndices*", "../[iI]ndices*/labels_*")
        beside = [file for pattern in patterns + above for file in sorted(folder.glob(pattern))]
    nearby = [file_at(file) for file in beside if wanted.fullmatch(file.name) and file.is_file()]
    return [
        inner
        for file in (*files, *nearby)
        for inner in (files_in(file) if wanted.fullmatch(file.basename) else [file])
    ]


def pymrio_files(file: File, files: Sequence[File]) -> list[File]:
    """The files of the folder that pymrio wrote, if `file` is one of its matrices."""
    if not is_part(file):
        return []
    if len(files) == 1 and file.path:
        with unpacking(file.name):
            beside = [path for path in file.path.parent.glob("*.*") if path.stem in _PYMRIO]
            files = [file_at(path) for path in beside if path.is_file()]
    found = [other for other in files if other.folder == file.folder]
    return found if sum(map(is_part, found)) > 1 else []


def _title(file: File) -> str:
    """What a table is known by: its file, or the folder of pymrio's files."""
    return file.folder.name if is_part(file) else file.basename


def _could_hold(file: File, year: int) -> bool:
    name = _title(file)
    if (published := published_year(name)) is not None:
        return published == year
    return year in years_spanned(name) or str(year) in name


def choose(files: Sequence[File], year: int | None) -> File:
    """The one table among `files`, or the one for `year`. One in several files counts once."""
    parts = {stem: file for file in files if (stem := stem_of(file))} or {
        str(file.folder): file for file in files if is_part(file) and file.basename[0] == "Y"
    }
    tables = list(parts.values())
    if not tables:
        named_so = [file for file in files if _TABLE_FILE.fullmatch(file.basename)]
        tables = list(files) if len(files) == 1 else named_so
    if not tables:
        raise InputError("holds no table: no CSV file or workbook, and no Eora file of flows.")
    names = listed(list(map(_title, tables)), most=8)
    if year is not None and len(tables) > 1:
        tables = [file for file in tables if _could_hold(file, year)]
        if not tables:
            raise InputError(f"no file's name has the year {year}. There are: {names}.")
        # An archive may lie beside what was unpacked from it.
        dated = [f for f in tables if year in (published_year(_title(f)), year_in(_title(f)))]
        tables = dated or tables
    if len(tables) > 1:
        advice = "Give the path of one."
        if year is None:
            advice = (
                "Unpack one, or choose it with read_table(..., year=YEAR) or `brexitlab table "
                "FILE --year YEAR --out table.npz`."
            )
        raise InputError(f"holds several tables: {names}. {advice}")
    return tables[0]
