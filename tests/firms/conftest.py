import pytest

import brexitlab as bl
from brexitlab.firms import Firms


@pytest.fixture(scope="session")
def faccini():
    return bl.load_scenario("faccini2020")


@pytest.fixture(scope="session")
def baseline(faccini):
    """The 2020 paper's main result."""
    return Firms().solve(faccini)


@pytest.fixture(scope="session")
def small():
    """The 2020 calibration on grids small enough to be solved and checked many times over."""
    return Firms(productivity_points=5, capital_step=0.02, tree_size=100)


@pytest.fixture(scope="session")
def story():
    """Builds a scenario from wedges by state and (date, from, to[, until]) events."""

    def build(wedges, *events, **keys):
        names = ["member", *wedges, *(state for event in events for state in event[2])]
        states = {name: {"wedge": wedges.get(name)} for name in names}
        listed = [
            {"date": date, "from": origin, "to": to}
            | ({"until": until[0], "every": "quarter"} if until else {})
            for date, origin, to, *until in events
        ]
        return bl.Scenario(
            **{"announced": 2016, "start": "member", "states": states, "events": listed, **keys}
        )

    return build
