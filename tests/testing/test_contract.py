"""The contract accepts an honest model, and each clause catches the fault that it is there for."""

from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given

import brexitlab as bl
from brexitlab.testing import assert_contract, scenarios


@dataclass(frozen=True)
class Static:
    fault: str = ""
    name: str = "static"

    def solve(self, scenario):
        calendar = scenario.calendar()
        size = [sum(b.ntb_pct for b in state.barriers) for state in scenario.states.values()]
        loss = -0.1 * np.array(size, dtype=float)
        if self.fault == "offset":
            loss -= 0.01
        if self.fault == "order":
            loss *= 1 + np.arange(len(loss))
        if self.fault == "count":
            loss *= len(loss)
        if self.fault == "calendar":
            loss *= calendar.first / 2015
        lead = int(self.fault == "early")
        histories = [
            calendar.history(name, len(calendar.years) + lead) for name in calendar.outcomes
        ]
        gdp = np.repeat(loss[np.array(histories)][:, None, lead:], 3, axis=1)
        common = {"gdp": gdp, "gdp_long_run": gdp[..., -1]}
        if self.fault == "uncertain":
            common["uncertainty_realised"] = gdp[..., -1] / 100
        if self.fault == "probability":
            common["probability"] = np.full(len(gdp), 1 / len(gdp))
        result = bl.build_result(self.name, scenario, common)
        return result.drop_vars("exports") if self.fault == "incomplete" else result


@given(scenarios(wedges=False))
def test_an_honest_model_keeps_it(scenario):
    assert_contract(Static(), scenario)


@pytest.mark.parametrize(
    ("fault", "clause"),
    [
        ("incomplete", "exports is missing"),
        ("probability", "probabilities"),
        ("offset", "no shock, no change"),
        ("uncertain", "a certain future"),
        ("order", "order of states"),
        ("count", "splitting a state"),
        ("calendar", "whenever it comes"),
        ("early", "until they part"),
    ],
)
def test_each_clause_can_fail(fault, clause):
    with pytest.raises(AssertionError, match=clause):
        assert_contract(Static(fault), bl.load_scenario("steinberg2017"))
