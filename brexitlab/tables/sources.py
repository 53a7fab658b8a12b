"""A table from a file or an object, whose layout is recognised by its content."""

import re
from collections.abc import Mapping
from functools import partial

from brexitlab._files import PathLike
from brexitlab._notes import Caveat
from brexitlab.errors import InputError
from brexitlab.tables import locating
from brexitlab.tables.builtin import builtin_table
from brexitlab.tables.cells import Grid, read_records
from brexitlab.tables.cells.files import decompressed, files_in, is_arrays
from brexitlab.tables.cells.sheets import grids_in, on_one_sheet
from brexitlab.tables.dating import checked_year, published_year, year_in
from brexitlab.tables.layouts import arrays, eora, folders, statistical, wiod
from brexitlab.tables.layouts.assembly import assemble
from brexitlab.tables.layouts.labels import Labelled
from brexitlab.tables.layouts.long import find_long
from brexitlab.tables.layouts.plain import find_plain
from brexitlab.tables.layouts.stacked import find_stacked
from brexitlab.tables.table import Table

_NO_LAYOUT = (
    "no input-output table found. Expected a header and a first column labelled REGION_SECTOR "
    "(such as GBR_goods) with final demand as REGION_CATEGORY; or regions and sectors in rows and "
    "columns of their own, at the top and the left; or one row a flow, under from_region, "
    "from_sector, to_region, to_sector and value; or a file from Eora26, WIOD, the OECD, FIGARO "
    "or ADB."
)
_PREVIOUS_PRICES = re.compile(r"(?i)(?<![a-z])pyp(?![a-z])|previous[ -]year\S{0,2} prices")
_AT_PREVIOUS_PRICES = Caveat(
    "The table is at the previous year's prices, so its shares are not those of any one year's "
    "spending, which the models assume. Prefer the table at current prices."
)


def from_path(path: PathLike, year: int | None, sheet: str | None, decimal: str | None) -> Table:
    """The table in a file, an archive or a folder. `year` chooses among several, and dates one."""
    files = locating.files_at(path)
    file = decompressed(locating.choose(files, checked_year(year)))
    if (inside := files_in(file)) != [file]:  # a zip in a folder, or in another
        files, file = inside, decompressed(locating.choose(inside, year))
    name, title = file.basename, ""
    if stem := eora.stem_of(file):
        found = eora.read_eora(stem, locating.eora_files(path, files, stem), decimal)
        table = assemble(found, stem)
    elif parts := locating.pymrio_files(file, files):
        name = file.folder.name or "pymrio"
        table = assemble(folders.read_folder(parts, decimal), name)
    elif file.archive and is_arrays(file.archive):
        table = arrays.read_npz(file, file.archive)
    elif (held := statistical.read_object(file)) is not None:
        table = _from_object(held, year, name)
    else:
        grids, find = grids_in(file, sheet, decimal), partial(_find_layout, year=year)
        found = on_one_sheet(file.name, grids, find, _NO_LAYOUT)
        table, title = assemble(found, name, from_cells=True), found.title
    if _PREVIOUS_PRICES.search(f"{name} {title}") and _AT_PREVIOUS_PRICES not in table.notes:
        table = table.replace(notes=(*table.notes, _AT_PREVIOUS_PRICES))
    return _dated(table, year, name, title)


def _dated(table: Table, year: int | None, name: str = "", title: str = "") -> Table:
    """The table with its year. One that a title or a name merely mentions gives way to `year`."""
    own = table.year or published_year(name)
    if own and year and own != year:
        raise InputError(f"the table is for {own}, and not for the year {year}.")
    if known := own or year or year_in(title):
        return table if known == table.year else table.replace(year=known)
    if named := year_in(name):
        note = f"The table's year, {named}, is taken from its file's name; `year` corrects it."
        return table.replace(year=named, notes=(*table.notes, note))
    return table


def _find_layout(grid: Grid, year: int | None) -> Labelled | None:
    return wiod.find_flat(grid) or find_long(grid, year) or find_stacked(grid) or find_plain(grid)


def from_memory(source: object, year: int | None = None) -> Table:
    """The table in an object, or the built-in one for None. `year` dates one that has no year."""
    return _dated(_from_object(source, checked_year(year)), year)


def _from_object(source: object, year: int | None, name: str = "") -> Table:
    if source is None:
        return builtin_table()
    if isinstance(source, Table):
        return source
    # pandas is slow to import, and a table from a file or the built-in one does without it.
    from pandas import DataFrame

    from brexitlab.tables.layouts import objects

    if isinstance(source, DataFrame):
        return assemble(objects.from_frame(source, year), name or "DataFrame")
    if isinstance(source, Mapping):
        if "format_version" in source:
            return Table.from_dict(source)
        parts = arrays.with_our_names(source)
        if isinstance(parts["intermediate"], DataFrame) and "regions" not in parts:
            return assemble(objects.from_frames(parts), name or "DataFrames")
        return arrays.from_arrays(parts, name or "arrays")
    if all(hasattr(source, part) for part in ("Z", "Y", "unit")):
        return assemble(objects.from_pymrio(source), str(getattr(source, "name", "") or "pymrio"))
    raise InputError(
        f"a table cannot be read from a {type(source).__name__}. Give a path, a DataFrame, a "
        "pymrio system, or arrays as {'intermediate': Z, 'final': F, 'regions': [...], "
        "'sectors': [...]}."
    )


def read_sector_map(path: PathLike) -> dict[str, str]:
    records = read_records(path, {"sector": ("code", "industry"), "kind": ("type", "group")})
    kinds: dict[str, str] = {}
    pairs = zip(records.texts("sector"), records.texts("kind"), strict=True)
    for record, (sector, kind) in enumerate(pairs):
        if kinds.setdefault(sector.casefold(), kind).casefold() != kind.casefold():
            raise InputError(f"{records.where(record, 'kind')}: {sector!r} is given two kinds.")
    return kinds
