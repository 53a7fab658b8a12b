import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from brexitlab.errors import InputError
from brexitlab.scenario import Scenario, State, load_scenario
from brexitlab.scenario.tree import Cut, build_tree, count_nodes, find_cut
from brexitlab.testing import scenarios


def chain(*events, **more):
    states = dict.fromkeys("ab", State())
    return Scenario(announced=2000, start="a", states=states, events=events, **more).calendar()


def hazard(chance, until, origin="a", to="b"):
    return {"date": 2001, "until": until, "from": origin, "to": {to: chance}}


def test_steinbergs_tree():
    calendar = load_scenario("steinberg2017").calendar()
    assert find_cut(calendar, 100) == Cut(4)
    tree = build_tree(calendar, 100, 4)
    assert len(tree) == 1 + 100 + 3 + 2 * 97
    assert sorted(tree.probability[tree.histories[:, -1]]) == [0.125, 0.125, 0.75]
    assert len(tree.beginning_with(calendar.vantages[1].path)) == 2


def test_each_branch_gets_its_own_time_to_settle():
    tree = build_tree(chain(hazard(0.1, 2008)), 10, 8, settling=5)
    assert sorted(tree.period[tree.histories[:, -1]]) == [10] * 5 + [11, 12, 13, 13]


@pytest.mark.parametrize(("discount_factor", "period"), [(1.0, 17), (0.5, 9)])
def test_an_endless_hazard_is_cut_when_little_is_left(discount_factor, period):
    """The first t at which (0.5 * discount_factor)^t is at most 1e-5."""
    assert find_cut(chain(hazard(0.5, "forever")), 100, discount_factor) == Cut(period, 0.5**period)


def test_the_cut_is_measured_from_the_history_that_is_reported():
    assert find_cut(chain(hazard(0.5, "forever"), resolved=2031), 100).period == 30 + 17


def test_events_that_end_within_the_horizon_are_kept_whole():
    assert find_cut(chain(hazard(0.5, 2060)), 100) == Cut(60)


@pytest.mark.parametrize(("until", "size"), [(2020, "8[0-9],[0-9]{3},[0-9]{3}"), (2090, r"e\+28")])
def test_a_tree_past_the_limit_is_refused_with_its_size(until, size):
    calendar = chain(hazard(0.1, until), hazard(0.1, until, "b", "a"))
    with pytest.raises(InputError, match=f"{size} nodes, and the limit is 100,000"):
        build_tree(calendar, 100, find_cut(calendar, 100).period)


@given(scenarios(), st.integers(1, 30), st.integers(0, 10))
def test_a_tree_is_its_chain(scenario, horizon, settling):
    calendar = scenario.calendar()
    cut = find_cut(calendar, horizon)
    tree = build_tree(calendar, horizon, cut.period, settling)
    assert len(tree) == count_nodes(calendar, horizon, cut.period, settling)
    assert (np.diff(tree.parent) >= 0).all()
    leaves = tree.histories[:, -1]
    ending = np.bincount(tree.state[leaves], tree.probability[leaves], len(calendar.states))
    outcomes = [calendar.states.index(outcome) for outcome in calendar.outcomes]
    assert ending.sum() == pytest.approx(calendar.initial.sum())
    assert ending[outcomes] == pytest.approx(calendar.probability, abs=cut.probability + 1e-12)
