"""Plans one application. All planning starts here."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from blend.domain.by_lot import as_planned
from blend.domain.case import Application, Expected
from blend.domain.errors import InputError
from blend.domain.plan import Plan, Shortage
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.lookahead import look_ahead
from blend.planning.lots.methods import LotPlanner
from blend.planning.piles.methods import choose_piles
from blend.planning.piles.problem import Problem, build_problem
from blend.planning.piles.relaxation import relax
from blend.planning.piles.stages import Stages
from blend.planning.piles.supply import any_plan, shortage_of_bales
from blend.planning.progress import Progress, silent
from blend.planning.solver import Solver


def plan_application(application: Application, settings: Settings, progress: Progress = silent) -> Plan:
    application = as_planned(application, settings)
    if too_large := application.size_problem():
        raise InputError(too_large)
    if not application.orders:
        return Plan(application, settings, {}, bound=0.0)
    solver = Solver.of(settings, progress)
    solver.report(0.0, Text("Weighing the stock"))
    if application.is_planned_by_lot(settings):
        plan = _by_lot(application, settings, solver)
    else:
        if settings.by_lot and application.stock:
            solver.notices.append(Text("The stock names no lots, so this was planned by pile."))
            settings = replace(settings, plan_by="pile", pick_by="bale")
        plan = _by_pile(application, settings, solver)
    return plan.annotated(notices=tuple(solver.notices))


def _by_lot(application: Application, settings: Settings, solver: Solver) -> Plan:
    if shortage := shortage_of_bales(application):
        return Plan(application, settings, {}, shortage=shortage)
    if settings.lookahead:
        solver.notices.append(Text("Planning by lot does not look ahead. The outlook shows what is to come."))
    return LotPlanner(application, settings, solver).plan()


def _by_pile(application: Application, settings: Settings, solver: Solver) -> Plan:
    fallback = any_plan(application, solver)
    if isinstance(fallback, Shortage):
        return Plan(application, settings, {}, shortage=fallback)
    choose = partial(choose_piles, application, settings, fallback, solver)
    plan, problem = Stages(application, settings, solver).plan(choose) if application.bale_list else choose()
    if settings.method != "round":
        # A solver's last digit may pass the objective.
        plan = plan.annotated(bound=min(plan.bound or 0.0, plan.audit.objective))
    return _looking_ahead(plan, problem, solver) if settings.lookahead else plan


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
    if plan.by_lot:  # its mixes may differ, so the relaxation of piles is no bound on it
        return 0.0
    if plan.settings.method == "round" and plan.bound is not None and not plan.settings.cost_weight:
        return plan.bound
    problem = build_problem(plan.application, replace(plan.settings, steadiness=0, cost_weight=0))
    return relax(problem, Solver.of(plan.settings), plan.audit.breakage).value
