"""No part of a result can be edited, and no other question put in its place, unseen."""

import json

import numpy as np
import pytest

import brexitlab as bl
from brexitlab.gvc import GVC
from brexitlab.gvc.proof.conditions import conditions
from brexitlab.results import parameters_of
from brexitlab.results.stored_table import TABLE_VARIABLES, table_in


@pytest.fixture(scope="module", params=["static", "capital"])
def model(request):
    short = {"horizon": 12} if request.param == "capital" else {}
    return GVC(variant=request.param, deficits="fixed", tariffs=[("*", "*", "goods", 3)], **short)


@pytest.fixture(scope="module")
def solved(model, steinberg):
    return model.solve(steinberg)


def broken(result):
    with np.errstate(all="ignore"):
        found = conditions(result, table_in(result))
    return {name for name, (error, most) in found.items() if not error <= most}


def test_a_result_passes_as_it_was_saved(solved, tmp_path, failures):
    bl.save(solved, tmp_path / "result.nc")
    assert not failures(bl.load(tmp_path / "result.nc"))


def test_one_number_of_each_variable(solved):
    random = np.random.default_rng(0)
    for name, variable in solved.data_vars.items():
        values = variable.to_numpy().copy()
        at = random.integers(values.size)
        whole = values.dtype.kind == "i"
        values.flat[at] = np.nan_to_num(values.flat[at]) + (1 if whole else 0.01)
        edited = solved.assign({name: variable.copy(data=values)})
        if name in TABLE_VARIABLES:  # which `check` holds to the checksum
            assert not bl.check(edited)["passed"].all(), name
        else:
            assert broken(edited), name


def test_each_coordinate(solved):
    for name, labels in solved.coords.items():
        swapped = labels.copy(data=np.roll(labels.to_numpy(), 1))
        assert f"labels of {name}" in broken(solved.assign_coords({name: swapped.variable}))
    assert broken(solved.assign_coords(year=solved["year"] + 1))
    regions = dict.fromkeys(["region", "exporter", "importer"], ("EU27", "GBR", "ROW"))
    assert broken(solved.assign_coords({name: list(new) for name, new in regions.items()}))
    trade = solved["trade_volume"].variable
    turned = ("state", "importer", "exporter"), trade.to_numpy()
    assert broken(solved.assign(trade_volume=turned)) == {"trade_volume"}


@pytest.mark.parametrize("name", ["gdp_volume", "terms_of_trade_long_run"])
def test_a_variable_that_is_missing_or_blank(solved, name):
    assert broken(solved.drop_vars(name)) == {name}
    assert broken(solved.assign({name: solved[name] * np.nan})) == {name}


def test_the_answer_to_a_smaller_shock(model, steinberg):
    smaller = model.solve(steinberg.scaled(0.1)).assign_attrs(scenario=steinberg.to_toml())
    assert broken(smaller) == {"trade costs are the scenario's"}


@pytest.mark.parametrize(
    ("change", "condition"),
    [
        ({"armington_elasticity": 4}, "elasticities are the parameters'"),
        ({"tariffs": []}, "the table's tariffs are the question's"),
        ({"deficits": "zero"}, "deficits are the table's"),
        ({"deficits": "ras"}, "flows are the table's"),
        ({"risk_aversion": 3}, "welfare_expected"),
        ({"discount_factor": 0.95}, "welfare_realised"),
    ],
)
def test_other_parameters(solved, change, condition):
    stated = json.dumps(parameters_of(solved) | change)
    assert condition in broken(solved.assign_attrs(parameters=stated))


@pytest.mark.parametrize(
    "change",
    [
        {"variant": "static"},
        {"capital_share": 0.3},
        {"depreciation": 0.07},
        {"investment_curvature": 0.7},
        {"horizon": 99},
    ],
)
def test_other_parameters_of_capital(capital_result, change):
    stated = json.dumps(parameters_of(capital_result) | change)
    assert broken(capital_result.assign_attrs(parameters=stated))


def test_another_table(model, solved, steinberg):
    table = bl.read_table()
    other = model.replace(table=table.replace(final=1.01 * table.final)).solve(steinberg)
    assert conditions(other, table)["flows are the table's"].error > 1e-3
