import numpy as np
import pytest

from brexitlab import Scenario, Table
from brexitlab.gvc import GVC


@pytest.fixture(scope="session")
def result(steinberg):
    return GVC().solve(steinberg)


@pytest.fixture(scope="session")
def capital_result(steinberg):
    return GVC(variant="capital").solve(steinberg)


@pytest.fixture(scope="session")
def wiod(shared):
    data = np.load(shared / "data/mrio/wiod2013_2011.npz")
    return Table(
        data["Z"],
        data["F"],
        output=data["go"],
        regions=[{"ROM": "ROU", "RoW": "ROW"}.get(code, code) for code in data["regions"]],
        sectors=data["sectors"],
        categories=data["final_categories"],
        name="WIOD 2011",
    )


@pytest.fixture(scope="session")
def shock():
    """A scenario whose one outcome, "after", has these barriers."""

    def scenario(*barriers, before=(), **more):
        states = {"before": {"barriers": before}, "after": {"barriers": barriers}}
        return Scenario(announced=2020, start="before", states=states, **more)

    return scenario


@pytest.fixture(scope="session")
def random_table():
    """Positive flows with home bias, and trade that is not balanced."""

    def table(regions=("GBR", "DEU", "USA", "ROW"), sectors=("AG", "EMCH", "SERV"), seed=0):
        random = np.random.default_rng(seed)
        n, s = len(regions), len(sectors)
        bias = np.kron(1 + 3 * n * np.eye(n), np.ones((s, 1)))
        inputs = random.uniform(0.2, 1, (n * s, n * s)) * np.repeat(bias, s, axis=1)
        final = random.uniform(0.7, 1.3, (n * s, n)) * bias * s
        return Table(inputs, final, regions=regions, sectors=sectors)

    return table
