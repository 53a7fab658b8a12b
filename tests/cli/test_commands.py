import re
import subprocess
import sys

import pytest

import brexitlab as bl
from brexitlab._files import data_path
from brexitlab.gvc import GVC
from brexitlab.results import parameters_of
from brexitlab.scenario import built_in_scenarios
from brexitlab.studies.replicate import siameh2022


def test_compare_prints_models_in_columns_with_units_and_notes(command, tmp_path):
    status, out, err = command("compare", "--out", tmp_path / "all.nc")
    assert status == 0
    assert re.search(r"gvc +trade_dsge +firms\n", out)
    assert re.search(r"Hard Brexit \(12\.5%\) +-0\.936 +-1\.159 +-1\.38\d\n", out)
    assert "Percent change" in out and "fixed wage" in " ".join(out.split())
    assert out.startswith("In the long run") and "RAS" not in out
    assert "Solving" in err and "Solving" not in out
    assert bl.load(tmp_path / "all.nc").sizes["model"] == 3


@pytest.mark.parametrize("whole", [["--all"], ["--format", "markdown"]])
def test_all_and_other_formats_keep_every_row_and_note(command, whole):
    short, long = command("run", "gvc")[1], command("run", "gvc", *whole)[1]
    for words in ("RAS", "Value added, long run"):
        assert words not in short and words in long


def test_a_setting_goes_to_one_model_or_to_all_that_have_it(command, tmp_path):
    settings = ["--set", "trade_elasticity=6", "--set", "firms.capital_step=0.04"]
    status, out, _ = command("compare", "tca", *settings, "--out", tmp_path / "c.nc")
    parameters = parameters_of(bl.load(tmp_path / "c.nc"))
    assert status == 0 and "Beside the published estimates" in out
    assert [parameters[name]["trade_elasticity"] for name in ("gvc", "trade_dsge")] == [6, 6]
    assert parameters["firms"]["capital_step"] == 0.04


def test_run_takes_a_variant_and_settings(command, tmp_path):
    settings = ["--variant", "autarky", "--set", "risk_aversion=3", "--set", "accounting=published"]
    assert command("run", "trade_dsge", *settings, "--out", tmp_path / "r.nc")[0] == 0
    parameters = bl.load(tmp_path / "r.nc").attrs["parameters"]
    for setting in ('"financial_markets": "autarky"', '"risk_aversion": 3.0', '"published"'):
        assert setting in parameters


def test_run_gvc_reports_every_region_of_the_whole_wiod_table(command, shared, tmp_path):
    table = bl.read_table(shared / "data/mrio/wiod2013_2011.npz")
    table.save(tmp_path / "wiod.csv")
    status, out, _ = command("run", "gvc", "--table", tmp_path / "wiod.csv")
    assert status == 0
    assert (
        sum(bool(re.search(rf"^\w.* \({region}\) +-?\d", out, re.M)) for region in table.regions)
        == 41
    )


