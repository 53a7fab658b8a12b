"""Bare arrays with lists of labels, in memory or in an .npz file such as `Table.save` writes."""

import json
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from brexitlab.errors import InputError
from brexitlab.tables._common import as_numbers
from brexitlab.tables.cells.files import File, unpacking
from brexitlab.tables.data import METADATA
from brexitlab.tables.layouts.labels import money_in
from brexitlab.tables.regions import standard_codes
from brexitlab.tables.table import Table

OTHER_NAMES = {
    "Z": "intermediate",
    "F": "final",
    "Y": "final",
    "x": "output",
    "go": "output",
    "final_categories": "categories",
    "units": "unit",
    "inter": "intermediate",
    "out": "output",
    "countries": "regions",
    "industries": "sectors",
}


def with_our_names(parts: Mapping[str, Any]) -> dict[str, Any]:
    """The parts, with the textbook's letters and R's names turned into ours."""
    named = {OTHER_NAMES.get(key, key): value for key, value in parts.items() if value is not None}
    _require(named, "intermediate", "final")
    return named


def _require(parts: Mapping[str, Any], *keys: str) -> None:
    for key in keys:
        if parts.get(key) is None:
            raise InputError(
                f"{key!r} is missing. Arrays come as a dict with 'intermediate', 'final', "
                "'regions' and 'sectors', and optionally 'categories' and 'output'."
            )


def _texts(parts: Mapping[str, Any], key: str) -> list[str]:
    labels = parts[key]
    if isinstance(labels, str) or not np.iterable(labels):
        raise InputError(f"{key!r} must be a list of labels.")
    return [(text.decode() if isinstance(text, bytes) else str(text)).strip() for text in labels]


def from_arrays(parts: Mapping[str, Any], name: str) -> Table:
    """The table of these arrays, whose lines run region first, then sector."""
    _require(parts, "regions", "sectors")
    regions = standard_codes(_texts(parts, "regions"))
    if parts.get("categories") is not None:
        categories = _texts(parts, "categories")
    else:
        count = np.atleast_1d(as_numbers(parts["final"], "`final`")).shape[-1] // (
            len(regions) or 1
        )
        categories = [f"final{k + 1}" for k in range(count)] if count > 1 else ["final"]
    unit, currency = money_in(str(parts.get("unit", "")))
    return Table(
        parts["intermediate"],
        parts["final"],
        regions=regions,
        sectors=_texts(parts, "sectors"),
        categories=categories,
        output=parts.get("output"),
        name=single(parts.get("name", name)),
        unit=unit,
        currency=single(parts.get("currency", currency)),
        year=single(parts.get("year")),
        citation=single(parts.get("citation", "")),
        sector_names=_texts(parts, "sector_names") if "sector_names" in parts else None,
    )


def single(value: Any) -> Any:
    """The one value in an array, as which numpy's and R's files hold a year or a text."""
    return value.item() if isinstance(value, np.ndarray) and value.size == 1 else value


def _read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    """An array that is read-only throughout, which a table takes without a copy."""
    with archive.open(name) as stream:
        try:
            values = np.lib.format.read_array(stream, allow_pickle=False)
            if values.dtype.kind == "U":  # numpy would let through what is no character
                values.astype(values.dtype.newbyteorder("<")).tobytes().decode("utf-32-le")
        except Exception as error:  # a damaged header fails in many ways, MemoryError among them
            raise InputError(f"the array {name!r} cannot be read ({error}).") from None
    for part in (values, values.base):
        if isinstance(part, np.ndarray):
            part.flags.writeable = False
    return values


def read_npz(file: File, archive: zipfile.ZipFile) -> Table:
    """A converted table, or anyone's arrays. Nothing in the file is ever unpickled."""
    with unpacking(file.name):
        parts = {
            name.removesuffix(".npy"): _read_array(archive, name) for name in archive.namelist()
        }
        metadata = json.loads(str(parts.pop(METADATA, "null")))
    if isinstance(metadata, dict):
        return Table.from_dict(metadata | parts)
    return from_arrays({"citation": parts.get("source", "")} | with_our_names(parts), file.basename)
