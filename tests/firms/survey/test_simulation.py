import numpy as np
import pytest

from brexitlab import InputError, load_scenario
from brexitlab.firms import Firms, survey_moments
from brexitlab.scenario import Scenario

# Within the rounding of the 2020 paper's Table 1, panel B.
NEAR_PRINTED = (
    0.010037,
    -0.00567,
    0.0455,
    -0.060357,
    0.054689,
    -0.045636,
    -0.00186,
    0.1005,
    0.459457,
)


def test_moments_on_the_grid_match_an_independent_implementation(with_wedges):
    ours = survey_moments(with_wedges(*NEAR_PRINTED), smooth=False)
    assert ours.unconditional == pytest.approx([17.8, 28.1, 35.5, 12.3, 6.3], abs=0.1)
    assert ours.hard == pytest.approx([21.4, 24.5, 44.0, 7.7, 2.4], abs=0.1)
    assert (ours.standard_deviation, ours.elasticity) == pytest.approx((6.90, -0.36), abs=0.01)


def test_the_printed_wedges_do_not_fit_as_long_run_changes():
    ours = survey_moments("faccini2020", reading="long_run")
    # An independent implementation; the paper prints 17.7 and 6.9.
    assert (ours.unconditional[0], ours.standard_deviation) == pytest.approx((45.9, 13.7), abs=0.05)


def test_smooth_moments_match_a_simulated_panel(with_wedges):
    """Draws firms, and has each fill in the questionnaire from its first-order condition."""
    model, tilt = Firms(), -0.05
    hours = model.steady_state()["baseline_hours_by_productivity"]
    logs = np.log(hours["productivity"].values)
    mean = np.average(logs, weights=hours)
    spread = np.sqrt(np.average((logs - mean) ** 2, weights=hours))
    log_a = np.random.default_rng(1).normal(mean, spread, 200_000)

    def sales(wedge):
        labour = (model.labour_elasticity * wedge / model.wage) ** (
            1 / (1 - model.labour_elasticity)
        )
        return wedge * labour**model.labour_elasticity

    wedges = np.outer([1.01, 0.99], [1, 1, 1]) * [[1.04, 1, 0.95], [1.02, 1, 0.94]]
    change = 100 * (sales(wedges.reshape(6, 1) * np.exp(tilt * log_a)) / sales(1) - 1)
    shares = np.array([0.2, 0.5, 0.3])
    chance = np.outer([0.515, 0.485], shares).ravel()
    bins = np.array([np.histogram(row, [-100, -10, -2, 2, 10, 100])[0] for row in change]) / 2000
    expected = chance @ change

    ours = survey_moments(with_wedges(0.01, -0.01, 0.04, -0.05, 0.02, -0.06, tilt, 0.2, 0.3))
    assert ours.unconditional == pytest.approx(chance @ bins, abs=0.2)
    assert ours.hard == pytest.approx(shares @ bins[3:], abs=0.2)
    assert ours.standard_deviation == pytest.approx(
        np.sqrt(chance @ (change - expected) ** 2).mean(), rel=1e-3
    )
    assert ours.elasticity == pytest.approx(np.polyfit(log_a, expected, 1)[0], rel=2e-3)


def test_any_outcomes_and_groups_can_be_surveyed():
    groups = [{"name": "exporters", "share": 0.25, "sales_pct": -8}]
    scenario = Scenario(
        announced=2020,
        start="now",
        states={"now": {}, "calm": {}, "deal": {"wedge": {}}, "war": {"wedge": {"groups": groups}}},
        events=[{"date": 2021, "from": "now", "to": {"calm": 0.2, "deal": 0.48, "war": 0.32}}],
    )
    ours = survey_moments(scenario, hard="war")
    assert ours.hard == pytest.approx([25, 0, 75, 0, 0])
    assert ours.unconditional == pytest.approx([10, 0, 90, 0, 0])
    assert (ours.never, ours.no_deal, ours.elasticity) == pytest.approx((20, 32, 0), abs=1e-9)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"scenario": "steinberg2017"}, "No outcome of 'steinberg2017' has a sales wedge"),
        ({"hard": "remain"}, "unknown outcome with a sales wedge 'remain'"),
        ({"reading": "longrun"}, "Did you mean 'long_run'"),
        ({"model": Firms(productivity_points=1)}, "has to vary"),
        ({"model": "firms"}, "not str"),
    ],
)
def test_what_cannot_be_surveyed_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        survey_moments(**{"scenario": "faccini2020"} | arguments)


def test_a_start_with_a_wedge_is_refused():
    paper = load_scenario("faccini2020")
    with pytest.raises(InputError, match="where this scenario starts"):
        survey_moments(paper.replace(states={**paper.states, "member": paper.states["soft"]}))
