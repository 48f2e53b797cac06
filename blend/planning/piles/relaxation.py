"""The linear relaxation: the plan that would be best if bales could be split."""

from __future__ import annotations

from dataclasses import dataclass

from blend.domain.errors import InputError
from blend.domain.program import Floats
from blend.domain.rules.kind import Breakage
from blend.i18n import Text
from blend.planning.piles.model import ANYTHING_BROKEN, NOTHING_BROKEN, Model
from blend.planning.piles.problem import Problem
from blend.planning.solver import Solver

MOST_TIE_BROKEN = 2000  # blends times piles; past it, ties take many times as long as the relaxation


@dataclass(frozen=True)
class Relaxation:
    x: Floats
    value: float


def relax(
    problem: Problem, solver: Solver, allowed: Breakage = NOTHING_BROKEN, published: bool = False
) -> Relaxation:
    """Breaks the rules by at most `allowed` if that can be, and otherwise least. The stock must suffice.

    `published` has a variable for each pile and breaks ties itself, as no search follows it.
    """
    relaxation = _solve(problem, solver, allowed, published) or _solve(
        problem, solver, _least_breakage(problem, solver), published
    )
    if relaxation is None:
        raise _unsolved()
    return relaxation


def _solve(problem: Problem, solver: Solver, allowed: Breakage, published: bool) -> Relaxation | None:
    model = Model(problem, allowed, pooled=not published)
    objective = model.objective()
    solution = solver.solve(model.program, objective)
    if solution.values is None:
        return None
    value = solution.of(objective)
    tied = published and problem.has_previous.any() and model.x.size <= MOST_TIE_BROKEN
    for tie_break in (model.class_distance, model.pile_distance) if tied else ():
        if objective:
            model.program.require(objective, high=solution.of(objective) * (1 + 1e-7) + 1e-7)
        objective = tie_break()
        if (nearer := solver.solve(model.program, objective)).values is None:
            break
        solution = nearer
    return Relaxation(model.fractional_bales(solution), value)


def _least_breakage(problem: Problem, solver: Solver) -> Breakage:
    allowed = ANYTHING_BROKEN
    for turn in Breakage._fields:
        model = Model(problem, allowed, pooled=True)
        least = 0.0
        if model.broken[turn]:
            solution = solver.solve(model.program, model.broken[turn])
            if solution.values is None:
                raise _unsolved()
            least = solution.of(model.broken[turn])
        allowed = allowed._replace(**{turn: least * (1 + 1e-7) if least > 1e-7 else 0.0})
    return allowed


def _unsolved() -> InputError:
    return InputError(
        Text("The solver gave no answer in time. Raise the time limit, or try the other solver.")
    )
