import pytest

from brexitlab.firms import estimate
from brexitlab.scenario import State, Wedge, WedgeGroup, load_scenario


@pytest.fixture(scope="session")
def published_fit():
    return estimate()


@pytest.fixture(scope="session")
def with_wedges():
    """faccini2020 with nine other parameters, in the order and units of the papers' tables."""

    def build(soft, hard, soft_up, soft_down, hard_up, hard_down, tilt, winners, losers):
        def state(common, up, down):
            groups = [
                WedgeGroup(name="winners", share=winners, sales_pct=100 * up),
                WedgeGroup(name="losers", share=losers, sales_pct=100 * down),
            ]
            return State(
                wedge=Wedge(common_pct=100 * common, productivity_tilt=tilt, groups=groups)
            )

        paper = load_scenario("faccini2020")
        new = {"soft": state(soft, soft_up, soft_down), "hard": state(hard, hard_up, hard_down)}
        return paper.replace(states={**paper.states, **new})

    return build
