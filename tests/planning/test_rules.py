"""For each rule, a case small enough to solve by hand in which it binds."""

from dataclasses import replace

import pytest

from blend.domain.case import Application, Blend, Limit
from blend.domain.explain import bindings, explain, notes, verdict
from blend.planning.editing import with_recipes
from tests.cases import bales, planned, tiny

EVEN = "E05F 100, E05M 100"


def mix(application, **settings):
    plan = planned(application, **settings)
    assert plan.status == "ok"
    return plan.mixes["Rosa"]


def test_with_no_rule_a_mix_copies_the_stock():
    assert mix(tiny("E05F 30, E05M 70")) == bales("E05F 3, E05M 7")


def test_all_plants_draw_on_one_stock():
    wants_fine = {("micronaire", "F"): Limit(50, 100)}
    blends = {name: Blend(name, 10, limits=wants_fine, plant=name) for name in "AB"}
    plan = planned(Application(1, bales("E05F 14, E05M 100"), blends, {"A": 1, "B": 2}))
    assert plan.audit.taken == bales("E05F 13, E05M 17")
    assert plan.audit.breakage == (0, 0, 0, 1, 0)
    assert "Together, A, B need 15 bales" in str(explain(plan, plan.audit.breaches[0]).cause)


def test_limits():
    assert mix(tiny(EVEN, limits={"F": (0, 25)})) == bales("E05F 2, E05M 8")
    assert mix(tiny(EVEN, limits={"F": (65, 100)})) == bales("E05F 7, E05M 3")
    assert mix(tiny(EVEN, limits={"F": (0, 100), "*": (0, 10)})) == bales("E05F 9, E05M 1")


def test_mean():
    assert mix(tiny(EVEN, means=(4.0, 4.6))) == bales("E05F 2, E05M 8")
    assert mix(tiny(EVEN, means=(None, 3.74))) == bales("E05F 8, E05M 2")


def test_step_compares_shares_not_counts():
    assert mix(tiny(EVEN, previous="E05F 2, E05M 18"), max_step=10) == bales("E05F 2, E05M 8")


@pytest.mark.parametrize(
    ("settings", "limits", "fine"),
    [
        ({"step_by_characteristic": {"micronaire": 20}}, None, 2),
        ({"step_by_characteristic": {"micronaire": 20}, "step_by_blend": {"Rosa": 30}}, None, 3),
        ({"step_by_blend": {"Rosa": 30}}, {"F": (0, 100, None, None, None, 10)}, 1),
    ],
)
def test_the_most_specific_step_wins(settings, limits, fine):
    found = mix(tiny(EVEN, previous="E05M 10", limits=limits), **settings)
    assert found == bales(f"E05F {fine}, E05M {10 - fine}")


def test_origin_is_free_unless_given_a_step():
    application = tiny("E05F 100, E05F/2 100", previous="E05F 10")
    assert mix(application, step_by_blend={"Rosa": 0}) == bales("E05F 5, E05F/2 5")
    assert mix(application, step_by_characteristic={"origin": 10}) == bales("E05F 9, E05F/2 1")


def test_the_two_drift_measures_differ():
    application = tiny("E05F 50, E05M 50, E05F/2 50, E05M/2 50", size=4, previous="E05F 2, E05M/2 2")
    assert mix(application, drift="overall") == bales("E05F 2, E05M/2 2")
    assert mix(application) == bales("E05F 1, E05M 1, E05F/2 1, E05M/2 1")


def test_factors_choose_between_characteristics():
    application = tiny("A05F 50, B05M 30, A05M 20", limits={"F": (0, 0)})
    assert mix(application) == bales("A05M 7, B05M 3")
    assert mix(
        replace(application, previous={"Rosa": bales("B05M 10")}), max_step=100, factors={"type": 0}
    ) == bales("B05M 10")


def test_steadiness_holds_a_mix_back():
    application = tiny("E05F 46, E05M 54", previous="E05F 4, E05M 6")
    assert mix(application, max_step=20, steadiness=0) == bales("E05F 5, E05M 5")
    assert mix(application, max_step=20, steadiness=0.3) == bales("E05F 4, E05M 6")


@pytest.mark.parametrize("method", ["best", "exact"])
@pytest.mark.parametrize("previous", ["E05F 4, E05M 6", "E05F 5, E05M 5"])
def test_ties_go_to_the_previous_mix(method, previous):
    application = tiny("E05F 45, E05M 55", previous=previous)
    assert mix(application, method=method, max_step=20, steadiness=0) == bales(previous)


