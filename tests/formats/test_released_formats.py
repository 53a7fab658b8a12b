"""Files saved in each released format open whole. Never regenerate them: add a folder instead."""

from pathlib import Path

import pytest

import brexitlab as bl
from brexitlab.results import COMMON_VARIABLES, scenario_of
from brexitlab.results.common import ADDED_IN_FORMAT_2

V1, V2 = (Path(__file__).parent / version for version in ("v1", "v2"))


def test_scenario():
    scenario = bl.load_scenario(V1 / "scenario.toml")
    (barrier,) = scenario.states["out"].barriers
    assert (barrier.ntb_pct, barrier.tariff_scale_pct, barrier.both_ways) == (3, -10, True)
    assert scenario.states["out"].wedge.groups[0].sales_pct == -2
    assert scenario.calendar().probability == pytest.approx([0.25, 0.75])


def test_table():
    assert bl.read_table(V1 / "table.npz") == bl.read_table()


@pytest.mark.parametrize("name", ["gvc", "trade_dsge", "firms", "comparison"])
def test_results_open_and_can_still_be_proved(name, failures):
    result = bl.load(V1 / f"{name}.nc")
    assert set(COMMON_VARIABLES) - ADDED_IN_FORMAT_2 <= set(result.data_vars)
    assert scenario_of(result) == bl.load_scenario(V1 / "scenario.toml")
    bl.to_markdown(result)
    # The sample has uneven barriers and existing tariffs, which trade_dsge used to get wrong.
    verdict, failed = bl.check(result), failures(result)
    if name in ("gvc", "firms"):
        assert not failed
    else:
        assert "corrected" in verdict.attrs["caveats"]
        assert all(
            c.startswith("trade_dsge: ") or c == "trade costs are the scenario's" for c in failed
        )


def test_scenario_of_format_2():
    scenario = bl.load_scenario(V2 / "scenario.toml")
    assert (scenario.title, list(scenario.caveats)) == (
        "The keys that format 2 added",
        ["A caveat."],
    )
    deal, after = scenario.background["deal"], scenario.states["after"]
    assert (deal.in_tables_from, deal.barriers[0].trade_effect_pct) == (2021, -20)
    assert (after.title, after.extends) == ("A deal, and then a tariff", "deal")


def test_table_of_format_2():
    table = bl.read_table(V2 / "table.npz")
    assert (table.name, table.year) == ("sample", 2022)
    assert table.citation == "The built-in table, given another year."
    assert list(table.sector_names) == ["Things", "Deeds"]
    assert (table.intermediate == bl.read_table().intermediate).all()


@pytest.mark.parametrize("name", ["gvc", "gvc_capital", "trade_dsge", "firms", "comparison"])
def test_results_of_format_2(name, failures):
    result = bl.load(V2 / f"{name}.nc")
    assert result.attrs["format_version"] == 2
    assert set(result.data_vars) >= ADDED_IN_FORMAT_2
    # Not the whole scenario: over the bridge, `firms` keeps it with the wedges that it was given.
    assert scenario_of(result).states["after"].title == "A deal, and then a tariff"
    assert "A caveat." in bl.to_markdown(result)
    assert not failures(result)
