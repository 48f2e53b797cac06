"""Each kind of bound agrees with itself, and a rule added as the map of the code says is obeyed."""

import sys
from itertools import combinations

import numpy as np
import pytest

from blend.domain import rules
from blend.domain.explain import explain
from blend.domain.program import Program
from blend.domain.rules.bounds import GroupCap, GroupCount, SumBound
from blend.domain.rules.kind import Breach, Explanation
from blend.domain.rules.measured import MeasuredRule
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.methods import plan_application
from blend.planning.solver import Solver
from tests.listed import blend, listed, numbered

ROWS = np.arange(9)
KINDS = {
    "sum": lambda random: SumBound("x", random.normal(0.3, 1, len(ROWS))),
    "cap": lambda random: GroupCap("x", random.integers(0, 3, len(ROWS)), 1),
    "count": lambda random: GroupCount("x", random.integers(0, 8, len(ROWS)), 2),
}


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("kind", KINDS)
def test_a_bound_says_the_same_in_every_way(kind, seed):
    random = np.random.default_rng(seed)
    bound, chosen = KINDS[kind](random), random.permutation(ROWS)[:5]
    slots, into = (each.ravel() for each in np.meshgrid(np.arange(5), ROWS))
    swapped = [np.where(np.arange(5) == slot, row, chosen) for slot, row in zip(slots, into, strict=True)]
    assert bound.change(chosen, chosen[slots], into) + np.zeros(len(into)) == pytest.approx(
        [bound.excess(mix) - bound.excess(chosen) for mix in swapped], abs=1e-8
    )

    program, taken, slacks = Program(), np.isin(ROWS, chosen), {}
    for terms, most in bound.constraints(program, program.variables(taken, taken), None):
        slacks[slack := program.variable()] = 1.0
        program.require(terms | {slack: -1.0}, high=most)
    assert Solver("highs", 30).solve(program, slacks).of(slacks) == pytest.approx(bound.excess(chosen))

    least = min(bound.excess(np.array(mix)) for mix in combinations(ROWS, 5))
    assert bound.is_hopeless(np.ones_like(ROWS), 5, 1) == (least > 0)
    assert (bound.blame(chosen)[1] > 0) == (bound.excess(chosen) > 0)


class FewLocations(MeasuredRule):
    """locations in a mix <= 2"""

    def bounds(self, brief, about):
        places = [row.location for row in brief.application.free_bales]
        yield GroupCount("location", 1 + np.unique(places, return_inverse=True)[1], 2)

    def check_bales(self, brief, mix):
        places = [row.location for row in mix.bales]
        if excess := sum(sorted(map(places.count, set(places)))[:-2]):
            yield Breach(
                brief.blend.name, self, "location", None, len(set(places)), None, 2, excess, mix.number
            )

    def explain(self, around, breach):
        return Explanation(Text("Too many stops."), around.other_cause, Text("Allow more."))

    def relax(self, brief, breach):
        return brief


def with_rule(monkeypatch, rule):
    for listing in ("RULES", "MEASURED_RULES"):
        longer = (*getattr(rules, listing), rule)
        for module in [module for name, module in sys.modules.items() if name.startswith("blend.")]:
            if listing in vars(module):
                monkeypatch.setattr(module, listing, longer)


@pytest.mark.parametrize("bales", [24, 1600], ids=["with the joint model", "without"])
def test_a_new_rule_binds_the_planner(monkeypatch, bales):
    rows = numbered([4.1] * bales, location=[f"Row {n % 6}" for n in range(bales)])

    def stops():
        plan = plan_application(listed(rows, blend(size=6)), Settings())
        return plan.status, len({row.location for row in plan.bales_taken})

    assert stops() == ("ok", 6)
    with_rule(monkeypatch, FewLocations("locations", Text("Locations"), gives_way="early"))
    assert stops() == ("ok", 2)


def test_a_new_rule_that_cannot_hold_is_listed_with_its_proof(monkeypatch):
    with_rule(monkeypatch, FewLocations("locations", Text("Locations"), gives_way="early"))
    plan = plan_application(listed(numbered([4.1] * 3, location=list("ABC")), blend(size=3)), Settings())
    [breach] = plan.audit.breaches
    assert (breach.value, plan.unavoidable, str(explain(plan, breach).what)) == (3, True, "Too many stops.")
