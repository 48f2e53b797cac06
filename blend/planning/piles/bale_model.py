"""Piles and bales in one integer model, for lists short enough: to break the rules least, and to prove it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from blend.domain.plan import Plan
from blend.domain.program import Ints, Linear, total
from blend.domain.readings import Means
from blend.domain.rules import MEASURED_RULES
from blend.domain.rules.bounds import Bound
from blend.domain.rules.kind import Breakage
from blend.planning.bales.aims import Aims
from blend.planning.bales.hopeless import Hopeless, bounds_on
from blend.planning.piles.model import ANYTHING_BROKEN, Model
from blend.planning.piles.problem import build_problem
from blend.planning.solver import Solution, Solver

MOST_VARIABLES = 1500  # rows of the list times mixes
NODES = 200


def is_small(plan: Plan) -> bool:
    return len(plan.application.free_bales) * sum(plan.application.orders.values()) <= MOST_VARIABLES


class _BaleModel:
    """y[blend][j, row] is the bales that the blend's mix j takes from a row of the list."""

    def __init__(self, plan: Plan, aims: Aims, hopeless: Hopeless, about: Means, exact_only: bool) -> None:
        self.plan, self.free = plan, plan.application.free_bales
        # Their bounds on bales say more than their rows on piles.
        waived = {(name, rule) for name in plan.mixes for rule in MEASURED_RULES}
        self.problem = build_problem(plan.application, plan.settings, waived=waived)
        self.model = Model(self.problem, ANYTHING_BROKEN, whole=True)
        self.program = self.model.program
        # What is broken, by (is it hopeless?, when it gives way).
        self.broken: dict[tuple[bool, str], Linear] = defaultdict(dict)
        self.broken |= {(False, turn): dict(slacks) for turn, slacks in self.model.broken.items()}
        self.y: dict[str, Ints] = {}
        for b, blend in enumerate(self.problem.blends):
            most = np.minimum(self.free.counts, blend.size)
            y = self.y[blend.name] = self.program.variables(
                np.tile(most, (self.problem.orders[b], 1)), whole=True
            )
            self._piles(b, y)
            for j, mix in enumerate(plan.audit.mixes[blend.name].measured):
                before = mix.before if j == 0 else aims.as_means(aims.courses[blend.name].destination)
                for rule, bound in bounds_on(aims.briefs[blend.name], before, {**mix.means, **about}):
                    if bound.exact or not exact_only:
                        lost = (blend.name, rule, bound.subject) in hopeless
                        self._keep(bound, y, j, self.broken[lost, rule.gives_way])
        self._stock()

    def _piles(self, b: int, y: Ints) -> None:
        """sum of y[j, row] over a pile's rows = x[p,b], in every mix j"""
        for p, pile in enumerate(self.problem.piles):
            for mix in y:
                self.program.require(
                    total(mix[self.free.by_pile[pile]]) | {int(self.model.x[b, p]): -1.0}, 0, 0
                )

    def _stock(self) -> None:
        """sum of y[j, row] over all mixes <= the row's bales"""
        for variables, bales in zip(np.vstack(list(self.y.values())).T, self.free.counts, strict=True):
            self.program.require(total(variables), high=bales)

    def _keep(self, bound: Bound, y: Ints, j: int, broken: Linear) -> None:
        for terms, most in bound.constraints(self.program, y[j], y[j - 1] if j else None):
            slack = self.program.variable()
            broken[slack] = 1.0
            self.program.require(terms | {slack: -1.0}, high=most)

    def lessen(self, solver: Solver) -> Iterator[tuple[str, Solution]]:
        """Minimises what is broken, gravest first and the hopeless last, holding each to its least."""
        for lost in (False, True):
            for turn in Breakage._fields:
                if slacks := self.broken[lost, turn]:
                    solution = solver.solve(self.program, slacks, nodes=NODES)
                    yield turn, solution
                    if solution.values is None:
                        return
                    least = solution.of(slacks)
                    self.program.require(slacks, high=least + 1e-5 if least > 1e-7 else 0)

    def nearness(self) -> Linear:
        """sum of abs(y - the plan's own y)"""
        terms: Linear = {}
        for name, y in self.y.items():
            for variables, bales in zip(y, self.plan.laydowns[name], strict=True):
                taken = Counter(id(row) for row in bales)
                for variable, row in zip(variables.tolist(), self.free, strict=True):
                    count = taken[id(row)]
                    terms[self.model.distance({variable: 1.0}, count) if count else variable] = 1.0
        return terms

    def plan_of(self, solution: Solution) -> Plan | None:
        if solution.values is None or (x := self.model.whole_bales(solution)) is None:
            return None
        positions, counts = np.arange(len(self.free)), solution.values.round().astype(np.int64)
        laydowns = {
            name: tuple(tuple(self.free[row] for row in np.repeat(positions, counts[mix])) for mix in y)
            for name, y in self.y.items()
        }
        return replace(self.plan, mixes=self.problem.to_mixes(x), laydowns=laydowns)


def repaired(
    plan: Plan, aims: Aims, hopeless: Hopeless, solver: Solver, about: Means, keep_piles: bool
) -> Plan | None:
    """The plan nearest to this one among those that break the rules least."""
    bales = _BaleModel(plan, aims, hopeless, about, exact_only=False)
    if keep_piles:
        bales.model.stay_near(bales.problem.from_mixes(plan.mixes), 0)
    solutions = [solution for _turn, solution in bales.lessen(solver) if solution.values is not None]
    if not solutions:
        return None
    nearest = solver.solve(bales.program, bales.nearness(), solutions[-1].start(bales.program), NODES)
    return bales.plan_of(nearest) or bales.plan_of(solutions[-1])


def breaks_least(plan: Plan, aims: Aims, solver: Solver) -> bool:
    """Is it proven that no plan breaks the rules less?"""
    breakage, free = plan.audit.breakage, plan.application.free_bales
    needed: Mapping[str, object] = {r: None for brief in aims.briefs.values() for r in brief.targets}
    if breakage.last and any(np.isnan(free.values(reading)).any() for reading in needed):
        return False  # the rows of a step assume that every bale of a mix has the reading
    least = dict.fromkeys(Breakage._fields, 0.0)
    for turn, solution in _BaleModel(plan, aims, (), {}, exact_only=True).lessen(solver):
        least[turn] = solution.bound
        if not solution.proven or solution.values is None:
            return False
    # A breach too small for the solver's tolerance is still a breach that might be avoided.
    return all(
        broken <= least[turn] + 1e-4 and (not broken or least[turn] > 1e-6)
        for turn, broken in breakage._asdict().items()
    )
