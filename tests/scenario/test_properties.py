from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brexitlab as bl
from brexitlab.scenario import parse_scenario
from brexitlab.testing import scenarios

# These cases take milliseconds, so there can be many more than of those that solve a model.
many = settings(max_examples=10 * settings().max_examples)

JUNK = ["nan", "-inf", "true", '""', "[]", "{}", "[[1]]", "1e999", "-100", "2016-06-23", "9" * 400]


@many
@given(scenarios(), st.text(min_size=1))
def test_scenarios_survive_their_file(scenario, name):
    named = scenario.replace(name=name, states={**scenario.states, name: {}})
    assert parse_scenario(named.to_toml()) == named


@many
@given(scenarios())
def test_probabilities_are_those_of_the_chain_run_forward(scenario):
    for calendar in (scenario.calendar(1), scenario.calendar(4)):
        chances = calendar.initial
        for period in range(1000):
            chances = chances @ calendar.transition(period)
        ends = [calendar.states.index(outcome) for outcome in calendar.outcomes]
        assert calendar.probability == pytest.approx(chances[ends])
        assert np.delete(chances, ends).sum() < 1e-9


@many
@given(scenarios(), st.data())
def test_a_damaged_file_is_read_or_refused_with_our_own_error(tmp_path_factory, scenario, data):
    content = scenario.to_toml().encode()
    values = [place + 2 for place in range(len(content)) if content[place : place + 2] == b"= "]
    start = data.draw(st.sampled_from(values) | st.integers(0, len(content)))
    end = start + data.draw(st.integers(0, 12))
    junk = data.draw(st.binary(max_size=4) | st.sampled_from(JUNK).map(lambda t: f"{t} #".encode()))
    path = tmp_path_factory.getbasetemp() / "damaged.toml"
    path.write_bytes(content[:start] + junk + content[end:])
    with suppress(bl.InputError):
        assert bl.load_scenario(path).outcomes
