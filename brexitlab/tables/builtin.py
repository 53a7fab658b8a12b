"""The table that ships with the package: Steinberg's Table A3."""

from functools import cache

import numpy as np

from brexitlab._files import read_data_toml
from brexitlab.tables.table import Table


@cache
def builtin_table() -> Table:
    """The UK, the EU27 and the rest of the world in 2011, with goods and services."""
    printed = read_data_toml("tables/steinberg2017_table_a3.toml")
    return Table(
        printed["flow_scale"] * np.array(printed["intermediate"]),
        printed["flow_scale"] * np.array(printed["final"]),
        output=printed["output"],
        regions=printed["regions"],
        sectors=printed["sectors"],
        name=printed["name"],
        year=printed["year"],
        unit="index, UK output = 200",
        notes=[
            "Steinberg's Table A3 is read with its flows doubled and value added as the residual."
        ],
    )
