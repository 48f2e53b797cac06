"""Bales and their true means pass from one application to the next."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from blend.domain.bale_list import BaleList, piles_of
from blend.domain.case import Case, Consumption
from blend.domain.settings import Settings
from blend.planning.progress import silent
from blend.studies.outlook import Prospect, look_out
from blend.studies.remedies import find_remedies
from blend.studies.replay import replay_history
from blend.studies.replay_summary import replay_json
from blend.studies.sweeps import compare_merged, compare_methods, sweep_steps
from tests.listed import blend, broken, listed, names, numbered, row

OPENING = numbered([3.8, 4.0, 4.0, 4.1, 4.0, 4.1], lot=list("AAABBB"))
DELIVERY = numbered([4.1, 4.1, 4.2, 4.4], first=7, lot=list("BCCC"))
BY_BALE_AND_LOT = pytest.mark.parametrize("pick_by", ["bale", "lot"])


def outlook(today, horizon, deliveries=(), **settings):
    case = Case((today,), deliveries={2: BaleList(deliveries)})
    return look_out(Prospect.of(case, today, Settings(**settings), horizon))


def lots_taken(plans):
    return Counter(bale.lot for plan in plans for bale in plan.bales_taken)


@BY_BALE_AND_LOT
@pytest.mark.parametrize("lookahead", [False, True])
def test_the_outlook_takes_each_bale_once_with_those_delivered(pick_by, lookahead):
    plans = outlook(listed(OPENING), 6, DELIVERY, pick_by=pick_by, lookahead=lookahead).plans
    assert [plan.status == "no_plan" for plan in plans] == [False] * 5 + [True]
    assert lots_taken(plans) == {"A": 3, "B": 4, "C": 3}
    for earlier, later in pairwise(plans[:5]):
        assert later.audit.mixes["Rosa"].measured[0].before == earlier.last_mixes["Rosa"].means


def test_a_delivery_within_the_same_class_can_break_the_step():
    ahead = outlook(listed(numbered([4.0] * 2)), 2, numbered([4.3] * 2, first=3))
    assert (ahead.clear, broken(ahead.trouble)) == (1, [("Rosa", "mean_step", "micronaire")])
    assert "moves from 4 to 4.3" in str(ahead.headline)


def test_remedies_respect_the_targets():
    ahead = outlook(listed(numbered([4.0] * 4 + [4.3] * 4), blend(micronaire={"bale_max": 4.1})), 3)
    remedies = find_remedies(ahead, silent)
    assert (ahead.clear, remedies.fewer_mixes, remedies.on_readings) == (2, {"Rosa": 1}, False)
    assert (remedies.step, remedies.limits, list(remedies.purchase.ranges)) == (None, None, ["micronaire"])


def history():
    """The mill takes two bales a day in the list's order. A delivery comes before the second."""
    applications, rows = [], OPENING
    for number in (1, 2, 3):
        mix = tuple(rows[:2])
        consumed = Consumption(piles_of(mix), {"Rosa": piles_of(mix)}, {"Rosa": (mix,)})
        applications.append(listed(rows, number=number, consumed=consumed))
        rows = [*rows[2:], *(DELIVERY if number == 1 else ())]
    return applications


def test_a_replay_gives_the_mills_own_bales_beside_the_models():
    replay = replay_history(history(), Settings())
    first = replay_json(replay)["applications"][0]
    (real,) = first["real_laydowns"]
    assert [bale["bale"] for bale in real["bales"]] == ["B1", "B2"]
    assert real["means"] == {"micronaire": pytest.approx(3.9)}
    for plans in replay.plans, replay.simulated.outcomes.values():
        assert len({b.bale for p in plans for b in p.audit.mixes["Rosa"].measured[0].bales}) == 6
    assert replay.plans[1].application.previous_means == replay.plans[0].next_application.previous_means


@BY_BALE_AND_LOT
@pytest.mark.parametrize("lookahead", [False, True])
def test_a_replays_list_is_what_came_less_what_the_model_took(pick_by, lookahead):
    plans = replay_history(history(), Settings(pick_by=pick_by, lookahead=lookahead)).plans
    left = Counter(bale.lot for bale in plans[-1].next_application.bale_list for _bale in range(bale.bales))
    assert left + lots_taken(plans) == {"A": 3, "B": 4, "C": 3}
    assert plans[-1].next_application.bale_list.piles == plans[-1].closing_stock


def test_a_restart_begins_from_the_mills_own_bales_and_means():
    real = history()
    real[1] = replace(real[1], previous_means={"Rosa": {"micronaire": 3.9}})
    second = replay_history(real, Settings(), restart=True).plans[1]
    assert second.application.bale_list == real[1].bale_list
    assert (second.status, names(second)) == ("ok", [{"B3", "B5"}])


def test_sweeps_plan_on_readings():
    trials = [
        *sweep_steps(history(), Settings(), False, [50], silent),
        *compare_methods(history(), Settings(), False, ["round"], silent),
        *compare_merged(history(), Settings(), False, [2], silent),
    ]
    for trial in trials:
        mixes = [mix for day in trial.track.outcomes.values() for mix in day.audit.mixes["Rosa"].measured]
        assert len({bale.bale for mix in mixes for bale in mix.bales}) == 6


def test_more_bales_of_a_lot_in_stock_are_a_delivery_too():
    lot = row(4.0, lot="A", bales=3)
    consumed = Consumption({lot.pile: 2}, {"Rosa": {lot.pile: 2}}, {"Rosa": ((lot, lot),)})
    real = [listed([lot], consumed=consumed), listed([lot], number=2, consumed=consumed)]
    plans = replay_history(real, Settings()).plans
    assert (lots_taken(plans), plans[1].next_application.bale_list.piles) == ({"A": 4}, {lot.pile: 1})
