"""Bare arrays with lists of labels, in memory or in an .npz file such as `Table.save` writes."""

import io
import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from brexitlab.errors import InputError
from brexitlab.tables.cells.files import File, unpacking
from brexitlab.tables.layouts.labels import money_in
from brexitlab.tables.regions import standard_codes
from brexitlab.tables.table import Table

METADATA = "brexitlab_table"
_OTHER_NAMES = {
    "Z": "intermediate",
    "F": "final",
    "Y": "final",
    "x": "output",
    "go": "output",
    "final_categories": "categories",
    "units": "unit",
}


def with_our_names(parts: Mapping[str, Any]) -> dict[str, Any]:
    """The parts, with the textbook's letters turned into words."""
    named = {_OTHER_NAMES.get(key, key): value for key, value in parts.items()}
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
        count = np.shape(parts["final"][:1])[-1] // max(len(regions), 1)
        categories = [f"final{k + 1}" for k in range(count)] if count > 1 else ["final"]
    unit, currency = money_in(str(parts.get("unit", "")))
    return Table(
        parts["intermediate"],
        parts["final"],
        regions=regions,
        sectors=_texts(parts, "sectors"),
        categories=categories,
        output=parts.get("output"),
        name=parts.get("name", name),
        unit=unit,
        currency=parts.get("currency", currency),
    )


def read_npz(file: File) -> Table:
    """A converted table, or anyone's arrays. Nothing in the file is ever unpickled."""
    try:
        with unpacking(file.name), np.load(io.BytesIO(file.read()), allow_pickle=False) as saved:
            parts = dict(saved)
            metadata = json.loads(str(parts.pop(METADATA, "null")))
    except MemoryError:
        raise InputError(f"{file.name}: too large, or damaged.") from None
    if isinstance(metadata, dict):
        return Table.from_dict(metadata | parts)
    return from_arrays(with_our_names(parts), file.basename)
