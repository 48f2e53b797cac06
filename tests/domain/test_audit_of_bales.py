"""The audit of bales that somebody else chose."""

from blend.domain.case import Limit
from blend.domain.plan import Plan
from blend.domain.plan_json import plan_json
from blend.domain.settings import Settings
from tests.cases import bales
from tests.listed import blend, listed, numbered, row

ROWS = B1, B2, B3, B4, FINE = numbered([4.0, 4.0, 3.9, 3.9, 3.8])


def laid(*mixes, rows=ROWS, rosa=None):
    application = listed(rows, rosa or blend(), mixes=2)
    return Plan(application, Settings(), {"Rosa": bales("E05M 2")}, laydowns={"Rosa": mixes} if mixes else {})


def faults(plan):
    assert plan.status == "no_plan"
    return [str(fault) for fault in plan.audit.faults]


def test_a_bale_cannot_be_taken_twice():
    assert laid((B1, B3), (B2, B4)).status == "ok"
    assert faults(laid((B1, B3), (B1, B4))) == ["The mixes take 2 bales of B1; the free stock has 1."]


def test_a_lot_gives_no_more_than_it_has():
    lots = small, large = row(4.0, lot="A", bales=2), row(4.0, lot="B", bales=9)
    assert faults(laid((small, small), (small, large), rows=lots)) == [
        "The mixes take 3 bales of A; the free stock has 2."
    ]


def test_a_bale_that_is_not_in_the_list_is_refused():
    assert "B9" in faults(laid((B1, B3), (B2, row(4.0, bale="B9"))))[0]


def test_a_plan_must_have_all_its_bales():
    for plan in laid(), laid((B1, B2)), laid((B1, B2), (B3,)):
        assert faults(plan) == ["The bales of Rosa are not all chosen."]


def test_a_mix_with_other_piles_than_planned_is_judged_on_its_own():
    plan = laid((B1, B3), (B2, FINE), rosa=blend(limits={("micronaire", "F"): Limit(0, 0)}))
    (told,) = [breach for breach in plan_json(plan)["breaches"] if breach["rule"] != "step"]
    assert (told["rule"], told["class"], told["mix"], told["value"]) == ("limit", "F", 2, 50)
    assert plan.audit.taken == bales("E05M 3, E05F 1")