def test_a_printed_scenario_is_a_file_to_start_from(command, tmp_path):
    listing = command("scenarios")[1]
    assert listing.index("steinberg2017 (default)") < listing.index("faccini2020")
    assert all(f"  {name} " in listing for name in built_in_scenarios())
    (tmp_path / "mine.toml").write_text(command("scenarios", "tca")[1], encoding="utf-8")
    assert bl.load_scenario(tmp_path / "mine.toml") == bl.load_scenario("tca")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "gcv"], "Did you mean 'gvc'"),
        (["run", "gvc", "steinberg"], "Did you mean 'steinberg2017'"),
        (["run", "firms", "--set", "deprecation=0.1"], "Did you mean 'depreciation'"),
        (["run", "firms", "--set", "depreciation=nan"], "depreciation"),
        (["run", "gvc", "--set", "self=1"], "unknown parameter"),
        (["run", "firms", "--set", "depreciation"], "--set"),
        (["run", "firms", "--variant", "2021"], "unknown variant"),
        (["run", "gvc", "--variant", "other"], "variant"),
        (["run", "trade_dsge", "--set", "table=3"], "table"),
        (["compare", "--table", "absent.csv"], "absent.csv"),
        (["compare", "--format", "word"], "unknown format"),
        (["compare", "--set", "gcv.variant=capital"], "Did you mean 'gvc'"),
        (["compare", "--set", "trade_elasticty=3"], "Did you mean 'trade_elasticity'"),
        (["compare", "--regions", ","], "--regions names nothing"),
        (["compare", "--regions", "IRL"], "no separate Ireland"),
        (["sweep", "gvc"], "--over"),
        (["sweep", "gvc", "--draw", "shock_scale=2"], "two bounds"),
        (["explain", "wating"], "Did you mean 'waiting'"),
        (["implied", "gvc", "--target", "hard=much"], "hard"),
        (["check", "absent.nc"], "absent.nc"),
        (["replicate", "steinberg"], "Did you mean 'steinberg2017'"),
    ],
)
def test_bad_input_exits_2_and_leaves_the_old_file(command, tmp_path, arguments, message):
    (tmp_path / "old.nc").write_text("precious")
    status, out, err = command(*arguments, "--out", tmp_path / "old.nc")
    assert (status, out) == (2, "")
    assert message in err and err.count("Error:") == 1
    assert (tmp_path / "old.nc").read_text() == "precious"


def test_a_mistyped_region_names_the_file_the_key_and_the_nearest(command, tmp_path):
    text = data_path("scenarios/steinberg2017.toml").read_text().replace('"home"', '"GRB"', 1)
    (tmp_path / "mine.toml").write_text(text)
    status, _, err = command("compare", tmp_path / "mine.toml")
    assert status == 2
    assert all(words in err for words in ("mine.toml", "importer", "Did you mean 'GBR'"))


def test_no_equilibrium_exits_3_and_leaves_the_old_file(command, tmp_path, monkeypatch):
    def fail(self, scenario):
        raise bl.ConvergenceError("the labour market of GBR is off by 0.1")

    monkeypatch.setattr(GVC, "solve", fail)
    (tmp_path / "old.nc").write_text("precious")
    status, out, err = command("run", "gvc", "--out", tmp_path / "old.nc")
    assert (status, out) == (3, "") and "labour market of GBR" in err
    assert (tmp_path / "old.nc").read_text() == "precious"


def test_check_exits_1_and_names_what_was_edited(command, tmp_path):
    result = bl.run("gvc")
    bl.save(result, tmp_path / "good.nc")
    bl.save(result.assign(welfare_long_run=result["welfare_long_run"] / 2), tmp_path / "bad.nc")
    assert command("check", tmp_path / "good.nc")[0] == 0
    status, out, _ = command("check", tmp_path / "bad.nc")
    assert status == 1 and re.search("Failed: .*welfare", out)


def test_replicate_exits_1_when_a_figure_fails(command, tmp_path, monkeypatch):
    assert command("replicate", "siameh2022", "--out", tmp_path / "card.csv")[0] == 0
    header = (tmp_path / "card.csv").read_text(encoding="utf-8").splitlines()[0]
    assert header == "paper,item,published,computed,tolerance,status,note,basis,rounding,cause"
    monkeypatch.setattr(siameh2022, "compute", lambda table: {})
    assert command("replicate", "siameh2022")[0] == 1


def test_sweep_reads_grids_and_draws(command, tmp_path):
    inputs = ["--over", "deficits=ras,fixed", "--draw", "shock_scale=1:2", "--draws", 3]
    assert command("sweep", "gvc", *inputs, "--out", tmp_path / "s.nc")[0] == 0
    swept = bl.load(tmp_path / "s.nc")
    assert swept["solved"].sizes == {"deficits": 2, "draw": 3} and swept["solved"].all()


def test_help_imports_nothing_heavy():
    listing = [sys.executable, "-X", "importtime", "-m", "brexitlab", "--help"]
    done = subprocess.run(listing, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "compare" in done.stdout
    assert not imported & {"numpy", "pandas", "pydantic", "numba", "sympy", "matplotlib"}
