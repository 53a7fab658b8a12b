"""What it takes, beside a scenario and a table, to turn barriers into costs."""

import math
import os
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from pydantic import Field, SkipValidation, field_validator

from brexitlab.model import Parameters
from brexitlab.trade_costs.rate_files import as_tariffs, read_elasticities
from brexitlab.trade_costs.rate_rows import CellText, Row
from brexitlab.trade_costs.siameh import published

LARGEST_ELASTICITY = 100

# Checked below and not by pydantic, which would copy the names and so forget their cells.
Elasticities = SkipValidation[float | tuple[float, ...] | dict[str, float] | None]


class Assumptions(NamedTuple):
    """A user's tariffs, share and elasticities. The defaults are Siameh's.

    Attributes:
        tariffs: Rates that the table contains, and that "applied" and "mfn" stand for.
        ntb_share: The part of an iceberg cost that `ntb_scale_pct` scales.
        elasticities: One for all of the table's products, one for each, or some by name.
        key: The parameter that gave them. "trade_elasticity" is sigma - 1; any other is sigma.
    """

    tariffs: tuple[Row, ...] = ()
    ntb_share: float = published()["ntb_share"]
    elasticities: float | tuple[float, ...] | dict[str, float] | None = None
    key: str = "armington_elasticity"


class CostParameters(Parameters):
    """The parameters of every model that reads trade barriers."""

    tariffs: SkipValidation[tuple[Any, ...]] = ()  # each a `Row`
    ntb_share: float = Field(default_factory=lambda: published()["ntb_share"], ge=0, le=1)

    @field_validator("tariffs", mode="before")
    @classmethod
    def _read_tariffs(cls, given: Any) -> Any:
        return as_tariffs(given)


def as_elasticities(given: Any, key: str) -> Any:
    """The parameter `key`, checked: a number, a tuple or a dict by sector, also from a file."""
    if given is None:
        return None
    if isinstance(given, str):
        with suppress(ValueError):
            given = float(given)
    if isinstance(given, str | os.PathLike):
        given = read_elasticities(given, key)
    least = 0 if key == "trade_elasticity" else 1
    if hasattr(given, "items"):
        return {_name(name): _elasticity(value, least, name) for name, value in given.items()}
    if isinstance(given, list | tuple) or np.ndim(given):
        return tuple(_elasticity(value, least) for value in given)
    return _elasticity(given, least)


def _elasticity(value: Any, least: int, sector: object = None) -> float:
    number = _number(value)
    if not least < number <= LARGEST_ELASTICITY:
        place = "" if sector is None else f" for {sector}"
        raise ValueError(
            f"give a number above {least} and at most {LARGEST_ELASTICITY}{place}, not {value}"
        )
    return number


def _name(value: Any) -> str:
    return value if isinstance(value, CellText) else str(value).strip()


def _number(value: Any) -> float:
    """NaN, which fails every comparison, for whatever is not a number."""
    with suppress(TypeError, ValueError):
        return math.nan if isinstance(value, bool) else float(value)
    return math.nan
