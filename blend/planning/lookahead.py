"""Changes today's plan, where it must, so that the next application stays possible."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from blend.domain.case import Expected
from blend.domain.plan import Plan
from blend.domain.program import Ints
from blend.domain.rules.kind import Breakage
from blend.i18n import Text
from blend.planning.editing import with_recipes
from blend.planning.piles.horizon import Horizon
from blend.planning.piles.model import ANYTHING_BROKEN, Model
from blend.planning.piles.problem import Problem
from blend.planning.solver import Solver

NODES = 200
BREACH_WEIGHTS = Breakage(last=10_000, late=1000, midway=200, early=30, first=1)
MOST_UNPOOLED = 1500  # piles times blends


def look_ahead(
    plan: Plan, problem: Problem, expected: Expected, solver: Solver, planner: Callable[..., Plan]
) -> Plan:
    """`planner` gives an application's least breaking plan. Today's rules are never broken more for tomorrow's sake."""

    def tomorrow(today: Plan) -> Breakage:
        following = planner(today.next_application.expecting(expected))
        return ANYTHING_BROKEN if following.shortage else following.audit.breakage

    solver.report(0.9, Text("Looking ahead to the next application"))
    if not any(broken := tomorrow(plan)):
        return plan
    if (x := _jointly(plan, problem, expected, solver)) is not None:
        changed = replace(
            with_recipes(plan, problem.to_mixes(x)), bound=plan.bound, unavoidable=plan.unavoidable
        )
        if changed.audit.breakage <= plan.audit.breakage and (less := tomorrow(changed)) < broken:
            plan, broken = changed, less
            solver.notices.append(
                Text("Looking ahead changed this plan, for the sake of the next application.")
            )
    if any(broken):
        solver.notices.append(
            Text(
                "Looking ahead found no plan that keeps the next application within its rules. The outlook shows why."
            )
        )
    return plan


def _jointly(plan: Plan, problem: Problem, expected: Expected, solver: Solver) -> Ints | None:
    """First break tomorrow's rules least; then, within that, do today's best."""
    horizon = Horizon(plan.application, plan.settings, [expected])
    today = Model(problem, plan.audit.breakage, whole=True, program=horizon.program)
    horizon.take(today)
    pooled = len(horizon.piles) * len(expected.orders) > MOST_UNPOOLED
    following = horizon.then(expected, ANYTHING_BROKEN, whole=True, pooled=pooled)
    assert following is not None
    broken = {
        slack: getattr(BREACH_WEIGHTS, turn) for turn, terms in following.broken.items() for slack in terms
    }
    if pooled:  # too large to search everywhere
        today.stay_near(problem.from_mixes(plan.mixes), 1)
    least = solver.solve(horizon.program, broken, nodes=NODES)
    if least.values is None:
        return None
    start = least.start(horizon.program)
    if broken:
        horizon.program.require(broken, high=least.of(broken) + 1e-4)
    best = today.whole_bales(solver.solve(horizon.program, today.objective(), start, NODES))
    return today.whole_bales(least) if best is None else best
