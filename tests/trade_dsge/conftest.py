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


@pytest.fixture(scope="session")
def world():
    """Five countries that trade unevenly, so that any mix-up of them shows."""
    regions, size = ["USA", "IRL", "GBR", "DEU", "CHN"], np.repeat([9.0, 0.3, 1.5, 4, 6], 2)
    at_home = np.kron(np.eye(5), np.ones((2, 2)))
    noise = np.random.default_rng(0).uniform(0.5, 1.5, (2, 10, 10))
    inputs, final = noise * (at_home * size + np.outer(size, size) / 40)
    final = final.reshape(10, 5, 2).sum(axis=2)
    return bl.Table(inputs, final, regions=regions, sectors=["goods", "services"])
