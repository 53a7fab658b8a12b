"""Printed tables open with the answer, name what they show, and keep users' text as text."""

import re
import sys
from html import escape
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr

import brexitlab as bl
from brexitlab.present import plots
from brexitlab.present.tabulate import tabulate
from brexitlab.results import notes_of

NAME = r"[b]50% & $x_1$ | <i>\end{table}" + "\x1b[2J"
FORMAT_1 = Path(__file__).parents[1] / "formats/v1"


@pytest.fixture
def odd(thumb):
    hard = bl.load_scenario().states["hard"].replace(title=NAME)
    states = {"now": {}, "odd": hard}
    scenario = bl.Scenario(announced=2020, start="now", states=states, title=NAME, caveats=[NAME])
    return bl.compare(scenario, {NAME: thumb()})


@pytest.fixture
def shown(capsys):
    def printed(dataset, **options):
        bl.show(dataset, **options)
        return " ".join(capsys.readouterr().out.split())

    return printed


def test_a_comparison_opens_with_the_answer_of_the_independent_models(comparison, shown):
    # An independent implementation: -0.330 and -0.936 in gvc, -0.387 and -1.159 in trade_dsge.
    assert shown(comparison).startswith(
        "In the long run, people in the UK are 0.94% to 1.16% worse off under ‘Hard Brexit’, 0.33% "
        "to 0.39% worse off under ‘Soft Brexit’ and about as well off under ‘Remain’, according "
        "to two independent trade models. The shock, against staying for ever in ‘EU membership’ "
        "(member): - Soft Brexit (soft). Trade from the EU to the UK: non-tariff costs up 2.18%."
    )
    assert "no independent estimate" in shown(comparison)
    assert "given the value-chain model’s change" in shown(comparison.sel(model=["firms"]))


def test_two_runs_of_one_model_are_not_two_witnesses(shown):
    twice = bl.compare(models=[bl.GVC(), bl.GVC(trade_elasticity=8)])
    assert "according to two runs of one model." in shown(twice)


def test_the_short_table_leaves_zeros_and_routine_notes_to_the_whole(comparison, shown):
    short, whole = shown(comparison), shown(comparison, everything=True)
    assert "0.000 " not in short and "RAS" not in short and "--all" in short
    assert all(note in whole for note in notes_of(comparison))
    assert "Remain (75%) 0.000" in whole and "seen from ‘Vote to leave’" in whole
    assert "consumption plus investment in the dynamic trade model" in whole
    assert "RAS" in bl.to_markdown(comparison) and "Remain (75" in bl.to_latex(comparison)


def test_a_caveat_stands_above_the_table_and_experiments_have_no_chances(odd, shown):
    text = shown(odd)
    assert text.index("Caveat:") < text.index("-1.174") and "100%" not in text


def test_a_headline_below_every_published_figure_says_so(shown):
    warning = "smaller than every published estimate"
    assert warning in shown(bl.compare("tca", ["gvc"]))
    # Firms' sales fall by more, but they are no part of the headline.
    large = bl.compare("tca", ["gvc"])
    assert warning not in shown(large.assign(welfare_long_run=5 * large["welfare_long_run"]))


def test_each_published_estimate_says_which_measure_stands_beside_it():
    beside = bl.beside_published(bl.compare("tca", ["gvc"]))
    [sheet] = tabulate(beside)
    assert all(ours in row[0] for ours, row in zip(beside["ours"].values, sheet.rows, strict=True))


def test_gvc_shows_trade_the_numeraire_the_split_and_its_table(shown):
    result = bl.run("gvc")
    text, hard = shown(result), result.sel(outcome="hard", region="GBR")
    for row, name in [
        ("Real exports to the EU", "exports_to_partner_long_run"),
        ("Terms of trade", "terms_of_trade_long_run"),
        ("Remainder", "welfare_remainder_long_run"),
    ]:
        assert re.search(rf"{row}[^\d]* \S+ \S+ {hard[name].item():.3f} ", text), row
    assert "world’s wage bill" in text and "Table A3, for 2011" in text


