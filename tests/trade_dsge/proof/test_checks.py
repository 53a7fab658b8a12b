import numpy as np
import pytest

import brexitlab as bl
from brexitlab.results import COMMON_VARIABLES
from brexitlab.trade_dsge import TradeDSGE


@pytest.mark.parametrize("accounting", ["consistent", "published"])
@pytest.mark.parametrize("variant", TradeDSGE.variants())
def test_every_variant_is_proved(variant, accounting, failures):
    model = TradeDSGE(variant=variant, accounting=accounting, horizon=30)
    assert not failures(model.solve(bl.load_scenario("steinberg2017_sectors")))


def test_each_budget_holds_though_it_is_never_imposed(baseline):
    largest_gdp = 2284  # errors are in proportion to GDP, and home's is 100
    assert bl.check(baseline).error.sel(condition="household budgets") * largest_gdp < 1e-9


def test_the_double_count_breaks_the_papers_budget(brexit, baseline, failures):
    published = TradeDSGE(accounting="published").solve(brexit)
    relabelled = published.assign_attrs(parameters=baseline.attrs["parameters"])
    assert "household budgets" in failures(relabelled)


def test_a_saved_result_passes(baseline, tmp_path, failures):
    bl.save(baseline, tmp_path / "result.nc")
    assert not failures(bl.load(tmp_path / "result.nc"))


@pytest.mark.parametrize("edit", [lambda x: x + 1e-5, lambda x: np.nan])
@pytest.mark.parametrize("name", [name for name in COMMON_VARIABLES if name != "probability"])
def test_an_edited_finding_fails_by_name(baseline, name, edit, failures):
    values = baseline[name].values.copy()
    values.flat[-1] = edit(values.flat[-1])
    edited = baseline.assign({name: baseline[name].copy(data=values)})
    assert failures(edited) == {f"{name} follows from the solution"}


@pytest.mark.parametrize(
    ("name", "condition"),
    [
        ("solution_wage", "labour markets clear"),
        ("solution_capital", "capital accumulation"),
        ("solution_bond_price", "Euler equation for bonds"),
        ("solution_participation", "conservation of firms"),
        ("solution_incumbency_value", "Bellman equation of exporters"),
        ("solution_chance", "beliefs are the scenario's"),
    ],
)
def test_an_edited_solution_fails_by_name(baseline, name, condition, failures):
    edited = baseline.copy(deep=True)
    edited[name][20] *= 1 + 1e-6
    assert condition in failures(edited)
