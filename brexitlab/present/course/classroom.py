"""What a lesson asks for at its start: its data, its style, and short errors for a wrong label."""

from collections.abc import Iterator
from traceback import walk_tb
from types import TracebackType
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from IPython import get_ipython
from IPython.display import Markdown, display

from brexitlab._files import data_path
from brexitlab.errors import InputError, unknown
from brexitlab.tables import Table, read_table
from brexitlab.tables.named import is_available
from brexitlab.tables.regions import region_code

_STYLE: dict[Any, Any] = {
    "figure.figsize": (7, 3.6),
    "figure.autolayout": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    # Okabe and Ito's colours, as in the library's own pictures.
    "axes.prop_cycle": "cycler(color=['#0072b2', '#e69f00', '#009e73', '#d55e00', '#cc79a7'])",
    "legend.frameon": False,
}


def begin() -> None:
    """Set the pictures' style, and have a wrong label in `.sel` give one line, not a screenful."""
    plt.rcParams.update(_STYLE)
    if shell := get_ipython():
        shell.set_custom_exc((KeyError,), _show_key_error)


def real_table(name: str) -> Table:
    """The table of that name, or the built-in one if it cannot be had. It says which."""
    if is_available(name):
        table = read_table(name)
        size = f"{len(table.regions)} regions and {len(table.sectors)} sectors"
        display(Markdown(f"**Data:** `{name}`, with {size}. {table.citation}."))
        return table
    display(
        Markdown(
            f"**Data:** `{name}` is not here and could not be downloaded, so this is the "
            "**built-in table**: the UK, the EU and the rest of the world, with goods and "
            "services. The figures below follow it, and show no other country or industry. "
            f"`brexitlab data {name}` says how to get the real one."
        )
    )
    return read_table()


def find_sector(table: Table, *words: str, otherwise: str) -> str:
    """The first sector with one of `words` in its name, or else the first of the kind given."""
    named = zip(table.sectors, table.sector_names, strict=True)
    found = (code for code, name in named if any(word in name.lower() for word in words))
    return next(found, table.sectors_in(otherwise)[0])


def observed(name: str) -> pd.DataFrame:
    """The UK's yearly `output_and_investment`, or the `timeline`. Each file gives its source."""
    return pd.read_csv(data_path(f"observed/{name}.csv"), comment="#", index_col=0)


def _show_key_error(
    shell: Any, kind: type, error: KeyError, trace: TracebackType, tb_offset: int | None = None
) -> None:
    if short := next(_wrong_labels(trace), None):
        shell.showtraceback((InputError, short, None), exception_only=True)
    else:
        shell.showtraceback((kind, error, trace), tb_offset=tb_offset)


def _wrong_labels(trace: TracebackType) -> Iterator[InputError]:
    """What was asked of a `.sel` that failed, and is not there."""
    for frame, _ in walk_tb(trace):
        data, asked = frame.f_locals.get("self"), frame.f_locals.get("indexers")
        if frame.f_code.co_name != "sel" or not isinstance(data, xr.Dataset) or not asked:
            continue
        for dimension, labels in asked.items():
            if dimension not in data.indexes:
                yield unknown("dimension", dimension, data.indexes)
            elif not isinstance(labels, slice):
                known = data.indexes[dimension]
                for label in np.ravel(labels).tolist():
                    if label in known:
                        continue
                    if (code := region_code(str(label))) in known:
                        yield InputError(f"unknown {dimension} {label!r}. Did you mean {code!r}?")
                    yield unknown(dimension, label, known)
