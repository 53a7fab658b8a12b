import numpy as np
import pytest

import brexitlab as bl
from brexitlab.gvc import GVC


def failures(verdict):
    return " | ".join(verdict["condition"].values[~verdict["passed"].values])


@pytest.fixture(scope="module", params=["gvc", "trade_dsge", "firms"])
def reloaded(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "result.nc"
    bl.save(bl.run(request.param), path)
    return bl.load(path)


def test_a_saved_result_passes(reloaded):
    verdict = bl.check(reloaded)
    assert verdict.sizes["condition"] > 5
    assert (verdict["error"] <= verdict["tolerance"]).all(), failures(verdict)


@pytest.mark.parametrize("edit", [0.01, np.nan])
@pytest.mark.parametrize("name", ["welfare_long_run", "gdp", "consumption", "probability"])
def test_an_edited_result_fails_by_name(reloaded, name, edit):
    edited = reloaded.copy(deep=True)
    edited[name].loc[{"outcome": "hard"}] += edit
    assert name[:7].lower() in failures(bl.check(edited)).lower()


def test_a_result_without_its_solution_is_not_waved_through(reloaded):
    stripped = reloaded.drop_vars([n for n in reloaded.variables if n.startswith("solution_")])
    with pytest.raises(bl.InputError, match="not whole"):
        bl.check(stripped)


def test_a_comparison_is_solved_again_and_held_to_its_numbers(comparison, tmp_path):
    bl.save(comparison, tmp_path / "all.nc")
    assert failures(bl.check(tmp_path / "all.nc")) == ""
    edited = comparison.copy(deep=True)
    edited["gdp_long_run"].loc["firms", "hard", "GBR"] = -3
    assert failures(bl.check(edited)) == "firms: gdp_long_run as compared"


def test_a_comparison_carries_a_small_table_and_asks_for_a_large_one():
    small = bl.read_table().aggregate(sectors="all")
    assert failures(bl.check(bl.compare(None, [GVC(small)]))) == ""
    random = np.random.default_rng(0)
    large = bl.Table(
        random.uniform(0, 1, (63, 63)),
        random.uniform(10, 30, (63, 3)),
        regions=["GBR", "EU27", "ROW"],
        sectors=[f"s{number}" for number in range(21)],
    )
    result = bl.compare(None, [GVC(large)])
    with pytest.raises(bl.InputError, match="--table"):
        bl.check(result)
    assert failures(bl.check(result, table=large)) == ""


def test_a_study_is_not_an_equilibrium(thumb):
    with pytest.raises(bl.InputError, match="sweep"):
        bl.check(bl.sweep(thumb(), None, {"slope": [1]}))
