"""Seeded random cases against brute force, scored by the audit alone."""

import itertools
from collections import Counter
from dataclasses import replace

import pytest

from benchmarks import soundness
from benchmarks.random_cases import awkward_case
from blend.domain.audit import audit
from blend.planning.editing import with_recipes
from blend.planning.methods import plan_application
from tests.cases import bales, planned, tiny


def brute_force(application, settings):
    choices = [
        [dict(Counter(mix)) for mix in itertools.combinations_with_replacement(application.stock, blend.size)]
        for blend in application.ordered
    ]
    audits = (
        audit(application, settings, dict(zip(application.orders, mixes, strict=True)))
        for mixes in itertools.product(*choices)
    )
    return min(((found.breakage, found.objective) for found in audits if not found.faults), default=None)


@pytest.mark.parametrize("seed", range(40))
def test_exact_equals_brute_force(seed):
    application, settings = awkward_case(seed, most_piles=4, most_blends=2, most_size=4)
    plan = plan_application(application, replace(settings, method="exact", solver=("cbc", "highs")[seed % 2]))
    least = brute_force(application, settings)
    if least is None:
        assert plan.shortage.missing > 0
    else:
        assert plan.audit.breakage == pytest.approx(least[0], abs=1e-5)
        assert plan.audit.objective == pytest.approx(least[1], abs=1e-6)
        assert plan.gap_pct == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("method", ["round", "best"])
@pytest.mark.parametrize("seed", range(100, 125))
def test_no_method_overdraws_a_pile_or_misses_a_size(seed, method):
    application, settings = awkward_case(seed, most_piles=12, most_blends=3, most_size=20)
    plan = plan_application(application, replace(settings, method=method))
    if plan.shortage:
        possible = replace(application, orders=plan.shortage.possible_orders)
        application, plan = possible, plan_application(possible, replace(settings, method=method))
    assert {name: sum(mix.values()) for name, mix in plan.mixes.items()} == {
        b.name: b.size for b in application.ordered
    }
    for pile, held in application.stock.items():
        assert sum(mix.get(pile, 0) * application.orders[name] for name, mix in plan.mixes.items()) <= held


@pytest.mark.parametrize("seed", range(30))
def test_best_agrees_with_the_integer_model(seed):
    assert soundness.outcome(seed) in soundness.SOUND


def test_that_check_can_fail():
    plan = planned(tiny("E05F 50, E05M 50", limits={"F": (0, 20)}))
    assert soundness.judged(with_recipes(plan, {"Rosa": bales("E05F 5, E05M 5")})) == "avoidable breach"
    assert soundness.judged(with_recipes(plan, {"Rosa": bales("E05M 9")})) == "impossible plan"
