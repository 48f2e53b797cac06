"""What a recipe of lots costs, and the steps that rounding and repair take."""

from dataclasses import replace

import numpy as np
import pytest

from blend.domain.plan import Plan
from blend.planning.bales.aims import find_aims
from blend.planning.bales.joint import is_small
from blend.planning.lots.choice import Choice
from blend.planning.lots.model import relaxed_and_rounded
from blend.planning.lots.repair import repaired
from blend.planning.methods import plan_application
from blend.planning.solver import Solver
from tests.listed import listed
from tests.planning.test_lots import BY_LOT, FRONT, after, even, lot, recipes, rosa


def two_lots(misses):
    return Choice(
        lots=["A", "B"],
        size=10,
        room=np.array([10, 10]),
        before=np.array([10, 0]),
        misses=np.array(misses)[:, None],
        per_bale=np.zeros(2),
        per_lot=np.array([0.1, 0.2]),
        per_change=0.01,
        least=np.array([2, 2]),
        too_few=50.0,
        finishing=np.zeros(2),
        penalties={},
    )


def test_a_move_costs_what_it_adds_to_the_miss_and_the_work():
    choice, x = two_lots([1.0, -2.0]), np.array([10, 0])
    assert choice.cost(x) == pytest.approx(10**2 + 0.1)
    assert choice.cost(np.array([7, 3])) == pytest.approx(1**2 + 0.1 + 0.2 + 3 * 0.01)
    [added] = choice.move_costs(x, out=np.array([0]), into=np.array([1]), bales=np.array([3]))
    assert added == pytest.approx(1.33 - 100.1)


@pytest.mark.parametrize(("of_a", "rounded"), [(7.7, [8, 2]), (7.3, [7, 3]), (2.7, [3, 7])])
def test_the_largest_fraction_gets_the_bale_that_is_left(of_a, rounded):
    choice = two_lots([10 - of_a, -of_a])
    assert relaxed_and_rounded(choice, Solver.of(BY_LOT)).tolist() == rounded


@pytest.mark.parametrize(
    ("settings", "taken"),
    [(replace(FRONT, reach=2), "B"), (replace(FRONT, reach=3), "A"), (replace(BY_LOT, reach=2), "A")],
)
@pytest.mark.parametrize("method", ["best", "round"])
def test_a_lot_is_out_of_reach_behind_too_many_short_bales(settings, taken, method):
    stock = [*lot("A", [4.1] * 20, length=[27.0] * 3 + [30.0] * 17), *even("B", 20, length=30.0)]
    application = after({"A": 6}, stock, rosa(length={"bale_min": 28}))
    plan = plan_application(application, replace(settings, method=method))
    assert (plan.status, recipes(plan)) == ("ok", [{taken: 6}])


@pytest.mark.parametrize("currency", [0.001, 1.0, 1000.0])
@pytest.mark.parametrize(("weight", "taken"), [(0.01, "A"), (1.0, "B")])
def test_the_weight_of_cost_counts_alike_in_any_currency(currency, weight, taken):
    stock = [*even("A", price=2000 * currency), *even("B", price=1800 * currency)]
    application = after({"A": 6}, stock, rosa(), prices={stock[0].pile: 1900 * currency})
    plan = plan_application(application, replace(BY_LOT, cost_weight=weight))
    assert recipes(plan) == [{taken: 6}]


@pytest.mark.parametrize(("target", "helper"), [({"min": 4.2}, "HIGH"), ({"max": 4.0}, "LOW")])
def test_a_repair_finds_the_one_lot_that_helps_in_a_long_list(target, helper):
    stock = [*even([f"L{n}-" for n in range(400)], 6), *lot("LOW", [3.8] * 6), *lot("HIGH", [4.4] * 6)]
    application = listed(stock, rosa(micronaire=target))
    plan = Plan(application, BY_LOT, {"Rosa": {stock[0].pile: 6}}, laydowns={"Rosa": (tuple(stock[:6]),)})
    assert (plan.status, is_small(plan)) == ("breaches", False)
    better = repaired(plan, find_aims(application, BY_LOT), (), Solver.of(BY_LOT))
    assert (better.status, helper in recipes(better)[0]) == ("ok", True)
