"""The three methods: round, best and exact."""

from __future__ import annotations

import time
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from blend.domain.by_lot import by_lot
from blend.domain.case import Application, Expected
from blend.domain.errors import InputError
from blend.domain.plan import Plan, Shortage
from blend.domain.rules.kind import Rule
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.piles.integer import least_breaking, optimise
from blend.planning.piles.lookahead import look_ahead
from blend.planning.piles.problem import Ints, Problem, RuleRow, build_problem
from blend.planning.piles.relaxation import relax
from blend.planning.piles.rounding import round_bales
from blend.planning.piles.search import search
from blend.planning.piles.stages import Stages
from blend.planning.piles.supply import any_plan
from blend.planning.progress import Progress, silent
from blend.planning.solver import Solver


class Outcome(NamedTuple):
    x: Ints
    bound: float
    unavoidable: bool | None


def plan_application(application: Application, settings: Settings, progress: Progress = silent) -> Plan:
    application = by_lot(application) if settings.pick_by == "lot" else application
    if too_large := application.size_problem():
        raise InputError(too_large)
    if not application.orders:
        return Plan(application, settings, {}, bound=0.0)
    solver = Solver.of(settings, progress)
    solver.report(0.0, Text("Weighing the stock"))
    fallback = any_plan(application, solver)
    if isinstance(fallback, Shortage):
        return Plan(application, settings, {}, shortage=fallback, notices=tuple(solver.notices))
    choose_piles = partial(_choose_piles, application, settings, fallback, solver)
    plan, problem = (
        Stages(application, settings, solver).plan(choose_piles) if application.bale_list else choose_piles()
    )
    if settings.method != "round":
        # A solver's last digit may pass the objective.
        plan = plan.annotated(bound=min(plan.bound or 0.0, plan.audit.objective))
    if settings.lookahead:
        plan = _looking_ahead(plan, problem, solver)
    return plan.annotated(notices=tuple(solver.notices))


def _choose_piles(
    application: Application,
    settings: Settings,
    fallback: Ints,
    solver: Solver,
    more_rows: Sequence[RuleRow] = (),
    waived: Collection[tuple[str, Rule]] = (),
    guided: Callable[[Problem], Problem] = lambda problem: problem,
) -> tuple[Plan, Problem]:
    if settings.method == "round":
        problem = build_problem(application, replace(settings, steadiness=0), False, more_rows, waived)
    else:
        problem = guided(build_problem(application, settings, True, more_rows, waived))
    x, bound, unavoidable = METHODS[settings.method](problem, fallback, solver)
    return Plan(application, settings, problem.to_mixes(x), bound, unavoidable), problem


def _looking_ahead(plan: Plan, problem: Problem, solver: Solver) -> Plan:
    expected = plan.application.following or Expected(plan.application.orders)
    if plan.settings.method == "round":
        solver.notices.append(Text("The Round method cannot look ahead. Choose Best for that."))
    elif expected.orders:
        settings = replace(plan.settings, method="best", lookahead=False)
        return look_ahead(
            plan,
            problem,
            expected,
            solver,
            lambda application: plan_application(
                application, settings, lambda _done, _doing: solver.report(*solver.stage)
            ),
        )
    return plan


def least_drift(plan: Plan) -> float:
    """No plan that keeps the rules as well as this one drifts less, even with split bales."""
    if plan.settings.method == "round" and plan.bound is not None and not plan.settings.cost_weight:
        return plan.bound
    problem = build_problem(plan.application, replace(plan.settings, steadiness=0, cost_weight=0))
    return relax(problem, Solver.of(plan.settings), plan.audit.breakage).value


def _round(problem: Problem, fallback: Ints, solver: Solver) -> Outcome:
    relaxation = relax(problem, solver, published=True)
    x = round_bales(problem, relaxation.x)
    if not problem.fits(x):
        solver.notices.append(
            Text(
                "Rounding could not fill every mix from what was left, so the piles were dealt out by size alone."
            )
        )
        x = fallback
    return Outcome(x, relaxation.value, None)


def _best(problem: Problem, fallback: Ints, solver: Solver) -> Outcome:
    def improved(x: Ints, first: float, last: float) -> Ints:
        return search(
            problem, x, lambda done: solver.report(first + done * (last - first), Text("Choosing the bales"))
        )

    relaxation = relax(problem, solver)
    x = round_bales(problem, relaxation.x)
    x = improved(x if problem.fits(x) else fallback, 0.1, 0.7)
    repeated = problem.previous_piles.round().astype(x.dtype)
    if problem.fits(repeated) and problem.rank(repeated) < problem.rank(x):
        x = improved(repeated, 0.7, 0.8)
    if not any(problem.rank(x).breakage):
        return Outcome(x, relaxation.value, True)
    solver.report(0.8, Text("Looking for a plan that breaks the rules less"))
    repaired, proven = least_breaking(problem, x, solver)
    if problem.rank(repaired).breakage < problem.rank(x).breakage:
        repaired = improved(repaired, 0.85, 1.0)
    return Outcome(repaired, relax(problem, solver, problem.rank(repaired).breakage).value, proven)


def _exact(problem: Problem, fallback: Ints, solver: Solver) -> Outcome:
    x, bound, proven = _best(problem, fallback, solver)
    deadline = time.monotonic() + solver.time_limit
    solver.report(0.9, Text("Proving the plan optimal, up to the time limit"))
    if not proven:
        x, proven = least_breaking(problem, x, replace(solver, time_limit=solver.time_limit / 4), nodes=None)
        bound = relax(problem, solver, problem.rank(x).breakage).value
    x, proven_bound = optimise(problem, x, solver, deadline - time.monotonic())
    return Outcome(x, max(bound, proven_bound), proven)


METHODS = {"round": _round, "best": _best, "exact": _exact}
