import numpy as np
import pytest

import brexitlab as bl
from brexitlab.trade_dsge import TradeDSGE


@pytest.fixture(scope="session")
def brexit():
    return bl.load_scenario("steinberg2017")


@pytest.fixture(scope="session")
def baseline(brexit):
    return TradeDSGE().solve(brexit)


@pytest.fixture(scope="session")
def losses():
    """A row of Table 5: as of 2015, as of 2016, soft and hard, in basis points."""

    def row(result, measure="welfare"):
        uk = result.sel(region="GBR")
        realised = uk[f"{measure}_realised"].sel(outcome=["soft", "hard"])
        return 1e4 * (1 / (1 + np.r_[uk[f"{measure}_expected"], realised] / 100) - 1)

    return row
