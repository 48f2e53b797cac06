"""Seeded random cases through `best`, each held against the whole integer model."""

from __future__ import annotations

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from benchmarks.random_cases import awkward_case
from blend.domain.plan import Plan
from blend.domain.rules.kind import Breakage
from blend.planning.methods import plan_application
from blend.planning.piles.model import ANYTHING_BROKEN, Model
from blend.planning.piles.problem import Problem, build_problem
from blend.planning.solver import Solver

SOUND = ("ok", "breaches", "no_plan")


def _least_breakage(problem: Problem) -> Breakage | None:
    """By CBC and from nothing, where `best` repairs with HiGHS and from its own plan."""
    allowed = ANYTHING_BROKEN
    for turn in Breakage._fields:
        model = Model(problem, allowed, whole=True)
        solution = Solver("cbc", 120).solve(model.program, model.broken[turn])
        if not solution.proven:
            raise TimeoutError
        if solution.values is None:
            return None
        allowed = allowed._replace(**{turn: round(solution.of(model.broken[turn]), 6)})
    return allowed


def judged(plan: Plan) -> str:
    """The plan's status if it is sound; if not, what is wrong with it."""
    problem = build_problem(plan.application, plan.settings)
    try:
        least = _least_breakage(problem)
    except TimeoutError:
        return "not settled by the integer model"
    if plan.shortage:
        return "no_plan" if least is None else "missed plan"
    x = problem.from_mixes(plan.mixes)
    if least is None or not problem.fits(x):
        return "impossible plan"
    if any(
        abs(listed - real) > 1e-5
        for listed, real in zip(plan.audit.breakage, problem.rank(x).breakage, strict=True)
    ):
        return "unlisted breach"
    if any(broken > best + 1e-4 for broken, best in zip(plan.audit.breakage, least, strict=True)):
        return "avoidable breach"
    return plan.status


def outcome(seed: int) -> str:
    return judged(plan_application(*awkward_case(seed, most_piles=24, most_blends=4, most_size=40)))


def main() -> None:
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 1000)
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(outcome, seeds))
    print(dict(Counter(outcomes)))
    if unsound := {
        seed: verdict for seed, verdict in zip(seeds, outcomes, strict=True) if verdict not in SOUND
    }:
        sys.exit(f"by seed: {unsound}")


if __name__ == "__main__":
    main()
