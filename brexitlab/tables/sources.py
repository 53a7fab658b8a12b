"""A table from a file or an object, whose layout is recognised by its content."""

from collections.abc import Mapping

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.tables import locating
from brexitlab.tables.builtin import builtin_table
from brexitlab.tables.cells import Grid, read_records
from brexitlab.tables.cells.files import files_in, is_arrays
from brexitlab.tables.cells.sheets import grids_in, on_one_sheet
from brexitlab.tables.layouts import arrays, eora, plain, statistical, wiod
from brexitlab.tables.layouts.assembly import assemble
from brexitlab.tables.layouts.labels import Labelled
from brexitlab.tables.table import Table

_NO_LAYOUT = (
    "no input-output table found. Expected a header and a first column labelled REGION_SECTOR "
    "(such as GBR_goods) with final demand as REGION_CATEGORY, or a file from Eora26, WIOD, the "
    "OECD, FIGARO (the matrix, not the flat file) or ADB."
)


def from_path(path: PathLike, year: int | None, sheet: str | None, decimal: str | None) -> Table:
    files = locating.files_at(path)
    file = locating.choose(files, year)
    if file.path and files_in(file) != [file]:  # a zip in a folder
        return from_path(file.path, year, sheet, decimal)
    if stem := eora.stem_of(file):
        return assemble(eora.read_eora(stem, locating.eora_files(path, files, stem), decimal), stem)
    if file.archive and is_arrays(file.archive):
        return arrays.read_npz(file, file.archive)
    if (frame := statistical.read_frame(file)) is not None:
        from brexitlab.tables.layouts.objects import from_frame

        return assemble(from_frame(frame), file.basename)
    found = on_one_sheet(file.name, grids_in(file, sheet, decimal), _find_layout, _NO_LAYOUT)
    return assemble(found, file.basename)


def _find_layout(grid: Grid) -> Labelled | None:
    return wiod.find_flat(grid) or wiod.find_framed(grid) or plain.find_plain(grid)


def from_memory(source: object) -> Table:
    if source is None:
        return builtin_table()
    if isinstance(source, Table):
        return source
    # pandas is slow to import, and a table from a file or the built-in one does without it.
    from pandas import DataFrame

    from brexitlab.tables.layouts import objects

    if isinstance(source, DataFrame):
        return assemble(objects.from_frame(source), "DataFrame")
    if isinstance(source, Mapping):
        if "format_version" in source:
            return Table.from_dict(source)
        parts = arrays.with_our_names(source)
        if isinstance(parts["intermediate"], DataFrame) and "regions" not in parts:
            return assemble(objects.from_frames(parts), "DataFrames")
        return arrays.from_arrays(parts, "arrays")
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
