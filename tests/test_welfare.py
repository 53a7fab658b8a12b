import numpy as np
import pytest

from brexitlab.welfare import certainty_equivalent, consumption_equivalent, percent_change


@pytest.mark.parametrize("risk_aversion", [0, 0.5, 1, 2, 5])
def test_equals_the_utility_summed_year_by_year(risk_aversion):
    path = np.r_[1.0, 0.9, 1.2, np.full(3000, 0.8)]
    weights = 0.02 * 0.98 ** np.arange(len(path))
    if risk_aversion == 1:
        expected = np.exp(weights @ np.log(path))
    else:
        expected = (weights @ path ** (1 - risk_aversion)) ** (1 / (1 - risk_aversion))
    ours = consumption_equivalent(path[:4], discount_factor=0.98, risk_aversion=risk_aversion)
    assert ours == pytest.approx(expected, rel=1e-12)


def test_risk_aversion_of_two_gives_the_harmonic_mean():
    assert certainty_equivalent([1, 3], [0.5, 0.5], 2) == pytest.approx(1.5)


def test_is_continuous_at_log_utility():
    assert certainty_equivalent([1, 4], [0.5, 0.5], 1 + 1e-13) == pytest.approx(2, rel=1e-12)


def test_a_loss_is_negative():
    assert percent_change(99, 100) == pytest.approx(-1)
