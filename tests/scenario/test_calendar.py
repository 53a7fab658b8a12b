import math

import numpy as np
import pytest

import brexitlab as bl


def chain(*events, states="wait soft hard", **keys):
    keys = {"announced": 2015, "start": states.split()[0], **keys}
    return bl.Scenario(states={name: {} for name in states.split()}, events=events, **keys)


def hazard(date, until, every="year", **to):
    return {"date": date, "until": until, "every": every, "from": "wait", "to": to}


def once(date, origin="wait", **to):
    return {"date": date, "from": origin, "to": to}


def names(calendar, path):
    return [calendar.states[state] for state in path]


def test_steinberg():
    calendar = bl.load_scenario("steinberg2017").calendar()
    assert calendar.outcomes == ("remain", "soft", "hard")
    assert calendar.probability == pytest.approx([0.75, 0.125, 0.125])
    assert names(calendar, calendar.history("hard")) == ["member", *["leave"] * 3, "hard"]
    assert [(v.label, len(v.path) - 1) for v in calendar.vantages] == [("member", 0), ("leave", 1)]


@pytest.mark.parametrize("periods", [1, 4])
def test_a_hazard_that_ends_leaves_some_waiting(periods):
    calendar = chain(hazard(2019, 2030, soft=0.1, hard=0.1)).calendar(periods)
    waiting = 0.8**12
    assert calendar.probability == pytest.approx([waiting, (1 - waiting) / 2, (1 - waiting) / 2])


def test_quarterly_hazard_to_annual_and_back():
    quarterly = chain(hazard("2016Q1", "forever", "quarter", soft=0.02, hard=0.03))
    annual_chance = 1 - 0.95**4
    row = [1 - annual_chance, 0.4 * annual_chance, 0.6 * annual_chance]
    assert quarterly.calendar(1).tail[0] == pytest.approx(row)
    assert "converted to years" in quarterly.calendar(1).notes[0]
    annual = chain(hazard(2016, "forever", soft=row[1], hard=row[2]))
    assert annual.calendar(4).tail[0] == pytest.approx([0.95, 0.02, 0.03])
    assert "spread" in annual.calendar(4).notes[0]


def test_both_clocks_agree_on_a_hazard_with_a_deadline():
    scenario = chain(hazard(2016, 2019, soft=0.3), once("2019Q2", hard=1.0))
    for periods in (1, 4):
        assert scenario.calendar(periods).probability == pytest.approx([1 - 0.7**4, 0.7**4])


def test_moves_in_the_year_of_the_announcement_are_not_lost():
    calendar = chain(once("2015Q3", soft=0.3, hard=0.7)).calendar(1)
    assert calendar.initial.tolist() == [1, 0, 0]
    assert calendar.probability == pytest.approx([0.3, 0.7])
    assert "counted in 2016" in " ".join(calendar.notes)


def test_reported_history_ends_on_the_median_date_or_the_one_asked_for():
    scenario = chain(hazard(2016, "forever", soft=0.05, hard=0.05))
    assert len(scenario.calendar().history("hard")) - 1 == math.ceil(math.log(0.5) / math.log(0.9))
    assert len(scenario.replace(resolved=2040).calendar().history("hard")) - 1 == 25
    assert "hard in 2040" in scenario.replace(resolved=2040).calendar().notes[0]


def test_an_outcome_reached_again_after_a_reversal():
    scenario = chain(once(2016, soft=0.9), once(2018, "soft", wait=0.5), states="wait soft")
    calendar = scenario.calendar()
    assert calendar.probability == pytest.approx([0.55, 0.45])
    assert names(calendar, calendar.history("wait")) == ["wait", "soft", "soft", "wait"]


def test_with_no_events_each_state_is_a_certain_experiment():
    calendar = chain().calendar()
    assert calendar.outcomes == ("soft", "hard")
    assert calendar.probability.tolist() == [1, 1]
    assert names(calendar, calendar.history("hard", 3)) == ["hard"] * 3


def test_an_uncertain_event_on_the_day_is_valued_from_before_it():
    calendar = chain(once(2015, soft=0.5, hard=0.5)).calendar()
    assert calendar.vantages == (("wait", ()),)


def test_histories_that_never_end_are_refused():
    back = {**hazard(2016, "forever", wait=0.5), "from": "soft"}
    with pytest.raises(bl.InputError, match="keep moving for ever"):
        chain(hazard(2016, "forever", soft=0.5), back)


def test_a_hazard_too_small_to_ever_resolve_is_refused():
    with pytest.raises(bl.InputError, match="Raise the hazard"):
        chain(hazard(2016, "forever", soft=1e-9))


def test_other_beliefs():
    scenario = bl.load_scenario("steinberg2017").with_beliefs(hard=0.75, leave=0.5)
    assert scenario.calendar().probability == pytest.approx([0.5, 0.125, 0.375])
    with pytest.raises(bl.InputError, match="Did you mean 'hard'"):
        scenario.with_beliefs(hrad=0.5)
    with pytest.raises(bl.InputError, match="between 0 and 1"):
        scenario.with_beliefs(hard=1.5)


def test_scaled_shock_leaves_the_original_alone():
    scenario = bl.load_scenario("steinberg2017")
    doubled = scenario.scaled(2).states["hard"].barriers[0]
    assert (doubled.ntb_pct, doubled.tariff_pct) == (13.06, 7.16)
    assert scenario.states["hard"].barriers[0].ntb_pct == 6.53
    with pytest.raises(bl.InputError, match="above -100"):
        scenario.scaled(-20)


def test_some_outcomes_only():
    calendar = bl.load_scenario("steinberg2017").only("remain", "hard").calendar()
    assert dict(zip(calendar.outcomes, calendar.probability, strict=True)) == {
        "remain": 0.75,
        "hard": 0.25,
    }
    assert chain().only("hard").outcomes == ("hard",)


@pytest.mark.parametrize("periods", [1, 4])
def test_foresight_follows_the_same_history_for_certain(periods):
    scenario = chain(
        hazard("2015Q2", "forever", "quarter", soft=0.02, hard=0.03), resolved="2019Q3"
    )
    uncertain, foreseen = scenario.calendar(periods), scenario.foreseen("hard").calendar(periods)
    assert np.array_equal(foreseen.probability, [1])
    assert names(foreseen, foreseen.history("hard")) == names(uncertain, uncertain.history("hard"))