def test_who_pays_ranks_countries_and_names_the_sectors_at_both_ends(shown):
    random, sectors = np.random.default_rng(0), [f"s{n}" for n in range(12)]
    table = bl.Table(
        random.random((48, 48)) ** 3,
        9 * random.random((48, 4)) ** 3,
        regions=["GBR", "IRL", "DEU", "USA"],
        sectors=sectors,
        sector_names=[f"Sector {label.upper()}" for label in sectors],
    )
    compared = bl.compare(
        bl.load_scenario().foreseen("hard"), ["gvc"], table=table, regions=["IRL"]
    )
    _, countries, ends = tabulate(compared, everything=False)
    welfare = bl.run("gvc", bl.load_scenario().foreseen("hard"), table=table).isel(outcome=0)
    ireland = welfare["welfare_long_run"].sel(region="IRL").item()
    assert ("Ireland (IRL)", f"{ireland:.3f}") in countries.rows
    losses = [float(row[1]) for row in countries.rows[1:]]
    assert losses == sorted(losses)
    worst = welfare["output_long_run"].sel(region="GBR").idxmin("sector").item()
    assert ends.rows[1][0] == f"Sector {worst.upper()} ({worst})" and len(ends.rows) == 12
    assert all(f"({label})" in shown(compared, everything=True) for label in sectors)


def verdict(passed, checked):
    columns = {
        "passed": passed,
        "checked": checked,
        "error": [0, 1, np.nan],
        "tolerance": [0.5] * 3,
    }
    variables = {name: ("condition", values) for name, values in columns.items()}
    return xr.Dataset(variables, {"condition": ["a", "b", "c"]}, {"kind": "check"})


def test_what_was_not_checked_is_said_apart_from_what_failed(shown):
    text = shown(verdict([True, False, False], [True, True, False]))
    assert text.startswith("1 of 3 conditions fail, and 1 could not be checked")
    assert "Failed: b." in text and "not passed: c." in text and " ok" not in text
    text = shown(verdict([True, True, False], [True, True, False]), everything=True)
    assert text.startswith("1 of 3 conditions could not be checked") and " ok" in text


def test_a_users_own_model_is_said_to_meet_general_conditions_only(odd, shown):
    assert "general conditions" in shown(bl.check(odd))


def test_names_stay_text_in_the_terminal(odd, shown):
    text = shown(odd)
    assert NAME[:-4] in text and "\x1b" not in text and "-1.174" in text


def test_names_stay_text_in_markdown(odd):
    assert r"| \[b\]50% \& \$x_1\$ \| \<i\>\\end{table} \[2J | -1.174 |" in bl.to_markdown(odd)
    assert "<i>" not in bl.to_markdown(odd)


def test_names_stay_text_in_latex(odd):
    latex = bl.to_latex(odd)
    assert (
        r"{[}b{]}50\% \& \$x\_1\$ \textbar{} \textless{}i\textgreater{}\textbackslash{}end" in latex
    )
    assert latex.count(r"\end{table}") == 1 and r"& $-$1.174 \\" in latex


def test_a_notebook_gets_html_in_which_names_stay_text(odd, capsys, monkeypatch):
    bundles = []
    notebook = SimpleNamespace(
        get_ipython=lambda: SimpleNamespace(kernel=None),
        display=SimpleNamespace(display=lambda bundle, raw: bundles.append(bundle)),
    )
    monkeypatch.setitem(sys.modules, "IPython", notebook)
    bl.show(odd)
    [bundle] = bundles
    assert "<td>-1.174</td>" in bundle["text/html"] and "-1.174" in bundle["text/plain"]
    assert escape(NAME[:-4]) in bundle["text/html"] and "<i>" not in bundle["text/html"]
    assert not capsys.readouterr().out


@pytest.mark.parametrize(
    "selection",
    [{"outcome": "hard"}, {"model": "gvc"}, {"region": "GBR"}, {"as_of": "leave"}, {"year": 2020}],
)
def test_a_selection_can_be_tabulated(comparison, selection, shown):
    assert "| Hard Brexit (12.5%) | -0.936 " in bl.to_markdown(comparison.sel(selection))
    assert "Hard Brexit (12.5%) -0.936 " in shown(comparison.sel(selection))
    if "model" not in selection:
        assert "-0.936" in shown(bl.run("gvc").sel(selection))


@pytest.mark.parametrize("name", ["comparison", "firms", "gvc", "trade_dsge"])
def test_results_of_the_first_format_print_and_plot(name, shown):
    old = bl.load(FORMAT_1 / f"{name}.nc")
    welfare = old["welfare_long_run"].sel(region="GBR").min().item()
    assert f"{welfare:.3f}" in shown(old) and f"{welfare:.3f}" in shown(old, everything=True)
    assert plots.comparison(old).axes and plots.paths(old).axes


def test_a_narrow_terminal_cuts_no_number(comparison, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    monkeypatch.setenv("FORCE_COLOR", "1")
    bl.show(comparison)
    out = capsys.readouterr().out
    assert "-0.936" in out and "-1.159" in out and "…" not in out
