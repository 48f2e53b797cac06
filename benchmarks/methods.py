"""The methods and solvers side by side. Arguments: the cases to run; by default, all."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

import blend
from benchmarks.measure import measured
from benchmarks.random_cases import company_case
from blend.domain.case import Application
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.planning.methods import plan_application
from blend.planning.piles.model import Model
from blend.planning.piles.problem import build_problem
from blend.planning.progress import silent
from blend.planning.solver import Solver
from blend.studies.replay import model_plans

FOLDER = Path(__file__).parent / "cases"
CASES: dict[str, Callable[[], list[Application]]] = {
    # The nine applications as a replay with `best` meets them, so that every method has the same nine.
    "sample": lambda: [
        plan.application
        for plan in model_plans(blend.read_case("sample").applications, Settings(), False, silent)
    ],
    "company": lambda: [blend.read_case(FOLDER / "company").application()],
    "company-x10": lambda: [blend.read_case(FOLDER / "company-x10").application()],
    "seeded": lambda: [company_case(seed, 379, 8) for seed in (1, 2, 3)],
    "seeded-x10": lambda: [company_case(4, 3790, 40)],
}
WAYS = [(method, solver) for method in ("round", "best", "integer") for solver in ("cbc", "highs")]


def _planned(application: Application, method: str, solver: str) -> tuple[Plan | None, bool]:
    """Returns the plan, and whether HiGHS had to take over.

    The method `integer` hands the whole model to the solver for 30 s.
    """
    if method != "integer":
        plan = plan_application(application, Settings(method=method, solver=solver))
        return (plan if plan.audit.taken else None), False
    problem, integer_solver = build_problem(application, Settings()), Solver(solver, 30)
    model = Model(problem, whole=True)
    x = model.whole_bales(integer_solver.solve(model.program, model.objective()))
    return None if x is None or integer_solver.name != solver else Plan(
        application, Settings(), problem.to_mixes(x)
    ), integer_solver.name != solver


def _row(
    case: str, way: tuple[str, str], applications: list[Application], bounds: list[float]
) -> list[float]:
    runs = [measured(_planned, application, *way) for application in applications]
    audits = {index: plan.audit for index, ((plan, _failed), _seconds, _peak) in enumerate(runs) if plan}
    figures = ["no plan", "", "", ""]
    if audits:
        figures = [
            f"{sum(audit.drift for audit in audits.values()):.1f}"
            + (f" ({len(audits)} of {len(runs)})" if len(audits) < len(runs) else ""),
            f"{sum(audit.objective for audit in audits.values()):.1f} / {sum(bounds[index] for index in audits):.1f}",
            f"{fmean(audit.mix_change or 0 for audit in audits.values()):.1f}",
            str(sum(len(audit.breaches) for audit in audits.values())),
        ]
    elif any(failed for (_plan, failed), _seconds, _peak in runs):
        figures[0] = "overran"
    cost = [f"{fmean(run[1] for run in runs):.2f}", f"{max(run[2] for run in runs):.0f}"]
    print("|", " | ".join([case, *way, *figures, *cost]), "|", flush=True)
    return [audit.objective for audit in audits.values()]


def main() -> None:
    print(
        "| case | method | solver | drift | objective / bound | mix change % | breaches | seconds each | peak MB |"
    )
    print("|---" * 9 + "|")
    for case in sys.argv[1:] or CASES:
        applications = CASES[case]()
        bounds = [plan_application(application, Settings()).bound or 0.0 for application in applications]
        ways = [*WAYS, ("exact", "highs")] if case == "sample" else WAYS
        objectives = {way: _row(case, way, applications, bounds) for way in ways}
        if exact := objectives.get(("exact", "highs")):
            above = fmean(
                100 * (objective / least - 1)
                for objective, least in zip(objectives["best", "cbc"], exact, strict=True)
            )
            print(f"best's objective is {above:.2f}% above exact's, on average", file=sys.stderr)


if __name__ == "__main__":
    main()