def test_mix_change_and_objective_by_hand():
    audit = planned(tiny(EVEN, mixes=2, previous="E05F 2, E05M 8"), max_step=10).audit
    assert audit.drift == pytest.approx(0.45 / 2 * 8)
    assert audit.objective == pytest.approx(audit.drift + 0.3 * 2 * 0.45 / 2 * 2)
    assert (audit.mix_change, audit.largest_step) == pytest.approx((10 / 3, 10))


def test_the_step_binds_for_a_class_that_left_the_stock():
    plan = planned(tiny("E05M 100", previous="E05F 3, E05M 7"), max_step=10)
    assert [(b.rule.name, b.name, b.value) for b in plan.audit.breaches] == [
        ("step", "F", 0),
        ("step", "M", 100),
    ]
    assert plan.unavoidable
    assert str(explain(plan, plan.audit.breaches[0]).remedy) == "Widen this step to 30 points."


def test_the_step_gives_way_first_then_limits_then_means():
    plan = planned(tiny(EVEN, previous="E05F 10", limits={"F": (0, 50)}))
    assert plan.audit.breakage == (0, 0, 0, 0, 10)
    assert "more than one step away" in str(explain(plan, plan.audit.breaches[0]).cause)
    plan = planned(tiny(EVEN, limits={"F": (80, 100)}, means=(4.0, 5)))
    assert plan.audit.breakage == (0, 0, 0, 6, 0)


def test_a_scarce_class_is_explained_and_its_remedy_works():
    application = tiny("E05F 84, E05M 500", size=23, mixes=12, limits={"F": (35, 100)})
    plan = planned(application)
    said = explain(plan, plan.audit.breaches[0])
    assert "at least 9 bales of Micronaire F a mix, 108 in all; the stock has 84" in str(said.cause)
    assert "9 mixes" in str(said.cause)
    assert str(said.remedy) == "Lower the minimum to 30.4%."
    assert planned(replace(application, orders={"Rosa": 9})).status == "ok"
    assert planned(tiny("E05F 84, E05M 500", size=23, mixes=12, limits={"F": (30.4, 100)})).status == "ok"


def test_a_mean_out_of_reach():
    plan = planned(tiny("E05F 100, E05M 2", means=(4.0, 4.6)))
    said = explain(plan, plan.audit.breaches[0])
    assert "only 3.740" in str(said.cause)
    assert str(said.remedy) == "Lower the minimum to 3.74."


@pytest.mark.parametrize("method", ["round", "best", "exact"])
@pytest.mark.parametrize(
    ("stock", "missing", "possible"),
    [("E05F 20, E05M 15", 15, 3), ("E05F 27, E05M 24", 1, 4), ("", 50, None)],
)
def test_no_plan_says_what_is_missing(method, stock, missing, possible):
    plan = planned(tiny(stock, mixes=5), method=method)
    assert (plan.status, plan.shortage.missing) == ("no_plan", missing)
    assert plan.shortage.possible_orders.get("Rosa") == possible
    assert f"short by {missing} bale" in str(verdict(plan))


def test_a_step_too_small_for_one_bale_is_told():
    plan = planned(tiny(EVEN, previous="E05F 5, E05M 5"))
    assert "One bale is 10 points" in str(notes(plan)[0])
    assert not notes(planned(plan.application, max_step=10))


def test_an_unlisted_class_is_warned_of():
    plan = planned(tiny("E05F 40, E05M 40, E05G 20", limits={"F": (0, 50), "M": (0, 50)}))
    assert "uses Micronaire G" in str(notes(plan)[0])


def test_binding_limits():
    found = list(bindings(planned(tiny(EVEN, limits={"F": (0, 25), "M": (10, 95)}))))
    assert [(b.holding.allowance.name, b.rule.name, b.at_maximum) for b in found] == [("F", "limit", True)]


def test_a_hand_edit_is_audited():
    plan = planned(tiny("E05F 6, E05M 100", limits={"F": (0, 20)}))
    assert with_recipes(plan, {"Rosa": bales("E05F 3, E05M 7")}).status == "breaches"
    wrong = with_recipes(plan, {"Rosa": bales("E05F 7, E05M 4")})
    assert wrong.status == "no_plan"
    assert [str(fault) for fault in wrong.audit.faults] == [
        "A mix of Rosa must have 10 bales; this one has 11.",
        "The mixes take 7 bales of E05F, origin 1; the stock has 6.",
    ]
