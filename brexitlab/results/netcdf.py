"""Datasets as NetCDF files, whatever their names and text hold."""

import io
import re
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

# HDF5 takes no NUL and no stray byte in text, and no slash in a name. They are spelt as {U+002F}.
_IN_TEXT = re.compile(r"[\0\ud800-\udfff]|\{(?=U\+)")
_IN_NAMES = re.compile(f"{_IN_TEXT.pattern}|/")
_SPELT = re.compile(r"\{U\+([0-9A-F]{4})\}")
_ALWAYS_COMPRESSED_BYTES = 2**20


def write_netcdf(result: xr.Dataset, path: Path) -> None:
    """Make the file in memory and then write it: HDF5 crashes when a disk refuses a write."""
    # Encodings left by an earlier load describe that file's shapes, not this dataset's.
    result = _respelt(result.drop_encoding(), partial(_spell, _IN_NAMES), partial(_spell, _IN_TEXT))
    compressed = {
        name: {"zlib": True, "complevel": 1}
        for name, values in result.data_vars.items()
        if _worth_compressing(values.to_numpy())
    }
    content = io.BytesIO()
    result.to_netcdf(content, engine="h5netcdf", encoding=compressed)
    path.write_bytes(content.getbuffer())


def as_written(stored: xr.Dataset) -> xr.Dataset:
    """The dataset that `write_netcdf` was given."""
    restore = partial(_SPELT.sub, lambda spelt: chr(int(spelt[1], 16)))
    return _respelt(stored, restore, restore)


def _spell(letters: re.Pattern[str], text: str) -> str:
    return letters.sub(lambda letter: f"{{U+{ord(letter[0]):04X}}}", text)


def _respelt(
    dataset: xr.Dataset, name: Callable[[str], str], text: Callable[[str], str]
) -> xr.Dataset:
    def cell(value: Any) -> Any:
        return text(value) if isinstance(value, str) else value

    dataset = dataset.copy()
    for key, values in list(dataset.variables.items()):
        if values.dtype.kind in "UO":
            cells = values.to_numpy().ravel().tolist()
            if (respelt := list(map(cell, cells))) != cells:
                dataset[key] = (values.dims, np.reshape(respelt, values.shape), values.attrs)
    holders: list[xr.Dataset | xr.Variable] = [dataset, *dataset.variables.values()]
    for holder in holders:
        holder.attrs = {key: cell(value) for key, value in holder.attrs.items()}
    names = [key for key in (*dataset.variables, *dataset.dims) if isinstance(key, str)]
    return dataset.rename({key: name(key) for key in names if name(key) != key})


def _worth_compressing(values: np.ndarray) -> bool:
    """Large arrays of full-precision numbers, such as a table, take long and shrink little."""
    if values.size <= 1000 or values.dtype.kind not in "fiu":
        return False
    if values.nbytes <= _ALWAYS_COMPRESSED_BYTES:
        return True
    starts = range(0, values.size, values.size // 16)
    sample = b"".join(values.flat[start : start + 512].tobytes() for start in starts)
    return len(zlib.compress(sample, 1)) < len(sample) / 4
