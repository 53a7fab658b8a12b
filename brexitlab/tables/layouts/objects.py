"""Tables that are in memory already: arrays, DataFrames and pymrio systems."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from brexitlab.errors import InputError
from brexitlab.numerics.arrays import Floats
from brexitlab.tables.layouts import long, wiod
from brexitlab.tables.layouts.labels import Label, Labelled, as_final_use, publisher_of
from brexitlab.tables.layouts.splitting import split_labels

_FLAT_LABEL_COLUMNS = 8


def _text(label: object) -> str:
    text = f"{label:.15g}" if isinstance(label, float) else str(label).strip()
    return "" if text in ("nan", "<NA>") or text.startswith("Unnamed:") else text


def _labels(rows: "pd.Index[Any]", *parts: "pd.Index[Any]") -> tuple[list[Label], list[Label]]:
    """The labels of the rows, and of the columns of several frames side by side."""
    texts: list[dict[int, str]] = [{}, {}]
    paired: list[list[Label]] = [[], []]
    for axis, indexes in enumerate(([rows], parts)):
        for levels in (index.nlevels for index in indexes if index.nlevels > 2):
            raise InputError(f"labels may have two levels, region and sector, not {levels}.")
        for position, label in enumerate(chain(*indexes)):
            if isinstance(label, tuple) and all(pair := [*map(_text, label)]):
                paired[axis].append(Label(position, *pair))
            else:
                texts[axis][position] = (
                    "".join(map(_text, label)) if isinstance(label, tuple) else _text(label)
                )
    down, across = split_labels(*texts)
    return sorted(down + paired[0]), sorted(across + paired[1])


def _numbers(frame: pd.DataFrame, rows: Sequence[int], columns: Sequence[int]) -> Floats:
    block = frame.iloc[list(rows), list(columns)]
    numeric = block
    if not all(dtype.kind in "fiu" for dtype in block.dtypes):
        numeric = block.astype(str).apply(pd.to_numeric, errors="coerce")
    values: Floats = numeric.to_numpy(dtype=np.float64, na_value=np.nan)
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise InputError(
            f"row {block.index[row]!r}, column {block.columns[column]!r}: expected a finite number "
            f"but found {str(block.iat[row, column])!r}. For blanks that mean zero use fillna(0)."
        )
    return values


def from_frame(frame: pd.DataFrame, year: int | None = None) -> Labelled:
    """One DataFrame: the plain layout, with labels of one or two levels, a long one or WIOD's."""
    header = [_text(label) for label in frame.columns]
    if wiod.is_flat(header[:_FLAT_LABEL_COLUMNS]):
        sides = frame.iloc[:, :_FLAT_LABEL_COLUMNS].to_numpy()
        texts = {row: [_text(cell) for cell in cells] for row, cells in enumerate(sides)}
        labels, own_year = wiod.flat_labels(header, texts), wiod.flat_year(header, texts)
        return Labelled(*labels, partial(_numbers, frame), wiod.WIOD, year=own_year)
    if roles := long.long_columns(header):
        fields = {role: list(map(_text, frame.iloc[:, j])) for role, j in roles.items()}
        values = _numbers(frame, range(len(frame)), [roles["value"]])[:, 0]
        return long.from_records(fields, values, lambda i: f"row {frame.index[i]!r}", year)
    if frame.index.dtype.kind in "iu" and header:  # the labels are still in the first column
        frame = frame.iloc[:, 1:].set_axis(pd.Index(frame.iloc[:, 0]))
    rows, columns = _labels(frame.index, frame.columns)
    title = _text(frame.index.name or "")  # the corner cell, where pandas read the file
    return Labelled(rows, columns, partial(_numbers, frame), publisher_of(columns), title)


def from_frames(frames: Mapping[str, Any]) -> Labelled:
    """DataFrames of `intermediate` and `final` flows, and perhaps `output`, matched by label."""
    intermediate, final = frames["intermediate"], frames["final"]
    parts = [intermediate, final]
    if frames.get("output") is not None:
        parts.append(pd.DataFrame(frames["output"]).iloc[:, :1])
    for part in parts:
        if not isinstance(part, pd.DataFrame) or not part.index.is_unique:
            raise InputError("each part must be a DataFrame in which no row label is repeated.")
        if set(part.index) != set(intermediate.index):
            odd = set(part.index) ^ set(intermediate.index)
            raise InputError(f"the parts' row labels differ: only one has {min(odd, key=str)!r}.")
    rows, both = _labels(intermediate.index, intermediate.columns, final.columns)
    columns = both[: intermediate.shape[1]]
    sectors = {row.code.casefold() for row in rows}
    uses = [
        use._replace(code=as_final_use(use.code)) if use.code.casefold() in sectors else use
        for use in both[len(columns) :]
    ]
    labels = [*columns, *uses, *[Label(0, "", "OUT")] * (len(parts) - 2)]
    columns = [label._replace(position=position) for position, label in enumerate(labels)]
    whole = pd.concat(
        [part.reindex(intermediate.index) for part in parts], axis=1, ignore_index=True
    )
    return Labelled(
        rows, columns, partial(_numbers, whole.set_axis(list(map(str, columns)), axis=1))
    )


def from_pymrio(system: Any) -> Labelled:
    """A pymrio IOSystem, with its unit."""
    if system.Z is None or system.Y is None:
        raise InputError("the pymrio system has no flows Z and Y yet. Run its calc_all() first.")
    found = from_frames({"intermediate": system.Z, "final": system.Y})
    units = sorted(set(map(str, np.ravel([] if system.unit is None else system.unit))))
    if len(units) > 1:
        raise InputError(f"the system mixes units ({', '.join(units)}). All must be one money.")
    return replace(found, title=" ".join(units))
