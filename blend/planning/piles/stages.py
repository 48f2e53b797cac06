"""Plans on readings in two stages: the piles, then the bales within them. If the second fails, back to the first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

import numpy as np

from blend.domain.audit import pile_faults
from blend.domain.bale_list import Laydown
from blend.domain.case import Application
from blend.domain.classes import Bales
from blend.domain.plan import Plan
from blend.domain.readings import Means
from blend.domain.rules import MEASURED_RULES
from blend.domain.rules.bale import BALE
from blend.domain.rules.kind import Breakage, SumRow
from blend.domain.rules.measured import LEAST_EXCESS, GroupRow, allowed_bales
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.bales.aims import find_aims, guide_for
from blend.planning.bales.laydown import order_by_readings
from blend.planning.bales.picking import bounds_on, hopeless_rules, pick_bales
from blend.planning.piles import bale_model
from blend.planning.piles.problem import Problem, RuleRow
from blend.planning.solver import Solver

# Chooses the piles, given the rows to add, the rules to leave out, and what completes the problem.
PilePlanner = Callable[..., tuple[Plan, Problem]]


class Stages:
    def __init__(self, application: Application, settings: Settings, solver: Solver) -> None:
        self.application, self.solver = application, solver
        self.aims = find_aims(application, settings)
        self.hopeless = hopeless_rules(application, self.aims)

    def plan(self, choose_piles: PilePlanner) -> tuple[Plan, Problem]:
        """Returns the best plan found, and the problem of its first choice of piles.

        Where some bales meet a blend's limits but too few, each one beyond them still counts. So the blend
        takes all that it can, unless another blend would pay for that.
        """
        plan, problem = self._plan(choose_piles)
        short = {
            (name, rule, reading)
            for name, rule, reading in self.hopeless
            if rule is BALE and allowed_bales(self.aims.briefs[name]).any()
        }
        if plan.unavoidable or not short:
            return plan, problem
        self.hopeless = set(self.hopeless) - short
        troubled = {name for name, _rule, _reading in short}

        def rank(made: tuple[Plan, Problem]) -> tuple[Breakage, ...]:
            of_others = Breakage.of(b for b in made[0].audit.breaches if b.blend not in troubled)
            return of_others, *self._rank(made[0])

        return min((plan, problem), self._plan(choose_piles), key=rank)

    def _plan(self, choose_piles: PilePlanner) -> tuple[Plan, Problem]:
        waived = {(name, rule) for name, rule, _reading in self.hopeless}
        by_pile, problem = choose_piles((), waived, self._guided)
        # No choice of bales can break less than the piles alone were proven to.
        of_piles = problem.rank(problem.from_mixes(by_pile.mixes)).breakage
        proven = of_piles if by_pile.unavoidable else None
        best = latest = self.with_bales(by_pile)
        demands: list[RuleRow] = []
        for _return in range(self.aims.parameters.returns):
            if best.audit.breakage == proven or not (more := list(self._demands(latest, len(demands)))):
                break
            demands += more
            latest = self.with_bales(choose_piles(demands, waived, self._guided)[0])
            best = min(best, latest, key=self._rank)
        unavoidable = None
        if by_pile.unavoidable is not None:
            settled = best.audit.breakage == proven or not best.audit.breaches
            best = best if settled else self._repaired(best, keep_piles=False)
            unavoidable = (
                settled
                or not best.audit.breaches
                or (bale_model.is_small(best) and bale_model.breaks_least(best, self.aims, self.solver))
            )
        else:
            best = self._repaired(best, keep_piles=True)
        # The first bound is for plans that break the rules on piles no more than the first choice did.
        holds = unavoidable is None or problem.rank(problem.from_mixes(best.mixes)).breakage <= of_piles
        bound = by_pile.bound if holds else 0.0
        return _in_order(replace(best, bound=bound, unavoidable=unavoidable)), problem

    def _guided(self, problem: Problem) -> Problem:
        return replace(problem, guide=guide_for(problem, self.application, self.aims))

    def with_bales(self, plan: Plan, kept: Mapping[str, tuple[Laydown, ...]] | None = None) -> Plan:
        """If a blend's rule is broken, the bales are chosen once more with that blend first."""

        def picked(first: set[str]) -> Plan:
            laydowns = pick_bales(
                self.application,
                self.aims,
                self.hopeless,
                plan.mixes,
                kept,
                first,
                lambda: self.solver.report(0.9, Text("Choosing the bales within the piles")),
            )
            return replace(plan, laydowns=laydowns)

        once = picked(set())
        troubled = {b.blend for b in once.audit.breaches if b.rule in MEASURED_RULES}
        return min(once, picked(troubled), key=self._rank) if 0 < len(troubled) < len(plan.mixes) else once

    def _rank(self, plan: Plan) -> tuple[Breakage, Breakage]:
        avoidable = [
            b for b in plan.audit.breaches if (b.blend, b.rule, b.characteristic) not in self.hopeless
        ]
        return Breakage.of(avoidable), plan.audit.breakage

    def _demands(self, plan: Plan, first_key: int) -> Iterator[RuleRow]:
        """For each rule that the bales break, asks for piles whose bales are on average nearer to keeping it."""
        free = self.application.free_bales
        for b, (name, mix) in enumerate(plan.mixes.items()):
            brief = self.aims.briefs[name]
            weights = free.counts * (allowed_bales(brief) + 1e-9)
            worst: dict[object, tuple[float, RuleRow]] = {}
            for measured in plan.audit.mixes[name].measured:
                chosen = [free.by_key[row.key][0] for row in measured.bales]
                for bound in bounds_on(brief, measured.before, measured.means):
                    if (name, bound.rule, bound.reading) in self.hopeless:
                        continue
                    if isinstance(bound.row, GroupRow):
                        held = np.bincount(bound.row.groups[chosen]) - bound.row.most
                        held[0] = 0
                        values, excess = (bound.row.groups == held.argmax()) * 1.0, float(held.max())
                    else:
                        values, excess = bound.row.values, float(bound.row.values[chosen].sum())
                    subject = bound.rule, bound.reading
                    if excess > max(LEAST_EXCESS, worst.get(subject, (0,))[0]):
                        # A row that only counts the barred bales would vanish among the allowed ones.
                        over = weights if (weights * np.abs(values)).sum() > 1e-3 else free.counts
                        by_pile = {
                            p: float(np.average(values[r], weights=over[r])) for p, r in free.by_pile.items()
                        }
                        now = sum(by_pile[pile] * count for pile, count in mix.items())
                        most = now - self.aims.parameters.overshoot * excess
                        row = SumRow((first_key, name, bound.reading), by_pile.__getitem__, -np.inf, most)
                        worst[subject] = excess, RuleRow(bound.rule, b, row)
            yield from (row for _excess, row in worst.values())

    def _repaired(self, plan: Plan, keep_piles: bool) -> Plan:
        if not bale_model.is_small(plan):
            return plan
        for about in self._means_to_try(plan):
            if not any(b.rule in MEASURED_RULES or not keep_piles for b in plan.audit.breaches):
                break
            self.solver.report(0.9, Text("Looking for a plan that breaks the rules less"))
            other = bale_model.repaired(plan, self.aims, self.hopeless, self.solver, about, keep_piles)
            plan = min(plan, other or plan, key=self._rank)
        return plan

    def _means_to_try(self, plan: Plan) -> Iterator[Means]:
        """A row that is exact only near some mean is tried near the plan's own, and then all along the stock."""
        yield {}
        free = self.application.free_bales
        inexact = {
            (bound.rule, bound.reading)
            for name, brief in self.aims.briefs.items()
            for bound in bounds_on(brief, {}, plan.last_means[name])
            if not isinstance(bound.row, GroupRow) and not bound.row.exact
        }
        if inexact:
            for part in self.aims.parameters.quantiles:
                yield {
                    reading: float(np.nanquantile(free.values(reading), part)) for _rule, reading in inexact
                }

    def edited(self, plan: Plan, kept: Mapping[str, tuple[Laydown, ...]]) -> Plan:
        picked = self.with_bales(plan, kept)
        return _in_order(picked if kept else self._repaired(picked, keep_piles=True), kept)


def _in_order(plan: Plan, kept: Mapping[str, tuple[Laydown, ...]] | None = None) -> Plan:
    scheme = plan.application.scheme
    ordered = {
        name: (kept or {}).get(name) or tuple(order_by_readings(bales, scheme) for bales in laid)
        for name, laid in plan.laydowns.items()
    }
    return replace(plan, laydowns=ordered)


def with_mixes(plan: Plan, mixes: Mapping[str, Bales]) -> Plan:
    """The plan with these blends' piles changed, and bales chosen for them. The other blends keep their bales."""
    application = plan.application
    mixes = {name: {pile: count for pile, count in mix.items() if count} for name, mix in mixes.items()}
    changed = Plan(application, plan.settings, {**plan.mixes, **mixes})
    if not application.bale_list or not changed.mixes or pile_faults(application, changed.mixes):
        return changed
    kept = {name: laid for name, laid in plan.laydowns.items() if changed.mixes[name] == plan.mixes[name]}
    return Stages(application, plan.settings, Solver.of(plan.settings)).edited(changed, kept)
