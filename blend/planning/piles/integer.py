"""The integer model: to break the rules least, and to prove a plan optimal."""

from __future__ import annotations

import math
import time
from dataclasses import replace

from blend.domain.program import Ints
from blend.domain.rules.kind import Breakage
from blend.planning.piles.model import ANYTHING_BROKEN, Model
from blend.planning.piles.problem import Problem
from blend.planning.solver import Solver

NODES = 2000
NEAR_NODES = 200


def _better(problem: Problem, x: Ints, other: Ints | None) -> Ints:
    return other if other is not None and problem.rank(other) < problem.rank(x) else x


def least_breaking(problem: Problem, x: Ints, solver: Solver, nodes: int | None = NODES) -> tuple[Ints, bool]:
    """A plan that breaks the rules no more than `x`, and whether none breaks them less."""
    allowed, proven = ANYTHING_BROKEN, True
    for turn in Breakage._fields:
        x, settled = _lessen(problem, x, solver, allowed, turn, nodes)
        proven &= settled
        allowed = allowed._replace(**{turn: getattr(problem.rank(x).breakage, turn)})
    return x, proven


def _lessen(
    problem: Problem, x: Ints, solver: Solver, allowed: Breakage, turn: str, nodes: int | None
) -> tuple[Ints, bool]:
    """The pooled model says quickly how little can be broken. Then look near `x`, then everywhere."""

    def broken() -> float:
        return float(getattr(problem.rank(x).breakage, turn))

    if not broken():
        return x, True
    pooled = Model(problem, allowed, whole=True, pooled=True)
    least = max(0.0, solver.solve(pooled.program, pooled.broken[turn], nodes=NODES).bound)
    for near in (True, False):
        if broken() <= least + 1e-5:
            break
        model = Model(problem, allowed, whole=True)
        model.program.require(model.broken[turn], low=least - 1e-5)
        if near:
            model.stay_near(x, 1)
        solution = solver.solve(
            model.program, model.broken[turn], model.start(x), NEAR_NODES if near else nodes
        )
        x = _better(problem, x, model.whole_bales(solution))
        least = least if near else max(least, solution.bound)
    return x, broken() <= least + 1e-5


def optimise(problem: Problem, x: Ints, solver: Solver, seconds: float) -> tuple[Ints, float]:
    """The best plan found in the time that breaks no more than `x`, and a bound on its objective."""
    deadline = time.monotonic() + seconds
    model = Model(problem, problem.rank(x).breakage, whole=True)
    goals = [model.objective]
    if problem.has_previous.any():
        goals += [model.class_distance, model.pile_distance]
    bound = -math.inf
    for stage, goal in enumerate(goals):
        if (left := deadline - time.monotonic()) <= 0:
            break
        terms = goal()
        solution = solver.solve(model.program, terms, model.start(x), NODES if stage else None, left)
        x = _better(problem, x, model.whole_bales(solution))
        bound = bound if stage else solution.bound
        if not solution.proven:
            break
        model.program.require(terms, high=replace(problem, guide=None).rank(x)[stage + 1] + 1e-6)  # type: ignore[operator]
    return x, bound
