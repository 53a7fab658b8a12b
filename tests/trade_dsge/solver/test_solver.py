import subprocess
import sys

import numpy as np
import pytest

from brexitlab.errors import ConvergenceError, InputError
from brexitlab.trade_dsge import TradeDSGE
from brexitlab.trade_dsge.economics.structure import FLAGS, Structure
from brexitlab.trade_dsge.model import prepare
from brexitlab.trade_dsge.solver import elimination, newton
from brexitlab.trade_dsge.solver.forest import Forest
from brexitlab.trade_dsge.solver.newton import Equations
from brexitlab.trade_dsge.symbolic import cache

VARIANTS = list(TradeDSGE.variants())
# Two roots, twins, triplets, an only child, and leaves at several depths.
PARENT = np.array([-1, -1, 0, 0, 1, 2, 2, 2, 5, 8])
CHANCE = np.array([1, 1, 0.3, 0.7, 1, 0.2, 0.5, 0.3, 1, 1])


def random_point(variant, brexit, **settings):
    calibration = prepare(TradeDSGE(variant=variant, **settings), brexit).calibration
    equations = Equations(cache.system_for(calibration.structure), calibration.values)
    sizes, random = equations.system.sizes, np.random.default_rng(len(variant))
    unknowns = random.normal(0, 0.004, (len(PARENT), sizes.unknowns))
    costs = random.uniform(0, 0.1, (len(PARENT), len(equations.system.costs)))
    endowment = equations.bequests(random.normal(0, 0.004, (2, sizes.unknowns)))
    return equations, Forest(PARENT, CHANCE, costs, endowment), unknowns


def central_differences(function, point, step=1e-7):
    """Derivatives by each column of `point`, all rows moved at once."""
    moves = step * np.eye(point.shape[1])
    return np.stack([function(point + m) - function(point - m) for m in moves], axis=-1) / (
        2 * step
    )


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_generated_jacobian_agrees_with_numerical_derivatives(variant, brexit):
    equations, forest, unknowns = random_point(variant, brexit)
    inputs, size = equations.inputs(forest, unknowns), sum(equations.system.sizes)
    inputs[1, -len(FLAGS) :] = 1, 1, 0, 0, 1  # one node is a steady state

    def rows(point):
        names = ("residuals", "bequests", "shared", "payoffs")
        return np.hstack([equations.run(name, point) for name in names])

    exact = np.zeros((len(forest), size, size))
    exact[:, *equations.system.pattern.T] = equations.run("jacobian", inputs)
    numerical = central_differences(rows, inputs)[..., :size]
    np.testing.assert_allclose(exact, numerical, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("variant", ["baseline", "autarky", "multi_sector_frictions"])
def test_elimination_gives_the_dense_newton_step(variant, brexit, monkeypatch):
    monkeypatch.setattr(elimination, "_ENTRIES_AT_A_TIME", 0)
    monkeypatch.setattr(elimination, "_LEAST_BATCH", 3)
    equations, forest, unknowns = random_point(variant, brexit)

    def stacked(point):
        return equations.residuals(forest, point.reshape(unknowns.shape)).reshape(1, -1)

    jacobian = central_differences(stacked, unknowns.reshape(1, -1))[0]
    residuals = equations.residuals(forest, unknowns)
    step = equations.newton_step(forest, equations.inputs(forest, unknowns), residuals)
    np.testing.assert_allclose(jacobian @ step.ravel(), -residuals.ravel(), atol=1e-5)


def test_continuation_reaches_the_answer_that_newton_does(brexit, monkeypatch, caplog):
    model, large = TradeDSGE(horizon=30), brexit.scaled(2)
    direct = model.solve(large)
    monkeypatch.setattr(newton, "_MOST_ITERATIONS", 5)
    with caplog.at_level("INFO"):
        staged = model.solve(large)
    assert "by stages" in caplog.text
    np.testing.assert_allclose(staged.consumption, direct.consumption, atol=1e-7)


@pytest.mark.parametrize("factor", [-5, 20])
def test_very_large_shocks(brexit, factor, failures):
    assert not failures(TradeDSGE(horizon=40).solve(brexit.scaled(factor)))


def test_without_adjustment_costs_capital_can_be_sold_off(brexit, failures):
    model = TradeDSGE(variant="multi_sector", investment_curvature=1, depreciation=0.02, horizon=30)
    result = model.solve(brexit.scaled(8))
    assert "investment is negative" in result.attrs["notes"]
    assert not failures(result)
    small = (model.replace(investment_curvature=φ).solve(brexit.scaled(0.1)) for φ in (1, 0.9999))
    np.testing.assert_allclose(*(one.consumption for one in small), atol=1e-3)


def test_rare_exit_is_solved_down_to_its_limit(brexit, failures):
    assert not failures(TradeDSGE(exit_rate=0.002, horizon=40).solve(brexit))
    with pytest.raises(InputError, match=r"exit_rate = 0.0002 is below 0.002"):
        TradeDSGE(exit_rate=0.0002).solve(brexit)


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"exit_rate": 0.005}, "raise exit_rate"),
        ({"investment_curvature": 0.99}, "Set investment_curvature"),
        ({"variant": "multi_sector", "accounting": "published"}, "no baseline.*published start"),
    ],
)
def test_advice_fits_the_cause(brexit, monkeypatch, settings, advice):
    monkeypatch.setattr(newton, "_MOST_ITERATIONS", 0)
    with pytest.raises(ConvergenceError, match=advice) as failure:
        TradeDSGE(horizon=10, **settings).solve(brexit)
    assert "smaller shock" not in str(failure.value)


def test_a_failure_names_the_equation_its_place_and_its_date(brexit, monkeypatch):
    monkeypatch.setattr(newton, "_MOST_ITERATIONS", 0)
    with pytest.raises(ConvergenceError, match=r"the price index \(GBR\) in 2019, state 'hard'"):
        TradeDSGE(variant="low_elasticity", export_margin="none").solve(brexit)


@pytest.mark.usefixtures("baseline")
def test_a_warm_run_does_not_import_sympy():
    code = (
        "import sys; from brexitlab.trade_dsge import TradeDSGE;"
        "TradeDSGE().solve('steinberg2017'); sys.exit('sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_directory", lambda: tmp_path)
    uncached = cache.system_for.__wrapped__
    structure = Structure(regions=2, export_margin=False, walras=1)
    first = uncached(structure)
    (file,) = tmp_path.iterdir()
    assert uncached(structure).variables == first.variables
    whole = file.read_bytes()
    flipped = [
        whole[:k] + bytes([whole[k] ^ 9]) + whole[k + 1 :] for k in range(8, len(whole), 9973)
    ]
    for damaged in [b"", whole[:500], *flipped]:
        file.write_bytes(damaged)
        for name, program in uncached(structure).programs.items():
            np.testing.assert_array_equal(program.steps, first.programs[name].steps)
        assert file.stat().st_size == len(whole)


def test_a_cache_that_cannot_be_written_costs_only_time(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setattr(cache, "cache_directory", lambda: tmp_path / "file")
    structure = Structure(regions=2, export_margin=False, walras=1)
    assert cache.system_for.__wrapped__(structure).sizes.unknowns == 14
