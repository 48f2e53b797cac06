"""The three methods that choose the piles: round, best and exact."""

import time
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from blend.domain.case import Application
from blend.domain.plan import Plan
from blend.domain.program import Ints
from blend.domain.rules.kind import Rule
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.bales.aims import Aims
from blend.planning.piles.guide import guide_for
from blend.planning.piles.integer import least_breaking, optimise
from blend.planning.piles.problem import Problem, RuleRow, build_problem
from blend.planning.piles.relaxation import relax
from blend.planning.piles.rounding import round_bales
from blend.planning.piles.search import search
from blend.planning.solver import Solver


class Outcome(NamedTuple):
    x: Ints
    bound: float
    unavoidable: bool | None


def choose_piles(
    application: Application,
    settings: Settings,
    fallback: Ints,
    solver: Solver,
    more_rows: Sequence[RuleRow] = (),
    waived: Collection[tuple[str, Rule]] = (),
    aims: Aims | None = None,
) -> tuple[Plan, Problem]:
    if settings.method == "round":
        problem = build_problem(application, replace(settings, steadiness=0), False, more_rows, waived)
    else:
        problem = build_problem(application, settings, True, more_rows, waived)
        problem = replace(problem, guide=guide_for(problem, application, aims) if aims else None)
    x, bound, unavoidable = METHODS[settings.method](problem, fallback, solver)
    return Plan(application, settings, problem.to_mixes(x), bound, unavoidable), problem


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
