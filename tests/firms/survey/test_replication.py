import pytest

from brexitlab import load_scenario
from brexitlab.firms import Firms
from brexitlab.studies.replicate._faccini import cumulative_loss


@pytest.mark.parametrize(
    ("scenario", "change", "independent"),
    [
        ("faccini2019_half_hazard", {}, -1.33),
        ("faccini2019", {"groups_known": True}, -1.75),
        ("faccini2019", {"fixed_cost": 0}, -2.31),
        ("faccini2019", {"fixed_cost": 0, "irreversibility": 0}, -0.50),
    ],
)
def test_the_experiments_that_2019_only_charts(scenario, change, independent):
    result = Firms(variant="2019", **change).solve(load_scenario(scenario))
    assert cumulative_loss(result, 12) == pytest.approx(independent, abs=0.08)
