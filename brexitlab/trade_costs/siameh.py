"""Siameh's elasticities and tariffs, carried over to the sectors of any table."""

from functools import cache
from statistics import fmean
from typing import Any

import numpy as np

from brexitlab._files import read_data_toml
from brexitlab.numerics.arrays import Floats
from brexitlab.tables import Table
from brexitlab.tables.sectors import SERVICES


@cache
def published() -> dict[str, Any]:
    """The paper's calibration."""
    return read_data_toml("calibrations/gvc.toml")


def default_elasticities(table: Table) -> Floats:
    """Table 1 for each sector that is one of his twelve, and his value for services otherwise."""
    by_kind, other = published()["armington_elasticity"], published()["other_elasticity"]
    return np.array([by_kind.get(kind, other) for kind in table.sector_kinds], dtype=float)


def tariff_rates(table: Table, schedule: str) -> Floats:
    """Table 4's "applied" or "mfn" rates by sector, as fractions.

    Services pay none. Any sector that is not one of his pays the plain mean of the rates on goods.
    """
    on_goods = published()["tariff_pct"][schedule]
    by_kind, mean = {**on_goods, SERVICES: 0.0}, fmean(on_goods.values())
    return np.array([by_kind.get(kind, mean) / 100 for kind in table.sector_kinds])
