import pytest
from typer.testing import CliRunner

from brexitlab.cli import app
from brexitlab.tables import read_table


def run(*arguments):
    result = CliRunner().invoke(app, ["table", *map(str, arguments)])
    return result.exit_code, " ".join(result.output.split())


def test_describes_wiod(shared):
    status, text = run(shared / "data/mrio/wiod2013_2011.npz")
    assert status == 0
    for fact in (
        "1,435 rows",
        "million USD",
        "0.0418% of world output",
        "empty sectors 22",
        "0 intermediate, 352 final",
        "GBR 4,419,107 2,337,342 699,470 713,707",
        "With --balance: Set",
    ):
        assert fact in text


def test_aggregates_then_balances_then_converts(small, cells, write, tmp_path):
    out = tmp_path / "out.npz"
    options = ["--regions", "GBR, EU27", "--sectors", "all", "--balance", "--unit", "million"]
    status, text = run(write(cells), *options, "--out", out)
    assert status == 0
    assert "Balanced by RAS" in text
    assert read_table(out) == small.around("GBR", "EU27").aggregate(sectors="all").balance()
    assert read_table(out).unit == "million"


def test_a_sector_map_is_kept_in_the_converted_table(small, write, tmp_path):
    small.replace(sectors=["[b]wheat", "haircuts"]).save(tmp_path / "own.csv")
    kinds = write([["Sector", "Kind"], ["[b]wheat", "ag"], ["Haircuts", "services"]], "map.csv")
    _, text = run(tmp_path / "own.csv", "--sector-map", kinds, "--out", tmp_path / "own.npz")
    assert "[b]wheat" in text
    assert read_table(tmp_path / "own.npz").sector_kinds == ("AG", "SERV")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--regions", "GRB"], "Did you mean 'GBR'"),
        (["--sectors", "good_services"], "Did you mean 'goods_services'"),
        (["--decimal", "x"], "decimal mark"),
        (["--sheet", "x"], "not a workbook"),
    ],
)
def test_bad_input_leaves_the_old_file(cells, write, options, message):
    out = write([["old"]], "out.csv")
    status, text = run(write(cells), *options, "--out", out)
    assert (status, out.read_text()) == (2, "old\n")
    assert message in text


def test_the_source_is_not_overwritten(cells, write):
    path = write(cells)
    assert run(path, "--sectors", "all", "--out", path)[0] == 2
