"""The outlook and its remedies."""

from dataclasses import replace

import pytest

from blend.domain.case import Case, Limit
from blend.domain.settings import Settings
from blend.planning.progress import silent
from blend.studies.outlook import Prospect, look_out
from blend.studies.outlook_summary import remedy_sizes
from blend.studies.purchase import advise, ideal_stock
from blend.studies.remedies import find_remedies
from blend.studies.replay import replay_history
from blend.studies.replay_summary import caveats
from blend.studies.tightening import next_notches, slack
from tests.cases import SCARCE, bales, case, pile, tiny


def prospect(application, horizon=5, step=100, **more):
    return Prospect.of(Case((application,), **more), application, Settings(max_step=step), horizon)


def test_a_known_run_out_and_the_size_of_each_remedy():
    outlook = look_out(prospect(SCARCE))
    assert outlook.trouble.application.number == 4
    assert "needs at least 3 bales of Micronaire F" in str(outlook.headline)
    assert [(c.name, c.runs_out) for c in outlook.lasting() if c.characteristic == "micronaire"] == [
        ("F", 4),
        ("M", None),
    ]
    remedies = find_remedies(outlook, silent)
    assert (remedies.step, remedies.limits, remedies.fewer_mixes) == (None, 10, {"Rosa": 4})
    assert (remedies.purchase.arrivals, remedies.purchase.least) == ({1: bales("E05F 10")}, pytest.approx(10))


def test_each_remedy_is_shown_before_the_next_is_sought():
    events = []
    find_remedies(
        look_out(prospect(SCARCE)),
        lambda _done, doing: events.append(str(doing)),
        lambda so_far: events.append([str(name) for name in remedy_sizes(so_far)]),
    )
    names = ["A wider step", "Wider limits", "Fewer mixes", "A purchase"]
    assert [event for event in events if isinstance(event, list)] == [names[:n] for n in (1, 2, 3, 4)]
    assert events.index(names[:3]) < events.index("Working out what to buy")


def test_a_wider_step_where_that_is_what_helps():
    leaving = tiny("E05M 500", previous="E05F 2, E05M 8")
    remedies = find_remedies(look_out(prospect(leaving, 2, step=5)), silent)
    assert (remedies.step, remedies.limits, remedies.purchase.bales) == (20, None, bales("E05F 4"))


def test_expected_demand_arrivals_and_withdrawals():
    assert look_out(prospect(SCARCE, arrivals={4: bales("E05F 10")})).trouble is None
    assert look_out(prospect(SCARCE, arrivals={2: bales("E05F -99")})).trouble.application.number == 2
    assert look_out(prospect(SCARCE, coming_orders={2: {"Rosa": 5}})).trouble.application.number == 2


def test_the_cheapest_purchase():
    priced = replace(
        SCARCE,
        stock=bales("E05F 12, A05F 8, E05M 500"),
        prices={pile("E05F"): 900, pile("A05F"): 700, pile("E05M"): 100},
    )
    purchase = advise(prospect(priced), silent)
    assert (purchase.bales, purchase.cost) == (bales("A05F 10"), 7000)


def test_a_purchase_of_a_class_that_the_mill_never_had():
    assert advise(prospect(tiny("E05M 500", limits={"G": (20, 100)}), 3), silent).bales == bales("E05G 6")


def test_no_purchase_mends_limits_that_contradict_the_step():
    assert advise(prospect(replace(SCARCE, previous={"Rosa": bales("E05M 10")}), step=5), silent) is None


def test_the_sample_with_look_ahead():
    replay = replay_history(case("sample").applications, Settings(lookahead=True))
    assert replay.model.breaches == 0
    assert replay.model.drift <= 150
    assert any("knew each next application" in str(text) for text in caveats(replay))


def specified(limit, stock="E05F 30, E05M 70"):
    application = tiny(stock, size=20)
    return replace(
        application,
        blends={
            "Rosa": replace(
                application.blends["Rosa"],
                limits={("micronaire", "F"): limit, ("micronaire", "M"): Limit(spec_std_pct=60)},
            )
        },
    )


@pytest.mark.parametrize(("fine", "points", "least"), [(40, 5, 28), (26, 2, 25)])
def test_the_next_notch_is_the_largest_that_holds(fine, points, least):
    """Five applications at 23% or 25% take 25 fine bales; at 28%, 30."""
    application = specified(Limit(23, 100, 35, 40, 90), f"E05F {fine}, E05M 200")
    assert slack(application.blends["Rosa"]) == [12, 10]
    [notch] = next_notches(look_out(prospect(application)), silent)
    assert (notch.points, notch.tightened.limit("micronaire", "F").min_pct) == (points, least)


def test_the_ideal_stock():
    assert [
        (own.name, own.bales, own.ideal) for own in ideal_stock(prospect(specified(Limit(spec_std_pct=40))))
    ] == [("F", 30, 40), ("M", 70, 60)]


def test_a_purchase_covers_a_withdrawal_that_would_take_it():
    wanted = prospect(SCARCE, 2, arrivals={2: bales("E05F -30")})
    assert advise(wanted, silent).bales == bales("E05F 22")


def test_a_purchase_that_does_not_settle_is_completed_by_a_later_delivery(monkeypatch):
    monkeypatch.setattr("blend.studies.purchase.ROUNDS", 1)
    monkeypatch.setattr("blend.studies.purchase.MOST_WHOLE", 0)
    # Split bales need 90 - 27 more. But three mixes alike take each pile in threes.
    wanted = prospect(tiny("E05F 10, E05M 12, E05G 5", mixes=3, limits={"F": (30, 100)}), 3)
    arrivals = advise(wanted, silent).arrivals
    assert {number: sum(bought.values()) for number, bought in arrivals.items()} == {1: 63, 3: 1}
    early = wanted.with_arrivals(0, arrivals[1])
    assert not early.holds(silent)
    assert early.with_arrivals(2, arrivals[3]).holds(silent)
