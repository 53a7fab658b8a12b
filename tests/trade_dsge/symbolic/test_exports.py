"""The Dynare file and the manual's equations, both written from the SymPy blueprint."""

import re

import pytest
from typer.testing import CliRunner

from brexitlab.cli import app
from brexitlab.errors import InputError
from brexitlab.trade_dsge import TradeDSGE
from brexitlab.trade_dsge.symbolic.manual import equations_markdown


@pytest.mark.parametrize("variant", ["baseline", "multi_sector_frictions"])
def test_the_file_is_square_and_declares_all_that_it_uses(variant, brexit):
    text = TradeDSGE(variant=variant).to_dynare(brexit.foreseen("hard"))
    var, varexo, parameters = (
        re.search(rf"^{word} ([^;]*);", text, re.M)[1].split()
        for word in ("var", "varexo", "parameters")
    )
    lines = re.search(r"^model;\n(.*?)\nend;", text, re.S | re.M)[1].splitlines()
    equations = [line for line in lines if line[0] not in "#["]
    local = [line.split()[1] for line in lines if line[0] == "#"]
    assert len(equations) == len(var)
    used = set(re.findall(r"\b[a-z]\w+", " ".join(line for line in lines if line[0] != "[")))
    assert used - {*var, *varexo, *parameters, *local} <= {"exp", "log", "sqrt", "max", "normcdf"}
    assert used >= {*var, *varexo}
    assert re.search(r"var tariff_0_1\w*; periods 5:101; values \(0.035", text)


def test_a_name_cannot_leave_its_comment(brexit):
    named = brexit.foreseen("hard").replace(name="x\nsystem('ls'); @#include \"y\" @{1}")
    text = TradeDSGE(variant="no_extensive_margin").to_dynare(named)
    assert "@" not in text
    assert all(line.startswith("//") for line in text.splitlines() if "system" in line)


def test_what_dynare_cannot_take_is_refused(brexit, tmp_path):
    with pytest.raises(InputError, match="3 histories"):
        TradeDSGE().to_dynare(brexit, tmp_path / "all.mod")
    with pytest.raises(InputError, match="letters, digits and underscores"):
        TradeDSGE().to_dynare(brexit.foreseen("hard"), tmp_path / "hard-brexit.mod")
    assert not list(tmp_path.iterdir())


def test_the_command(tmp_path):
    arguments = ["dynare", "--set", "risk_aversion=3", "--out", str(tmp_path / "soft.mod")]
    assert CliRunner().invoke(app, arguments).exit_code == 2
    assert CliRunner().invoke(app, [*arguments, "--outcome", "soft"]).exit_code == 0
    assert "risk_aversion = 3.0;" in (tmp_path / "soft.mod").read_text()


def test_the_manual_has_a_symbol_for_every_name():
    text = equations_markdown()
    assert "**Euler equation for capital**" in text
    for formula in re.findall(r"\$+([^$]+)\$+", text):
        assert not re.search(r"(?<![\\a-z])[a-z]{5,}", formula), formula
