"""All the mixes and bales in one integer model, for lists short enough: to break the rules least, and to prove it."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from blend.domain.bale_list import piles_of
from blend.domain.last_mixes import LastMix
from blend.domain.plan import Plan
from blend.domain.program import Ints, Linear, Program, total
from blend.domain.readings import Means
from blend.domain.rules.bounds import Bound
from blend.domain.rules.kind import Breakage
from blend.planning.bales.aims import Aims
from blend.planning.bales.hopeless import Hopeless, bounds_on
from blend.planning.solver import Solution, Solver

MOST_VARIABLES = 1500  # rows of the list times mixes
NODES = 200


def is_small(plan: Plan) -> bool:
    return len(plan.application.free_bales) * sum(plan.application.orders.values()) <= MOST_VARIABLES


class JointModel:
    """y[blend][j, row] is the bales that the blend's mix j takes from a row of the list.

    A subclass says what else a recipe asks of them. Without `about`, only the bounds that prove something hold.
    """

    def __init__(
        self, plan: Plan, aims: Aims, hopeless: Hopeless, about: Means | None, program: Program
    ) -> None:
        self.plan, self.free, self.aims, self.program = plan, plan.application.free_bales, aims, program
        # What is broken, by (is it hopeless?, when it gives way).
        self.broken: dict[tuple[bool, str], Linear] = defaultdict(dict)
        self.y: dict[str, Ints] = {}
        for blend in plan.application.ordered:
            most = np.tile(np.minimum(self.free.counts, blend.size), (plan.application.orders[blend.name], 1))
            y = self.y[blend.name] = program.variables(most, whole=True)
            self._recipe(blend.name, y)
            usual = aims.as_means(aims.courses[blend.name].destination)
            for j, mix in enumerate(plan.audit.mixes[blend.name].measured):
                last = mix.last._replace(means=usual) if j else mix.last
                for rule, bound in bounds_on(aims.briefs[blend.name], last, {**mix.means, **(about or {})}):
                    if bound.exact or about is not None:
                        lost = (blend.name, rule, bound.subject) in hopeless
                        self._keep(bound, y, j, self.broken[lost, rule.gives_way])
        self._stock()

    def _recipe(self, name: str, y: Ints) -> None:
        """sum_row y[j, row] = Q, in every mix j"""
        for mix in y:
            self.program.require(total(mix), *[self.plan.application.blends[name].size] * 2)

    def _stock(self) -> None:
        """sum of y[j, row] over all mixes <= the row's bales"""
        for variables, bales in zip(np.vstack(list(self.y.values())).T, self.free.counts, strict=True):
            self.program.require(total(variables), high=bales)

    def _keep(self, bound: Bound, y: Ints, j: int, broken: Linear) -> None:
        for terms, most in bound.constraints(self.program, y[j], y[j - 1] if j else None):
            slack = self.program.variable()
            broken[slack] = 1.0
            self.program.require(terms | {slack: -1.0}, high=most)

    def _lessen(self, solver: Solver) -> Iterator[tuple[str, Solution]]:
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

    def _nearness(self) -> Linear:
        """sum of abs(y - the plan's own y)"""
        terms: Linear = {}
        for name, y in self.y.items():
            for variables, bales in zip(y, self.plan.laydowns[name], strict=True):
                taken = Counter(row.key for row in bales)
                for variable, row in zip(variables.tolist(), self.free, strict=True):
                    count = taken.pop(row.key, 0)
                    terms[self.program.distance({variable: 1.0}, count) if count else variable] = 1.0
        return terms

    def _plan_of(self, solution: Solution) -> Plan | None:
        if solution.values is None:
            return None
        positions, counts = np.arange(len(self.free)), solution.values.round().astype(np.int64)
        laydowns = {
            name: tuple(tuple(self.free[row] for row in np.repeat(positions, counts[mix])) for mix in y)
            for name, y in self.y.items()
        }
        mixes = {
            name: self.plan.application.scheme.ordered(piles_of(laid[-1])) for name, laid in laydowns.items()
        }
        plan = replace(self.plan, mixes=mixes, laydowns=laydowns)
        return None if plan.audit.faults else plan

    def repaired(self, solver: Solver) -> Plan | None:
        """The plan nearest to this one among those that break the rules least."""
        solutions = [solution for _turn, solution in self._lessen(solver) if solution.values is not None]
        if not solutions:
            return None
        nearest = solver.solve(self.program, self._nearness(), solutions[-1].start(self.program), NODES)
        return self._plan_of(nearest) or self._plan_of(solutions[-1])

    def breaks_least(self, solver: Solver) -> bool:
        """Is it proven that no plan breaks the rules less?"""
        breakage, needed = (
            self.plan.audit.breakage,
            {r for brief in self.aims.briefs.values() for r in brief.targets},
        )
        if breakage.last and any(np.isnan(self.free.values(reading)).any() for reading in needed):
            return False  # the bounds of a step assume that every bale of a mix has the reading
        least = dict.fromkeys(Breakage._fields, 0.0)
        for turn, solution in self._lessen(solver):
            least[turn] = solution.bound
            if not solution.proven or solution.values is None:
                return False
        # A breach too small for the solver's tolerance is still a breach that might be avoided.
        return all(
            broken <= least[turn] + 1e-4 and (not broken or least[turn] > 1e-6)
            for turn, broken in breakage._asdict().items()
        )


def means_to_try(plan: Plan, aims: Aims) -> Iterator[Means]:
    """A bound that is exact only near some mean is tried near the plan's own, and then all along the stock."""
    yield {}
    inexact = {
        bound.subject
        for name, brief in aims.briefs.items()
        for _rule, bound in bounds_on(brief, LastMix(), plan.last_mixes[name].means)
        if not bound.exact
    }
    for part in aims.parameters.quantiles if inexact else ():
        yield {
            reading: float(np.nanquantile(plan.application.free_bales.values(reading), part))
            for reading in inexact
        }
