import os
import signal
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy import stats

import brexitlab as bl
from brexitlab.gvc import GVC
from brexitlab.studies.sweeping import memory

HARD = {"outcome": "hard", "region": "GBR"}
BARRIERS = 6.53 + 5.21


def logging_model(folder, trouble=None):
    """A model that leaves a file for each solve. Made here, so that it travels by value."""

    @dataclass(frozen=True)
    class Logged:
        size: float = 0.0
        name: str = "logged"

        def solve(self, scenario):
            if trouble:
                trouble(self.size)
            Path(folder, f"{self.size:g}-{os.getpid()}-{time.monotonic_ns()}").touch()
            return bl.build_result(
                self.name, scenario, {"welfare_long_run": np.full((3, 3), self.size)}
            )

    return Logged()


def test_each_point_of_a_grid_is_that_models_own_result(tmp_path):
    scenario = bl.load_scenario()
    over = {"armington_elasticity": [3, 8], "shock_scale": [0.5, 1, 2], "belief_hard": [0.1, 0.9]}
    swept = bl.sweep(GVC(), scenario, over, workers=1)
    assert swept["welfare_expected"].dims == (*over, "as_of", "region")
    point = swept.sel(armington_elasticity=8, shock_scale=2, belief_hard=0.9)
    alone = GVC(armington_elasticity=8).solve(scenario.scaled(2).with_beliefs(hard=0.9))
    np.testing.assert_allclose(point["welfare_expected"], alone["welfare_expected"])
    bl.save(swept, tmp_path / "sweep.nc")
    xr.testing.assert_identical(bl.load(tmp_path / "sweep.nc"), swept)


def test_bands_and_ranking_of_a_sum_of_uniform_draws(thumb):
    over = {"slope": bl.Uniform(0, 1), "bend": stats.uniform(0, 2 / BARRIERS)}
    swept = bl.sweep(thumb(), None, over, draws=150, workers=1).sel(HARD)
    # The loss is BARRIERS * (U(0, 1) + U(0, 2)): variances of 1 to 4, and a median of 1.5.
    assert swept["welfare_long_run_importance"].values == pytest.approx([0.2, 0.8], abs=0.08)
    median = swept["welfare_long_run_band"].sel(quantile=0.5).item()
    assert median == pytest.approx(-1.5 * BARRIERS, rel=0.08)


def test_an_input_that_does_nothing_ranks_at_zero_and_seeds_repeat(thumb):
    over = {"slope": bl.Uniform(0, 1), "belief_hard": bl.Uniform(0.1, 0.9)}
    one, again, other = (bl.sweep(thumb(), None, over, draws=8, seed=s) for s in (1, 1, 2))
    assert one["welfare_long_run_importance"].sel(HARD).values == pytest.approx([1, 0], abs=1e-9)
    assert one.identical(again) and not one["slope"].equals(other["slope"])


def test_a_point_with_no_equilibrium_is_marked_and_the_rest_go_on(thumb):
    swept = bl.sweep(thumb(), None, {"slope": [1, 200, 2]})
    assert swept["solved"].values.tolist() == [True, False, True]
    assert swept["reason"].values.tolist() == ["", "the slope is too steep", ""]
    np.testing.assert_allclose(
        swept["welfare_long_run"].sel(HARD), [-BARRIERS, np.nan, -2 * BARRIERS]
    )
    assert not bl.sweep(thumb(), None, {"slope": [200]})["solved"].any()


def test_a_csv_file_says_what_was_drawn_and_keeps_its_values_numeric(thumb, tmp_path):
    swept = bl.sweep(thumb(), None, {"slope": bl.Uniform(50, 150)}, draws=4)
    bl.save(swept, tmp_path / "sweep.csv")
    rows = pd.read_csv(tmp_path / "sweep.csv", low_memory=False).set_index("variable")
    assert rows.loc["slope", "value"].tolist() == pytest.approx(swept["slope"].values)
    assert rows.loc["solved", "value"].sum() == 2
    assert rows.loc["reason", "text"].dropna().tolist() == ["the slope is too steep"] * 2


def test_outcomes_that_vanish_at_some_points_are_nan_there():
    swept = bl.sweep("gvc", None, {"belief_hard": [0, 0.5, 1]})
    missing = swept["welfare_long_run"].sel(outcome=["soft", "hard"], region="GBR").isnull()
    assert missing.values.tolist() == [[False, True], [False, False], [True, False]]


@pytest.mark.parametrize(
    ("over", "message"),
    [
        ({"armington_elasticty": [3]}, "Did you mean 'armington_elasticity'"),
        ({"armington_elasticity": [3, -1]}, "above 1"),
        ({"armington_elasticity": 3}, "list of values"),
        ({"shock_scale": [1, 1]}, "each value once"),
        ({"belief_hrad": [0.5]}, "Did you mean 'hard'"),
        ({"shock_scale": range(1000), "ntb_share": np.linspace(0, 1, 1000)}, "1,000,000 points"),
        ({"shock_scale": range(10**12)}, "limit of 100,000"),
        ({"year": [2020]}, "cannot be swept"),
        ({}, "Nothing to sweep"),
    ],
)
def test_bad_sweeps_are_refused_before_any_solve(over, message):
    with pytest.raises(bl.InputError, match=message):
        bl.sweep(GVC(), None, over)


