"""Plans one application. All planning starts here."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from blend.domain.by_lot import by_lot
from blend.domain.case import Application, Expected
from blend.domain.errors import InputError
from blend.domain.plan import Plan, Shortage
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.piles.lookahead import look_ahead
from blend.planning.piles.methods import choose_piles
from blend.planning.piles.problem import Problem, build_problem
from blend.planning.piles.relaxation import relax
from blend.planning.piles.stages import Stages
from blend.planning.piles.supply import any_plan
from blend.planning.progress import Progress, silent
from blend.planning.solver import Solver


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
    choose = partial(choose_piles, application, settings, fallback, solver)
    plan, problem = Stages(application, settings, solver).plan(choose) if application.bale_list else choose()
    if settings.method != "round":
        # A solver's last digit may pass the objective.
        plan = plan.annotated(bound=min(plan.bound or 0.0, plan.audit.objective))
    if settings.lookahead:
        plan = _looking_ahead(plan, problem, solver)
    return plan.annotated(notices=tuple(solver.notices))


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
