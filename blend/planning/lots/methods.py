"""Plans by lot, mix after mix: a recipe on the lots' averages by the chosen method, and then its bales."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from blend.domain.bale_list import Laydown, piles_of
from blend.domain.case import Application
from blend.domain.last_mixes import LastMix, Recipe
from blend.domain.plan import Plan, recipe_of
from blend.domain.program import Floats, Ints
from blend.domain.rules.bounds import LEAST_EXCESS
from blend.domain.rules.kind import Breakage
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.planning.bales.aims import find_aims
from blend.planning.bales.hopeless import bounds_on, hopeless_rules, ranked
from blend.planning.bales.laydown import in_order
from blend.planning.bales.picking import Picker
from blend.planning.lots.choice import Choice
from blend.planning.lots.model import in_whole_bales, relaxed_and_rounded
from blend.planning.lots.parameters import PARAMETERS, RecipeParameters
from blend.planning.lots.repair import repaired
from blend.planning.lots.search import search
from blend.planning.lots.warehouse import Warehouse
from blend.planning.solver import Solver


class LotPlanner:
    def __init__(
        self,
        application: Application,
        settings: Settings,
        solver: Solver,
        wishes: RecipeParameters = PARAMETERS,
    ) -> None:
        self.wishes = wishes
        self.application, self.settings, self.solver = application, settings, solver
        aims = find_aims(application, settings)
        self.aims = (
            aims if wishes.follows_stock else replace(aims, parameters=replace(aims.parameters, pace=0))
        )
        self.hopeless = hopeless_rules(application, self.aims)

    def plan(self) -> Plan:
        """If a blend's rule is broken, all is planned once more with that blend first, and then repaired."""
        plan = self._in_turn(first=())
        if self.settings.method == "round":
            return in_order(plan)
        troubled = {
            b.blend for b in plan.audit.breaches if (b.blend, b.rule, b.characteristic) not in self.hopeless
        }
        if 0 < len(troubled) < len(plan.mixes):
            plan = min(plan, self._in_turn(troubled), key=lambda each: ranked(each, self.hopeless))
        if plan.audit.breaches:
            return in_order(repaired(plan, self.aims, self.hopeless, self.solver))
        return in_order(plan.annotated(unavoidable=True))

    def _in_turn(self, first: Collection[str]) -> Plan:
        warehouse = Warehouse(Picker(self.application, self.aims, self.hopeless), self.settings, self.wishes)
        laid = {}
        for done, name in enumerate(warehouse.picker.in_turn(self.aims.briefs, first)):
            self.solver.report(0.1 + 0.8 * done / len(self.aims.briefs), Text("Choosing the lots"))
            laid[name] = self._blend(warehouse, name)
        laydowns = {name: laid[name] for name in self.aims.briefs}
        mixes = {name: self.application.scheme.ordered(piles_of(own[-1])) for name, own in laydowns.items()}
        return Plan(self.application, self.settings, mixes, bound=0.0, laydowns=laydowns)

    def _blend(self, warehouse: Warehouse, name: str) -> tuple[Laydown, ...]:
        brief, course, laydowns = self.aims.briefs[name], warehouse.course(name), []
        last, recipe = brief.last, brief.last.lots
        for _mix in range(brief.mixes_ordered):
            aim = self.aims.next_aim(course, warehouse.means_before(last))
            chosen = self._mix(warehouse, name, last, recipe, aim)
            laydowns.append(warehouse.picker.laydown(chosen))
            last, recipe = warehouse.picker.as_last(name, chosen), recipe_of(laydowns[-1])
        return tuple(laydowns)

    def _mix(self, warehouse: Warehouse, name: str, last: LastMix, before: Recipe, aim: Floats) -> Ints:
        """The bales may break a rule that their lots' averages keep. The recipe is then sought on those bales."""
        picker, tried = warehouse.picker, list[Ints]()
        recipe, recipes = before, list[Recipe]()
        for _try in range(1 if self.settings.method == "round" else 1 + PARAMETERS.retries):
            choice = warehouse.choice(name, last, before, aim, tried[-1] if tried else None)
            if (recipe := choice.recipe(self._recipe(choice, recipe))) in recipes:
                break
            chosen, is_broken = picker.pick_mix(name, picker.sources(name, recipe), last, aim)
            if not is_broken:
                return chosen
            picker.put_back(chosen)
            tried, recipes = [*tried, chosen], [*recipes, recipe]
        chosen = min(tried, key=lambda each: self._broken(name, last, picker.as_last(name, each), each))
        np.subtract.at(picker.left, chosen, 1)
        return chosen

    def _broken(self, name: str, last: LastMix, mix: LastMix, chosen: Ints) -> Breakage:
        excess = dict.fromkeys(Breakage._fields, 0.0)
        for rule, bound in bounds_on(self.aims.briefs[name], last, mix.means):
            if (name, rule, bound.subject) not in self.hopeless and bound.excess(chosen) > LEAST_EXCESS:
                excess[rule.gives_way] += bound.excess(chosen)
        return Breakage(**excess)

    def _recipe(self, choice: Choice, start: Recipe) -> Ints:
        x = np.array([start.get(lot, 0) for lot in choice.lots])
        if self.settings.method == "round":
            return relaxed_and_rounded(choice, self.solver)
        x = search(choice, x if x.any() else relaxed_and_rounded(choice, self.solver))
        if self.settings.method == "exact":
            seconds = self.settings.time_limit / sum(self.application.orders.values())
            x = search(choice, in_whole_bales(choice, x, self.solver, seconds))
        return x
