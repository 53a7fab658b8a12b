"""The files of R and Stata: WIOD 2016's data frames, and arrays as R's packages hold them."""

import io
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from brexitlab.errors import InputError
from brexitlab.tables._common import listed
from brexitlab.tables.cells.files import File
from brexitlab.tables.layouts.arrays import OTHER_NAMES
from brexitlab.tables.layouts.wiod import FINAL_USES, WIOD

_RDATA = (b"RDX2\n", b"RDX3\n")
_RDS = (b"X\n\0\0\0\2", b"X\n\0\0\0\3")
# Stata 13 and later begin with a tag; earlier ones with their version, byte order and type.
_STATA = (
    b"<stata_dta>",
    *(bytes([version, order, 1, 0]) for version in (113, 114, 115) for order in (1, 2)),
)
_WIOD_SECTORS = [f"c{number}" for number in range(1, 36)]


def read_object(file: File) -> object | None:
    """The data frame, or the dict of arrays, in a file of R or Stata; None for any other file."""
    head = file.head(16)
    if not head.startswith(_RDATA + _RDS + _STATA):
        return None
    import pandas as pd

    content = io.BytesIO(file.read())
    try:
        if head.startswith(_STATA):
            return pd.read_stata(content)
        objects = _r_objects(content, single=head.startswith(_RDS))
    except Exception as error:  # neither parser has an error class of its own
        raise InputError(f"{file.name}: cannot be read (damaged or incomplete: {error}).") from None
    lists = [found for found in (objects, *objects.values()) if _holds_flows(found)]
    frames = [_as_frame(found) for found in objects.values() if _is_labelled(found)]
    tables = [_parts(found) for found in lists] or frames
    if len(tables) != 1:
        raise InputError(
            f"{file.name}: holds {len(tables)} tables among {listed(list(objects))}, and must hold "
            "one: a data frame, or the arrays inter, final, countries and industries."
        )
    return tables[0]


def _r_objects(content: io.BytesIO, *, single: bool) -> dict[str, Any]:
    import rdata

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about R classes, such as data.table, that pandas lacks
        return {"its one object": rdata.read_rds(content)} if single else rdata.read_rda(content)


def _holds_flows(found: object) -> bool:
    return isinstance(found, Mapping) and any(
        OTHER_NAMES.get(key, key) == "intermediate" for key in found
    )


def _is_labelled(found: object) -> bool:
    """A data frame, or a matrix with names for its rows and its columns."""
    return hasattr(found, "columns") or len(getattr(found, "coords", ())) == 2


def _as_frame(found: Any) -> Any:
    return found if hasattr(found, "columns") else found.to_pandas()


def _parts(objects: Mapping[str, Any]) -> dict[str, Any]:
    """R's objects as `read_table` takes them in a dict."""
    parts = {OTHER_NAMES.get(key, key): value for key, value in objects.items()}
    for key, value in parts.items():
        if np.ma.is_masked(value):
            raise InputError(f"{key!r} has missing values (NA). Write 0 for no flow.")
        if "regions" not in parts and _is_labelled(value):
            parts[key] = _as_frame(value)
    # WIOD 2013 is passed round without the names of its five final uses, or its unit.
    uses = (len(FINAL_USES) * len(parts.get("regions", ())),)
    if (
        list(parts.get("sectors", ())) == _WIOD_SECTORS
        and np.shape(parts.get("final", ()))[1:] == uses
    ):
        return {"categories": FINAL_USES, "unit": f"{WIOD.unit} {WIOD.currency}"} | parts
    return parts
