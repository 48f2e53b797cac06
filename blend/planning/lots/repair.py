"""Where the recipes break a rule, the joint model of bales looks for others nearby."""

from __future__ import annotations

from dataclasses import replace
from itertools import zip_longest

import numpy as np

from blend.domain.bale_list import BaleList, bales_in
from blend.domain.plan import Plan, lot_of
from blend.domain.program import Linear, Program, total
from blend.domain.readings import Means
from blend.domain.rules.measured import within_limits
from blend.i18n import Text
from blend.planning.bales.aims import Aims, find_aims
from blend.planning.bales.hopeless import Hopeless, ranked
from blend.planning.bales.joint import JointModel, is_small, means_to_try
from blend.planning.lots.parameters import PARAMETERS
from blend.planning.solver import Solver


class LotJointModel(JointModel):
    def __init__(self, plan: Plan, aims: Aims, hopeless: Hopeless, about: Means | None) -> None:
        super().__init__(plan, aims, hopeless, about, Program())
        if plan.settings.pick_by == "front" and about is not None:
            self._reach()

    def _reach(self) -> None:
        """dug[i] >= taken[i] and dug[i + 1], down a lot's stack;  sum of (dug - taken) <= reach"""
        takers = np.vstack(list(self.y.values()))
        for rows in self.plan.application.stacks.values():
            dug = self.program.variables(np.ones(len(rows))).tolist()
            for depth, row in enumerate(rows):
                self.program.require(total(takers[:, row]) | {dug[depth]: -1.0}, high=0)
                if depth:
                    self.program.require({dug[depth]: 1.0, dug[depth - 1]: -1.0}, high=0)
            self.program.require(
                dict.fromkeys(dug, 1.0) | total(takers[:, rows], -1), high=self.plan.settings.reach
            )

    def _nearness(self) -> Linear:
        """A bale of a lot that the mix does not have costs as much as three of its own."""
        terms = super()._nearness()
        for name, y in self.y.items():
            for variables, bales in zip(y.tolist(), self.plan.laydowns[name], strict=True):
                held = set(map(lot_of, bales))
                terms |= {
                    v: 3.0 for v, row in zip(variables, self.free, strict=True) if lot_of(row) not in held
                }
        return terms


def _repaired(plan: Plan, hopeless: Hopeless, solver: Solver) -> Plan:
    aims = find_aims(plan.application, plan.settings)
    for about in means_to_try(plan, aims):
        if any(ranked(plan, hopeless)[0]):
            other = LotJointModel(plan, aims, hopeless, about).repaired(solver)
            plan = min(plan, other or plan, key=lambda each: ranked(each, hopeless))
    return plan


def _nearby(plan: Plan, name: str) -> Plan:
    """The blend alone, on few enough rows: its own lots as deep as it digs, and the fronts of the likeliest others."""
    application, own = plan.application, bales_in({name: plan.laydowns[name]})
    left = application.free_bales.without(
        bales_in({n: laid for n, laid in plan.laydowns.items() if n != name})
    )
    left = BaleList(sorted(left, key=lambda row: row.stack_order or np.inf))
    stacks: dict[str, list[int]] = {}
    for position, row in enumerate(left):
        stacks.setdefault(lot_of(row), []).append(position)
    mixes, keys = application.orders[name], {row.key for row in own}
    rows = {position for position, row in enumerate(left) if row.key in keys}
    if plan.settings.pick_by == "front":
        rows |= {
            p for stack in stacks.values() for p in stack if p < max(rows.intersection(stack), default=0)
        }
    # The lots that would help each breach most, in turn, so that all the breaches get some.
    brief, chosen = plan.audit.briefs[name], set(map(lot_of, own))
    allowed, helpers = within_limits(left, brief.targets), []
    for breach in plan.audit.mixes[name].breaches:
        values = np.nan_to_num(left.values(breach.characteristic)) * (-1 if breach.too_low else 1)
        helpers.append(
            sorted(stacks, key=lambda lot: (not allowed[stacks[lot]].any(), values[stacks[lot]].mean()))
        )
    others = dict.fromkeys(lot for lots in zip_longest(*helpers) for lot in lots if lot not in chosen)
    depth = max(4, brief.blend.size * mixes // 10)
    for lot in [*sorted(chosen), *others]:
        more = [position for position in stacks[lot] if position not in rows]
        if len(rows) * mixes < PARAMETERS.repair_variables:
            rows.update(more[: 3 if lot in chosen else depth])
    near = BaleList(left[position] for position in sorted(rows))
    alone = replace(application, stock=near.piles, bale_list=near, orders={name: mixes})
    return Plan(alone, plan.settings, {name: plan.mixes[name]}, laydowns={name: plan.laydowns[name]})


def repaired(plan: Plan, aims: Aims, hopeless: Hopeless, solver: Solver) -> Plan:
    """Also says whether it is proven that no plan breaks the rules less."""
    solver.report(0.9, Text("Looking for a plan that breaks the rules less"))
    if is_small(plan):
        plan = _repaired(_repaired(plan, hopeless, solver), (), solver)
        proven = not plan.audit.breaches or LotJointModel(plan, aims, (), None).breaks_least(solver)
        return plan.annotated(unavoidable=proven)
    troubled = (b.blend for b in plan.audit.breaches if (b.blend, b.rule, b.characteristic) not in hopeless)
    for name in list(dict.fromkeys(troubled))[: PARAMETERS.most_repairs]:
        if is_small(alone := _nearby(plan, name)):
            better = (
                LotJointModel(alone, find_aims(alone.application, plan.settings), hopeless, {}).repaired(
                    solver
                )
                or alone
            )
            other = replace(
                plan, mixes={**plan.mixes, **better.mixes}, laydowns={**plan.laydowns, **better.laydowns}
            )
            plan = min(plan, other, key=lambda each: ranked(each, hopeless))
    return plan.annotated(unavoidable=not plan.audit.breaches)
