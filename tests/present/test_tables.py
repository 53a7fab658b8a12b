import pytest

import brexitlab as bl

NAME = r"[b]50% & $x_1$ | <i>\end{table}" + "\x1b[2J"


@pytest.fixture
def odd(thumb):
    hard = bl.load_scenario().states["hard"]
    scenario = bl.Scenario(announced=2020, start="now", states={"now": {}, NAME: hard})
    return bl.compare(scenario, [thumb()])


def test_names_stay_text_in_the_terminal(odd, capsys):
    bl.show(odd)
    out = capsys.readouterr().out
    assert NAME[:-4] in out and "\x1b" not in out and "-1.174" in out


def test_names_stay_text_in_markdown(odd):
    assert r"| \[b\]50% \& \$x_1\$ \| \<i\>\\end{table} \[2J (100%) | -1.174 |" in bl.to_markdown(
        odd
    )


def test_names_stay_text_in_latex(odd):
    latex = bl.to_latex(odd)
    assert (
        r"{[}b{]}50\% \& \$x\_1\$ \textbar{} \textless{}i\textgreater{}\textbackslash{}end" in latex
    )
    assert latex.count(r"\end{table}") == 1 and r"& $-$1.174 \\" in latex


@pytest.mark.parametrize(
    "selection", [{"outcome": "hard"}, {"model": "gvc"}, {"region": "GBR"}, {"as_of": "leave"}]
)
def test_a_selection_can_be_tabulated(comparison, selection):
    assert "| hard (12.5%) | -0.936 " in bl.to_markdown(comparison.sel(selection))


def test_a_narrow_terminal_cuts_no_number(comparison, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    monkeypatch.setenv("FORCE_COLOR", "1")
    bl.show(comparison)
    out = capsys.readouterr().out
    assert "-0.936" in out and "-1.159" in out and "…" not in out
