"""Every way to a plan ends in audited bales."""

from dataclasses import replace

import pytest

from blend.domain.case import Expected, Limit
from blend.domain.plan_json import plan_json
from blend.planning.editing import with_recipes
from tests.cases import bales, pile, planned
from tests.listed import blend, broken, listed, names, numbered, row

TWELVE = numbered([3.6, 3.7, 3.8, 3.8, 3.9, 4.0, 4.0, 4.1, 4.1, 4.2, 4.3, 4.3], lot=list("AAAABBBBCCCC"))
LOTS = [row(4.0, lot="A", bales=5), row(4.2, lot="B", bales=5), row(3.8, lot="C", bales=5)]


@pytest.mark.parametrize("method", ["round", "best", "exact"])
@pytest.mark.parametrize("solver", ["cbc", "highs"])
def test_each_method_chooses_bales_that_keep_the_targets(method, solver):
    plan = planned(
        listed(TWELVE, blend(size=3, micronaire={"min": 4.0}), mixes=2), method=method, solver=solver
    )
    told = plan_json(plan)["laydowns"]
    assert plan.status == "ok"
    assert [(mix["mix"], [bale["position"] for bale in mix["bales"]]) for mix in told] == [
        (1, [1, 2, 3]),
        (2, [1, 2, 3]),
    ]
    assert min(mix["means"]["micronaire"] for mix in told) > 4.0 - 1e-9
    assert len(set.union(*names(plan))) == 6


def test_a_hand_edit_gets_new_bales_and_the_other_blends_keep_theirs():
    plan = planned(listed(TWELVE, blend(micronaire={"min": 3.9}), blend("Azul")))
    edited = with_recipes(plan, {"Rosa": bales("E05F 2, E05M 0")})
    assert edited.laydowns["Azul"] == plan.laydowns["Azul"]
    assert [bale.pile for bale in edited.laydowns["Rosa"][0]] == [pile("E05F")] * 2
    assert (edited.status, broken(edited)) == ("breaches", [("Rosa", "mean", "micronaire")])
    assert edited.unavoidable is None


@pytest.mark.parametrize("mix", ["E05F 1", "E05G 2", "E05F -1, E05M 3"])
def test_a_hand_edit_that_cannot_be_laid_is_no_plan(mix):
    told = plan_json(with_recipes(planned(listed(TWELVE)), {"Rosa": bales(mix)}))
    assert (told["status"], told["laydowns"]) == ("no_plan", [])
    assert not any("not all chosen" in warning for warning in told["warnings"])


def test_a_hand_edit_by_lot_takes_only_what_the_other_blend_left():
    plan = planned(listed(LOTS, blend(size=5), blend("Azul", 5)))
    plan = with_recipes(plan, {"Azul": bales("E05M 5"), "Rosa": bales("E05F 5")})
    edited = with_recipes(plan, {"Rosa": bales("E05M 5")})
    assert (edited.status, edited.laydowns["Azul"]) == ("ok", plan.laydowns["Azul"])
    assert [(left.lot, left.bales) for left in edited.next_application.bale_list] == [("C", 5)]


def test_looking_ahead_saves_the_bales_that_tomorrow_needs():
    azul = blend("Azul", 4, limits={("micronaire", "F"): Limit(100, 100)})
    today = listed(TWELVE, blend(size=3), azul, orders={"Rosa": 1}, following=Expected({"Azul": 1}))
    assert pile("E05F") in planned(today).mixes["Rosa"]
    plan = planned(today, lookahead=True)
    assert (plan.status, plan.mixes["Rosa"]) == ("ok", bales("E05M 3"))
    assert planned(plan.next_application.expecting(today.following)).status == "ok"


def test_looking_ahead_says_when_tomorrows_targets_fail():
    today = listed(TWELVE, blend(micronaire={"min": 4.3}))
    plan = planned(today, lookahead=True)
    assert (plan.status, names(plan)) == ("ok", [{"B11", "B12"}])
    assert "found no plan that keeps the next application" in str(plan.notices[-1])


def test_a_list_of_lots_gives_lots_and_no_bale_numbers():
    plan = planned(listed(LOTS, blend(size=3, max_lot_pct=34), mixes=2))
    for mix in plan_json(plan)["laydowns"]:
        assert {(bale["bale"], bale["lot"]) for bale in mix["bales"]} == {(None, lot) for lot in "ABC"}
        assert (mix["lots"], mix["means"]) == (3, {"micronaire": pytest.approx(4.0)})
    assert [left.bales for left in plan.next_application.bale_list] == [3, 3, 3]


def test_picking_by_lot_counts_a_lot_at_its_means():
    application = listed(TWELVE, blend(micronaire={"min": 4.3}))
    assert planned(application).status == "ok"
    plan = planned(application, pick_by="lot")
    assert [(bale.lot, bale.bale) for bale in plan.bales_taken] == [("C", None)] * 2
    assert plan.audit.breaches[0].value == pytest.approx(4.225)


def test_bales_that_the_list_does_not_name_count_at_their_midpoint():
    plan = planned(listed(numbered([4.0]), blend(size=3), stock=bales("E05M 3")))
    assert plan.next_application.previous_means == {
        "Rosa": {"micronaire": pytest.approx((4.0 + 4.1 + 4.1) / 3)}
    }
    assert "2 bales that the bale list does not name" in plan_json(plan)["warnings"][0]
    assert (plan.status, plan.closing_stock) == ("ok", {})


@pytest.mark.parametrize("pick_by", ["bale", "lot"])
def test_no_more_is_taken_than_the_stock_has_though_the_list_is_longer(pick_by):
    application = listed(TWELVE, blend(size=3), stock=bales("E05F 1, E05M 2"))
    assert planned(application, pick_by=pick_by).audit.taken == bales("E05F 1, E05M 2")
    assert planned(replace(application, orders={"Rosa": 2}), pick_by=pick_by).shortage.missing


@pytest.mark.parametrize("pick_by", ["bale", "lot"])
def test_blocked_piles_and_blocked_rows_stay(pick_by):
    rows = numbered([3.8, 4.0, 4.1, 4.3], lot=list("ABCD"), blocked=[None, None, True, None])
    plan = planned(listed(rows, stock=bales("E05M 2"), blocked=bales("E05F 1, E05M 1")), pick_by=pick_by)
    assert (plan.status, {bale.lot for bale in plan.bales_taken}) == ("ok", {"B", "D"})


@pytest.mark.parametrize("pick_by", ["bale", "lot"])
@pytest.mark.parametrize(
    ("changes", "status"),
    [({"orders": {"Rosa": 7}}, "no_plan"), ({"stock": {}}, "no_plan"), ({"orders": {}}, "ok")],
)
def test_with_too_little_stock_or_no_orders_no_bale_is_taken(changes, status, pick_by):
    plan = planned(listed(TWELVE, blend(length={"min": 28}), **changes), pick_by=pick_by, lookahead=True)
    told = plan_json(plan)
    assert (told["status"], told["laydowns"], plan.next_application.bale_list.counts.sum()) == (
        status,
        [],
        12,
    )
