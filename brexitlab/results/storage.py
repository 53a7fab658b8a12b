"""Saving and loading datasets. NetCDF keeps everything; CSV and workbooks keep the findings."""

import os
from pathlib import Path

import xarray as xr

from brexitlab._files import PathLike, require_writable, whole_file
from brexitlab.errors import InputError
from brexitlab.results.common import FORMAT_VERSION, stamp
from brexitlab.results.netcdf import as_written, write_netcdf
from brexitlab.results.spreadsheets import write_csv, write_workbook

LARGEST_RESULT_BYTES = 8 * 2**30
_WRITERS = {".nc": write_netcdf, ".csv": write_csv, ".xlsx": write_workbook}


def check_destination(path: PathLike) -> None:
    """Refuse a file that `save` could not write, before any time is spent on solving."""
    if Path(path).suffix.lower() not in _WRITERS:
        raise InputError(f"{path}: the name must end in .nc, .csv or .xlsx.")
    require_writable(path)


def save(result: xr.Dataset, path: PathLike) -> None:
    """Write a dataset as `.nc`, `.csv` or `.xlsx`, whole or not at all. `load` reads `.nc`."""
    if not isinstance(result, xr.Dataset):
        raise InputError(f"save takes a dataset and then a path, not a {type(result).__name__}.")
    check_destination(path)
    if Path(path).suffix.lower() == ".nc":
        _check_size(result, path)
    if "format_version" not in result.attrs:
        result = result.assign_attrs({**stamp("dataset"), **result.attrs})
    with whole_file(path) as scratch:
        try:
            _WRITERS[Path(path).suffix.lower()](result, scratch)
        except (TypeError, ValueError) as error:
            raise InputError(f"{path}: cannot be saved: {error}") from None


def load(path: PathLike) -> xr.Dataset:
    """Read a `.nc` file that `save` wrote, in this release or an earlier one."""
    if not os.path.isfile(path):  # noqa: PTH113 (never raises)
        raise InputError(f"{path}: no such file, or none that can be reached.")
    if not os.access(path, os.R_OK):
        raise InputError(f"{path}: cannot be read (Permission denied).")
    try:
        with xr.open_dataset(
            path, engine="h5netcdf", decode_times=False, decode_timedelta=False, phony_dims="sort"
        ) as stored:
            _check_header(stored, path)
            return as_written(stored.load().drop_encoding())
    except InputError:
        raise
    except (OSError, ValueError, KeyError, RuntimeError, TypeError):
        raise InputError(
            f"{path}: not a NetCDF file, or a damaged one. Only results saved as .nc can be loaded."
        ) from None


def _check_header(stored: xr.Dataset, path: PathLike) -> None:
    if "format_version" not in stored.attrs:
        raise InputError(f"{path}: not saved by brexitlab (it has no format_version).")
    version = stored.attrs["format_version"]
    if version not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{path}: has format version {version}, but this brexitlab reads versions up to "
            f"{FORMAT_VERSION}. Upgrade brexitlab."
        )
    _check_size(stored, path)


def _check_size(result: xr.Dataset, path: PathLike) -> None:
    if result.nbytes > LARGEST_RESULT_BYTES:
        raise InputError(
            f"{path}: would take {result.nbytes / 2**30:.0f} GiB of memory, and the limit is "
            f"{LARGEST_RESULT_BYTES / 2**30:.0f} GiB."
        )
