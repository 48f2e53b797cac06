"""Plans on readings in two stages: the piles, then the bales within them. If the second fails, back to the first."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from blend.domain.bale_list import Laydowns
from blend.domain.case import Application
from blend.domain.classes import Pile
from blend.domain.plan import Plan
from blend.domain.program import Floats
from blend.domain.rules import MEASURED_RULES
from blend.domain.rules.bale import BALE
from blend.domain.rules.bounds import LEAST_EXCESS
from blend.domain.rules.kind import Breakage, Rule, SumRow
from blend.domain.rules.measured import allowed_bales
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.bales.aims import Aims, find_aims
from blend.planning.bales.hopeless import bounds_on, hopeless_rules, ranked
from blend.planning.bales.joint import is_small, means_to_try
from blend.planning.bales.laydown import in_order
from blend.planning.bales.picking import pick_bales
from blend.planning.piles.bale_model import PileJointModel
from blend.planning.piles.problem import Problem, RuleRow
from blend.planning.solver import Solver


class PilePlanner(Protocol):
    def __call__(
        self, *, more_rows: Sequence[RuleRow], waived: Collection[tuple[str, Rule]], aims: Aims
    ) -> tuple[Plan, Problem]:
        """Chooses the piles with these rows added, these blends' rules left out, and a pull toward the aims."""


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
        by_pile, problem = self._piles(choose_piles, ())
        # No choice of bales can break less than the piles alone were proven to.
        of_piles = problem.breakage_of(by_pile.mixes)
        proven = of_piles if by_pile.unavoidable else None
        best = self._searched(choose_piles, by_pile, proven)
        if by_pile.unavoidable is None:  # the method does not try to keep the rules, so its piles stay
            return in_order(self._repaired(best, keep_piles=True)), problem
        settled = best.audit.breakage == proven or not best.audit.breaches
        best = best if settled else self._repaired(best, keep_piles=False)
        # The first bound is for plans that break the rules on piles no more than the first choice did.
        bound = by_pile.bound if problem.breakage_of(best.mixes) <= of_piles else 0.0
        return in_order(replace(best, bound=bound, unavoidable=settled or self._proven(best))), problem

    def _piles(self, choose_piles: PilePlanner, demands: Sequence[RuleRow]) -> tuple[Plan, Problem]:
        waived = {(name, rule) for name, rule, _subject in self.hopeless}
        return choose_piles(more_rows=demands, waived=waived, aims=self.aims)

    def _searched(self, choose_piles: PilePlanner, by_pile: Plan, proven: Breakage | None) -> Plan:
        """Picks the bales and, while they break a rule, asks for other piles."""
        best = latest = self.with_bales(by_pile)
        demands: list[RuleRow] = []
        for _return in range(self.aims.parameters.returns):
            if best.audit.breakage == proven or not (more := list(self._demands(latest, len(demands)))):
                break
            demands += more
            latest = self.with_bales(self._piles(choose_piles, demands)[0])
            best = min(best, latest, key=self._rank)
        return best.annotated(bound=by_pile.bound, unavoidable=by_pile.unavoidable)

    def _proven(self, plan: Plan) -> bool:
        return not plan.audit.breaches or (
            is_small(plan) and PileJointModel(plan, self.aims, (), None).breaks_least(self.solver)
        )

    def with_bales(self, plan: Plan, kept: Laydowns | None = None) -> Plan:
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
        return ranked(plan, self.hopeless)

    def _demands(self, plan: Plan, first_key: int) -> Iterator[RuleRow]:
        """For each rule that the bales break, asks for piles whose bales are on average nearer to keeping it."""
        for b, (name, mix) in enumerate(plan.mixes.items()):
            for (rule, subject), (values, excess) in self._worst_breaches(plan, name).items():
                by_pile = self._by_pile(name, values)
                now = sum(by_pile[pile] * count for pile, count in mix.items())
                most = now - self.aims.parameters.overshoot * excess
                yield RuleRow(rule, b, SumRow((first_key, name, subject), by_pile.__getitem__, -np.inf, most))

    def _worst_breaches(self, plan: Plan, name: str) -> dict[tuple[Rule, str], tuple[Floats, float]]:
        worst: dict[tuple[Rule, str], tuple[Floats, float]] = {}
        for mix in plan.audit.mixes[name].measured:
            chosen = np.array([self.application.free_bales.by_key[row.key][0] for row in mix.bales])
            for rule, bound in bounds_on(self.aims.briefs[name], mix.last, mix.means):
                values, excess = bound.blame(chosen)
                least = worst.get((rule, bound.subject), (None, LEAST_EXCESS))[1]
                if excess > least and (name, rule, bound.subject) not in self.hopeless:
                    worst[rule, bound.subject] = values, excess
        return worst

    def _by_pile(self, name: str, values: Floats) -> dict[Pile, float]:
        """The mean of the values over the bales that the blend may take."""
        free = self.application.free_bales
        allowed = free.counts * (allowed_bales(self.aims.briefs[name]) + 1e-9)
        # Values that only count the barred bales would vanish among the allowed ones.
        bales = allowed if (allowed * np.abs(values)).sum() > 1e-3 else free.counts
        return {pile: float(np.average(values[r], weights=bales[r])) for pile, r in free.by_pile.items()}

    def _repaired(self, plan: Plan, keep_piles: bool) -> Plan:
        if not is_small(plan):
            return plan
        for about in means_to_try(plan, self.aims):
            if not any(b.rule in MEASURED_RULES or not keep_piles for b in plan.audit.breaches):
                break
            self.solver.report(0.9, Text("Looking for a plan that breaks the rules less"))
            other = PileJointModel(plan, self.aims, self.hopeless, about, keep_piles).repaired(self.solver)
            plan = min(plan, other or plan, key=self._rank)
        return plan

    def edited(self, plan: Plan, kept: Laydowns) -> Plan:
        picked = self.with_bales(plan, kept)
        return picked if kept else self._repaired(picked, keep_piles=True)