def test_an_interrupted_sweep_resumes_without_redoing_points(tmp_path):
    (solves := tmp_path / "solves").mkdir()
    checkpoint, over = tmp_path / "checkpoint", {"size": [1, 2, 3, 4, 5]}

    def interrupt(size):
        if size == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bl.sweep(logging_model(solves, interrupt), None, over, workers=1, checkpoint=checkpoint)
    with checkpoint.open("a") as file:
        file.write('\n["a line cut sho')
    swept = bl.sweep(logging_model(solves), None, over, workers=1, checkpoint=checkpoint)
    assert swept["welfare_long_run"].sel(HARD).values.tolist() == over["size"]
    assert sorted(path.name[0] for path in solves.iterdir()) == list("12345")


def test_a_checkpoint_never_overwrites_another_file(thumb, tmp_path):
    (tmp_path / "thesis.tex").write_text("Chapter 1")
    with pytest.raises(bl.InputError, match="not a sweep's checkpoint"):
        bl.sweep(thumb(), None, {"slope": [1]}, checkpoint=tmp_path / "thesis.tex")
    assert (tmp_path / "thesis.tex").read_text() == "Chapter 1"


def test_workers_are_other_processes(tmp_path):
    swept = bl.sweep(logging_model(tmp_path), None, {"size": [3, 1, 2]}, workers=2)
    assert swept["welfare_long_run"].sel(HARD).values.tolist() == [3, 1, 2]
    assert str(os.getpid()) not in {path.name.split("-")[1] for path in tmp_path.iterdir()}


def test_a_cluster_finishes_the_sweep_when_one_of_two_workers_is_lost(tmp_path):
    distributed = pytest.importorskip("distributed")
    (solves := tmp_path / "solves").mkdir()
    lost = tmp_path / "lost"

    def die_once(size):
        if size == 6 and not lost.exists():
            lost.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)

    model = logging_model(solves, die_once)
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        swept = bl.sweep(model, None, {"size": range(12)}, scheduler=cluster.scheduler_address)
    assert swept["welfare_long_run"].sel(HARD).values.tolist() == list(range(12))
    assert lost.read_text() != str(os.getpid())


def test_keep_takes_names_and_groups_and_reaches_sectors():
    over = {"trade_elasticity": [2, 6]}
    swept = bl.sweep("gvc", None, over, keep=["headline", "output_long_run"], workers=1)
    assert "year" not in swept.dims and "wage_long_run" not in swept
    alone = GVC(armington_elasticity=7).solve(bl.load_scenario())
    for name in ("output_long_run", "welfare_expected"):
        np.testing.assert_allclose(swept[name].sel(trade_elasticity=6), alone[name], atol=1e-9)
    with pytest.raises(bl.InputError, match="Did you mean 'gdp_long_run'"):
        bl.sweep("gvc", None, over, keep="gdp_longrun")


@pytest.mark.parametrize(
    ("keep", "printed"),
    [("gdp", "Real GDP"), ("gdp_long_run,wage_long_run", "median"), ("headline", "Welfare")],
)
def test_the_command_prints_whatever_was_kept(command, keep, printed):
    status, out, _ = command("sweep", "gvc", "--over", "shock_scale=1,2", "--keep", keep)
    assert status == 0 and printed in out


def test_a_range_given_to_over_points_to_draw(command):
    status, _, error = command("sweep", "gvc", "--over", "armington_elasticity=3:8")
    assert status == 2 and "--draw armington_elasticity=3:8" in error


def test_a_sweep_too_large_is_refused_after_one_solve_with_a_choice_that_fits(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(memory, "room", lambda: 1e9)
    with pytest.raises(bl.InputError, match=r"100,000 points would take 1\.8 GB.*--keep headline"):
        bl.sweep(logging_model(tmp_path), None, {"size": range(100_000)}, workers=1)
    assert len(list(tmp_path.iterdir())) == 1


def test_a_large_sweep_is_still_checked_at_its_extremes():
    with pytest.raises(bl.InputError, match="ntb_share"):
        bl.sweep("gvc", None, {"ntb_share": np.linspace(0, 1.00001, 50_000)})


def test_the_result_does_not_depend_on_the_order_of_arrival(tmp_path):
    checkpoint, beliefs = tmp_path / "kept", [1, 0.5, 0]
    bl.sweep("gvc", None, {"belief_hard": [0]}, checkpoint=checkpoint)
    resumed = bl.sweep("gvc", None, {"belief_hard": beliefs}, checkpoint=checkpoint, workers=1)
    xr.testing.assert_identical(resumed, bl.sweep("gvc", None, {"belief_hard": beliefs}, workers=1))


def test_caveats_survive_the_journal(thumb, tmp_path):
    scenario = bl.load_scenario().replace(caveats=["Mind the gap."])
    for _ in range(2):
        swept = bl.sweep(thumb(), scenario, {"slope": [1]}, checkpoint=tmp_path / "kept")
        assert swept.attrs["caveats"] == "Mind the gap."


def test_a_belief_in_a_state_with_a_slash_can_be_saved(thumb, tmp_path):
    event = {"date": 2021, "from": "in", "to": {"deal": 0.5, "no deal/WTO": 0.5}}
    states = {"in": {}, "deal": {}, "no deal/WTO": {}}
    scenario = bl.Scenario(announced=2020, start="in", states=states, events=[event])
    swept = bl.sweep(thumb(), scenario, {"belief_no deal/WTO": [0.2, 0.7]})
    for suffix in ("csv", "xlsx", "nc"):
        bl.save(swept, tmp_path / f"sweep.{suffix}")
    xr.testing.assert_identical(bl.load(tmp_path / "sweep.nc"), swept)
