"""The outlook and its remedies."""

import datetime
from dataclasses import replace

import pytest

from blend.domain.case import Case, Limit
from blend.domain.settings import Settings
from blend.planning.progress import silent
from blend.reports.listings.outlook_listings import purchase_listing
from blend.studies.cover import Calendar
from blend.studies.ideal import ideal_stock
from blend.studies.outlook import Prospect, look_out
from blend.studies.outlook_summary import remedy_sizes
from blend.studies.purchase import advise
from blend.studies.remedies import find_remedies
from blend.studies.replay import replay_history
from blend.studies.replay_summary import caveats
from blend.studies.request import request
from blend.studies.tightening import next_notches, slack
from tests.cases import SCARCE, bales, case, pile, tiny
from tests.listed import blend, listed, numbered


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
    assert (remedies.purchase.arrivals, remedies.purchase.least) == (
        {4: bales("E05F 4"), 5: bales("E05F 6")},
        pytest.approx(10),
    )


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


def test_of_the_least_purchases_the_one_like_the_stock_comes_before_the_cheapest():
    prices = {pile("E05F"): 900, pile("E05X"): 300, pile("ET5F"): 200}
    today = tiny("E05F 18, E05X 1, ET5F 1", prices=prices)
    purchase = advise(prospect(today, 4), silent)
    assert {number: sum(each.values()) for number, each in purchase.arrivals.items()} == {3: 10, 4: 10}
    assert (purchase.bales.get(pile("ET5F")), purchase.bales[pile("E05F")] >= 18) == (None, True)


def test_price_decides_between_cotton_that_is_as_like_the_stock():
    today = tiny("E05F 5, A05F 5", size=1, mixes=11, prices={pile("E05F"): 900, pile("A05F"): 700})
    assert advise(prospect(replace(today, stock=bales("E05F 10, A05F 10")), 1), silent).bales == bales(
        "A05F 1"
    )


def test_on_readings_sellers_are_asked_for_lots_like_the_stocks_and_better_where_a_mean_falls_short():
    def asked(**targets):
        rows = numbered(
            [4.0, 4.1, 4.2] * 8,
            lot=[lot for lot in "ABCD" for _bale in range(6)],
            strength=[n // 6 + 28.0 for n in range(24)],
        )
        today = listed(rows, blend(size=6, **targets))
        return request(look_out(Prospect.of(Case((today,)), today, Settings(plan_by="lot"), 6)), silent)

    short = asked()
    assert {number: sum(each.values()) for number, each in short.arrivals.items()} == {5: 6, 6: 6}
    assert 4.0 <= short.ranges["micronaire"][0] <= short.ranges["micronaire"][1] <= 4.2
    assert short.means["micronaire"] == pytest.approx((4 * 4.0 + 2 * 4.1) / 6)  # of each lot's first bales
    assert "4.0–4.1 (4.0)" in purchase_listing(short, Calendar({1: datetime.date(2026, 6, 1)})).rows[0]
    assert asked(strength={"min": 30.4}).ranges["strength"][1] > 31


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


def test_a_purchase_allows_for_whole_bales_where_its_bound_does_not(monkeypatch):
    monkeypatch.setattr("blend.studies.purchase.MOST_WHOLE", 0)
    # Split bales need 90 - 27 more. But three mixes alike take each pile in threes.
    wanted = prospect(tiny("E05F 10, E05M 12, E05G 5", mixes=3, limits={"F": (30, 100)}), 3)
    purchase = advise(wanted, silent)
    assert (purchase.least, sum(purchase.bales.values())) == (pytest.approx(63), 63)
    for number, bought in purchase.arrivals.items():
        wanted = wanted.with_arrivals(number - 1, bought)
    assert wanted.holds(silent)
