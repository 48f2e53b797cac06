"""The linear relaxation: the plan that would be best if bales could be split."""

from __future__ import annotations

from dataclasses import dataclass

from blend.domain.errors import InputError
from blend.domain.rules import Breakage
from blend.i18n import Text
from blend.planning.model import ANYTHING_BROKEN, NOTHING_BROKEN, Model
from blend.planning.problem import Floats, Problem
from blend.planning.solver import Solver


@dataclass(frozen=True)
class Relaxation:
    x: Floats
    value: float
    breakage: Breakage  # the least possible, even with split bales


def relax(
    problem: Problem, solver: Solver, allowed: Breakage = NOTHING_BROKEN, pooled: bool = True
) -> Relaxation:
    """Within `allowed` if that can be; otherwise breaking the rules least. The stock must suffice."""
    found = _solve(problem, solver, allowed, pooled) or _solve(
        problem, solver, _least_breakage(problem, solver), pooled
    )
    if found is None:
        raise _unsolved()
    return found


def _solve(problem: Problem, solver: Solver, allowed: Breakage, pooled: bool) -> Relaxation | None:
    model = Model(problem, allowed, pooled=pooled)
    objective = model.objective()
    solution = solver.solve(model.program, objective)
    if solution.values is None:
        return None
    return Relaxation(model.fractional_bales(solution), solution.of(objective), allowed)


def _least_breakage(problem: Problem, solver: Solver) -> Breakage:
    allowed = ANYTHING_BROKEN
    for rule in Breakage._fields:
        model = Model(problem, allowed, pooled=True)
        least = 0.0
        if model.broken[rule]:
            solution = solver.solve(model.program, model.broken[rule])
            if solution.values is None:
                raise _unsolved()
            least = solution.of(model.broken[rule])
        allowed = allowed._replace(**{rule: least * (1 + 1e-7) if least > 1e-7 else 0.0})
    return allowed


def _unsolved() -> InputError:
    return InputError(
        Text("The solver gave no answer in time. Raise the time limit, or try the other solver.")
    )
