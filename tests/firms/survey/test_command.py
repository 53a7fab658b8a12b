import pytest
from typer.testing import CliRunner

from brexitlab import load_scenario
from brexitlab.cli import app
from brexitlab.firms import read_moments


def brexitlab(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments])


def test_it_prints_the_fit_and_writes_a_scenario_that_run_reads(tmp_path, published_fit):
    result = brexitlab("estimate", "--out", tmp_path / "fit.toml")
    assert result.exit_code == 0
    printed = " ".join(result.stdout.split())
    assert "standard deviation of a firm's own change 5.90 6.56" in printed
    assert "share of firms that lose 41.29" in printed
    assert "pins down 9 of 9" in printed
    assert "_" not in printed
    assert load_scenario(tmp_path / "fit.toml") == published_fit.scenario.replace(name="fit")
    assert brexitlab("run", "firms", tmp_path / "fit.toml").exit_code == 0


def test_the_template_can_be_edited_and_read(tmp_path):
    template, path = brexitlab("estimate", "--template").stdout, tmp_path / "ours.csv"
    path.write_text(template)
    assert read_moments(path) == read_moments()

    path.write_text(template.replace("no_deal,44", "no_deal,30"))
    options = ["--reading", "long-run", "--starts", 3, "--out", tmp_path / "ours.toml"]
    assert brexitlab("estimate", path, *options).exit_code == 0
    scenario = load_scenario(tmp_path / "ours.toml")
    assert scenario.calendar(4).probability == pytest.approx([0.09, 0.61, 0.30])
    assert "once capital has adjusted" in scenario.notes[0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.csv", "--out", "kept.toml"], "no such file"),
        (["kept.toml", "--out", "kept.toml"], "would be lost"),
        (["--out", "fit.csv"], "ends in .toml"),
        (["--out", "nowhere/fit.toml"], "does not exist"),
        (["--set", "wages=2", "--out", "kept.toml"], "Did you mean 'wage'"),
        (["--template", "--out", "kept.toml"], "takes no files"),
    ],
)
def test_bad_input_loses_nothing(tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "kept.toml").write_text("mine")
    result = brexitlab("estimate", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("kept.toml", "mine")]
