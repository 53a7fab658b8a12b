"""The files of R and Stata, in which WIOD 2016 is published."""

import io
import warnings
from typing import TYPE_CHECKING

from brexitlab.errors import InputError, missing_extra
from brexitlab.tables.cells.files import File

if TYPE_CHECKING:
    import pandas as pd

_R = (b"RDX2\n", b"RDX3\n")
# Stata 13 and later begin with a tag; earlier ones with their version, byte order and type.
_STATA = (
    b"<stata_dta>",
    *(bytes([version, order, 1, 0]) for version in (113, 114, 115) for order in (1, 2)),
)


def read_frame(file: File) -> "pd.DataFrame | None":
    """The data frame in an RData or dta file; None if the file is neither."""
    head = file.head(16)
    if not head.startswith(_R + _STATA):
        return None
    import pandas as pd

    content = io.BytesIO(file.read())
    try:
        frames = _r_objects(content) if head.startswith(_R) else [pd.read_stata(content)]
    except InputError:
        raise
    except Exception as error:  # neither parser has an error class of its own
        raise InputError(f"{file.name}: cannot be read (damaged or incomplete: {error}).") from None
    found = [frame for frame in frames if isinstance(frame, pd.DataFrame)]
    if len(found) != 1:
        raise InputError(f"{file.name}: holds {len(found)} data frames, and must hold one.")
    return found[0]


def _r_objects(content: io.BytesIO) -> list[object]:
    try:
        import rdata
    except ImportError:
        raise missing_extra("reading an RData file", "rdata") from None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about R classes, such as data.table, that pandas lacks
        return list(rdata.read_rda(content).values())
