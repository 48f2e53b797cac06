"""The simulated team that keeps the same lots, on stocks small enough to follow by hand."""

import datetime
from collections import Counter
from dataclasses import replace

import pytest

from blend.domain.bale_list import BaleList
from blend.domain.case import Case
from blend.domain.settings import Settings
from blend.studies.replay import Track, replay_history
from blend.studies.replay_summary import replay_json
from blend.studies.same_lots import history_to_replay
from tests.listed import blend, listed, numbered, row


def lots(**by_name):
    return [row(micronaire, lot=name, bales=bales) for name, (micronaire, bales) in by_name.items()]


def season(rows, rules=None, days=3, delivery=None, **more):
    today = listed(rows, rules or blend(), **more)
    coming = dict.fromkeys(range(2, days + 1), today.orders)
    return Case((today,), coming, deliveries={2: BaleList(delivery or lots(Z=(4.9, 1)))})


def mixes(case):
    return [mix for day in history_to_replay(case, Settings()) for mix in day.consumed.laydowns["Rosa"]]


def lots_of(case):
    return ["".join(sorted(bale.lot for bale in mix)) for mix in mixes(case)]


def test_it_keeps_a_lot_until_it_runs_out_and_then_takes_the_nearest():
    stock = lots(A=(4.0, 4), B=(4.3, 10), C=(4.1, 10))
    case = season(stock, days=4, delivery=lots(D=(4.12, 10)), before={"micronaire": 4.0})
    assert lots_of(case) == ["AA", "AA", "CC", "CC"]


def test_a_delivery_can_be_the_nearest_lot():
    case = season(lots(A=(4.0, 2), B=(4.3, 10)), delivery=lots(D=(4.05, 4)), before={"micronaire": 4.0})
    assert lots_of(case) == ["AA", "DD", "DD"]


def test_it_keeps_the_cap_on_one_lot():
    case = season(
        lots(A=(4.0, 10), B=(4.1, 10)), replace(blend(), max_lot_pct=50), before={"micronaire": 4.0}
    )
    assert lots_of(case) == ["AB"] * 3


def test_it_passes_over_a_bale_beyond_the_limit():
    case = season(numbered([4.0, 4.3, 4.0, 4.0, 4.0], lot="A"), blend(micronaire={"bale_max": 4.2}), days=2)
    assert [{bale.bale for bale in mix} for mix in mixes(case)] == [{"B1", "B3"}, {"B4", "B5"}]


def test_it_leaves_the_nearest_lot_for_one_that_keeps_the_range():
    stock = lots(A=(4.1, 2), B=(4.05, 10), C=(4.3, 10))
    case = season(stock, blend(micronaire={"min": 4.1}), before={"micronaire": 4.1})
    assert lots_of(case) == ["AA", "BC", "BC"]


def test_its_jumps_are_audited_and_it_stops_with_the_stock():
    case = season(lots(A=(4.0, 2), B=(4.3, 2)), days=5, before={"micronaire": 4.0})
    outcomes = Track.of_mill(history_to_replay(case, Settings()), Settings()).outcomes
    broken = {number: [breach.rule.name for breach in o.audit.breaches] for number, o in outcomes.items()}
    assert broken == {1: [], 2: ["mean_step"]}
    assert Counter("".join(lots_of(case))) == {"A": 2, "B": 2}


def test_a_replay_says_that_it_is_simulated():
    replay = replay_history(history_to_replay(season(lots(A=(4.0, 4), B=(4.1, 6))), Settings()), Settings())
    content = replay_json(replay)
    assert (replay.mill_is_simulated, content["simulated"]) == (True, True)
    assert any("is a rule, not what any mill did" in warning for warning in content["warnings"])


@pytest.mark.parametrize("lacking", [{"deliveries": {}}, {"coming_orders": {}}])
def test_without_a_season_ahead_there_is_nothing_to_simulate(lacking):
    case = replace(season(lots(A=(4.0, 10))), **lacking)
    assert history_to_replay(case, Settings()) == case.applications


def test_the_season_has_the_demands_dates():
    dates = {2: datetime.date(2026, 3, 2)}
    case = replace(season(lots(A=(4.0, 10))), coming_dates=dates)
    assert [day.date for day in history_to_replay(case, Settings())] == [None, dates[2], None]


@pytest.mark.parametrize("pick_by", ["bale", "front", "lot"])
def test_the_team_has_the_models_warehouse_and_its_cap_on_lots(pick_by):
    rows = numbered([3.9, 4.0, 4.1, 4.2] * 9, lot=[lot for lot in "ABC" for _bale in range(12)])
    settings = Settings(plan_by="lot", pick_by=pick_by, reach=1)
    history = history_to_replay(season(rows, replace(blend(size=6), max_lots=2)), settings)
    team = Track.of_mill(history, settings).tally(settings)
    assert (team.applications, team.breaches.total, team.lots.largest <= 2) == (3, 0, True)
    assert {bool(bale.bale) for day in history for bale in day.consumed.bales} == {pick_by != "lot"}
