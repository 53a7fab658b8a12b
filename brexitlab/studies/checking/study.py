"""`check`: find out what a dataset claims to be, and write down the verdict."""

import numpy as np
import xarray as xr

from brexitlab._files import PathLike
from brexitlab.errors import InputError
from brexitlab.results import load
from brexitlab.results.common import stamp
from brexitlab.studies.checking.comparisons import check_comparison
from brexitlab.studies.checking.results import check_result
from brexitlab.tables import Table, read_table


def check(result: xr.Dataset | PathLike, *, table: Table | PathLike | None = None) -> xr.Dataset:
    """The `error`, its `tolerance` and whether it was `checked` and `passed`, by `condition`.

    A model's own result carries its question and its solution. The costs are derived again from the
    first, and the second is tested apart from the solver. A comparison carries findings only, so
    each model is solved again, proved, and held against them. What is not checked has not passed.

    Args:
        result: A result or a comparison, or the `.nc` file of one.
        table: The table behind a comparison or an old result, if it is no longer where it was read.
    """
    result = result if isinstance(result, xr.Dataset) else load(result)
    kind = result.attrs.get("kind", "result")
    tables = () if table is None else (read_table(table),)
    try:
        if kind == "comparison":
            found = check_comparison(result, tables)
        elif kind == "result":
            found = check_result(result, tables)
        else:
            raise InputError(
                f"This dataset is of kind {kind!r}, and holds no equilibrium. "
                "Check a result of `run` or `compare`."
            )
    except InputError:
        raise
    except (KeyError, IndexError, ValueError, TypeError, AttributeError) as error:
        raise InputError(
            f"The dataset is not whole, so it cannot be checked ({error!s:.120}). "
            "Check it as it was returned, before selecting from it."
        ) from error
    checked = [condition is not None for condition in found.conditions.values()]
    errors, tolerances = np.array([c or (np.inf, 0.0) for c in found.conditions.values()], float).T
    # An error that cannot be computed must not pass for a small one, or be skipped by `max`.
    errors = np.where(np.isnan(errors), np.inf, errors)
    return xr.Dataset(
        {
            "error": ("condition", errors, {"long_name": "Largest violation", "units": "1"}),
            "tolerance": ("condition", tolerances, {"long_name": "Largest allowed", "units": "1"}),
            "checked": ("condition", checked, {"long_name": "Could be tested", "units": "1"}),
            "passed": ("condition", errors <= tolerances, {"long_name": "Holds", "units": "1"}),
        },
        {"condition": list(found.conditions)},
        stamp("check", found.notes) | {"general_only": "\n".join(found.general_only)},
    )
