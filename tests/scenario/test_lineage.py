import pickle

import pytest

import brexitlab as bl
from brexitlab.scenario import Barrier, parse_scenario

ONE = {"importer": "home", "exporter": "partner", "ntb_pct": 1}
TWO = ONE | {"ntb_pct": 2}


def scenario(**states):
    return bl.Scenario(announced=2020, start="now", states={"now": {}, **states})


def test_a_state_has_the_barriers_that_it_extends_and_then_its_own():
    mine = scenario(
        a={"barriers": [ONE]}, b={"extends": "a"}, c={"extends": "b", "barriers": [TWO]}
    )
    assert mine.barriers_in("c") == (Barrier(**ONE), Barrier(**TWO))


@pytest.mark.parametrize(
    ("states", "message"),
    [
        (
            {"a": {"extends": "b"}, "b": {"extends": "a"}},
            "a extends b extends a, which is a circle",
        ),
        ({"a": {"extends": "a"}}, "circle"),
        ({"a": {"extends": "nwo"}}, "states.a.extends: .*Did you mean 'now'"),
        ({"a": {"in_tables_from": 2021}, "b": {"in_tables_from": 2022}}, "both claim the tables"),
        (
            {"a": {"in_tables_from": 2021}, "b": {"in_tables_from": 2021, "extends": "a"}},
            "both claim",
        ),
        ({"a": {"barriers": [ONE | {"ntb_pct": None, "trade_effect_pct": -100}]}}, "above -100"),
        ({"a": {"barriers": [ONE | {"trade_effect_pct": -5}]}}, "Give one of them"),
    ],
)
def test_faults_are_named(states, message):
    with pytest.raises(bl.InputError, match=message):
        scenario(**states)


def test_a_table_contains_the_latest_state_that_is_old_enough():
    mine = scenario(a={"in_tables_from": 2021}, b={"in_tables_from": 2026, "extends": "a"})
    years = (None, 2020, 2021, 2025, 2026)
    assert [mine.state_in_table(year) for year in years] == [None, None, "a", "a", "b"]


def test_narrowing_keeps_what_the_remaining_states_need():
    whole = bl.load_scenario("what_happened")
    for narrowed in (whole.foreseen("no_deal"), whole.only("no_deal")):
        assert narrowed.outcomes == ("no_deal",)
        assert narrowed.barriers_in("no_deal") == whole.barriers_in("no_deal")
        assert narrowed.state_in_table(2023) == "tca"
        assert parse_scenario(narrowed.to_toml()) == narrowed


def test_an_effect_on_trade_is_scaled_in_logs():
    doubled = bl.load_scenario("what_happened").scaled(2).states["tca"].barriers[1]
    assert doubled.trade_effect_pct == pytest.approx(100 * (0.8**2 - 1))


def test_a_scenario_never_changes():
    mine = pickle.loads(pickle.dumps(bl.load_scenario()))
    for mapping in (mine.events[1].to, mine.states, mine.background):
        with pytest.raises(TypeError, match="never change"):
            mapping["hard"] = 5


def test_a_clash_is_found_among_many_events():
    events = [
        {"date": f"{2021 + n // 4}Q{n % 4 + 1}", "from": "now", "to": {"a": 0.01}}
        for n in range(999)
    ]
    keys = {"announced": 2020, "start": "now", "states": {"now": {}, "a": {}}}
    assert bl.Scenario(**keys, events=events).calendar().probability[0] == pytest.approx(0.99**999)
    late = {"date": "2200Q2", "until": 2210, "from": "now", "to": {"a": 0.5}}
    with pytest.raises(bl.InputError, match=r"events\[718\] and events\[1000\] .* in 2200Q2"):
        bl.Scenario(**keys, events=[*events, late])


def test_an_outcome_given_for_a_scenario_is_told_apart():
    with pytest.raises(bl.InputError, match=r"a state in steinberg2017.*what_happened.*tca"):
        bl.load_scenario("hard")


def test_users_text_stays_text_in_a_notebook():
    mine = scenario(**{"<b>": {"title": "<script>", "barriers": [ONE]}}).replace(title="<i>")
    page = mine._repr_html_()
    assert "non-tariff costs up 1%" in page
    assert not any(tag in page for tag in ("<b>", "<script>", "<i>"))
    assert "<b>" not in bl.GVC(bl.read_table().replace(name="<b>"))._repr_html_()
