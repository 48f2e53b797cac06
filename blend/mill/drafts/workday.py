"""From a mill and a draft to the mixes on screen: the model's, the team's, and those that Release would freeze."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from blend.digest import digest
from blend.domain.bale_list import BaleList, piles_of
from blend.domain.by_lot import as_planned
from blend.domain.case import Application, Blend, Consumption
from blend.domain.plan import Plan, Recipes, recipe_of
from blend.domain.settings import Settings
from blend.i18n import Text
from blend.mill.drafts.draft import Draft
from blend.mill.record import Record
from blend.mill.state import Mill
from blend.mill.stock import covering
from blend.planning.bales.floor import by_mix
from blend.planning.editing import with_recipes
from blend.planning.methods import plan_application
from blend.planning.progress import Progress, silent


@dataclass(frozen=True)
class Sides:
    model: Plan  # with any changes made by hand
    plan: Plan  # what would be released
    team: Plan | None = None  # only in a parallel run
    from_model: frozenset[str] = frozenset()

    @classmethod
    def of(cls, plan: Plan) -> Sides:
        return cls(plan, plan, from_model=frozenset(plan.mixes))

    @property
    def judged(self) -> Plan:
        """Whose verdict to give. The team's mixes are recorded even if they are not released, so they must add up."""
        return self.team if self.team and self.team.audit.faults else self.plan

    @property
    def breaches_digest(self) -> str:
        """A tick holds only for the breaches that were on screen when it was made."""
        listed = [
            (b.blend, b.rule.name, b.characteristic, b.name, b.mix, round(b.value, 6))
            for b in self.plan.audit.breaches
        ]
        return digest(repr(listed), 16)


@dataclass(frozen=True)
class Workday:
    mill: Mill
    draft: Draft
    record: Record | None = None  # the release that the draft corrects

    @cached_property
    def tried(self) -> dict[str, Blend]:
        """The blends of the what-if. One lapses when the mill's own blend is changed."""
        tried = {} if self.record else self.draft.tried
        return {name: new for name, (old, new) in tried.items() if self.mill.blends.get(name) == old}

    @cached_property
    def settings(self) -> Settings:
        if self.record:
            return self.record.model.settings
        settings = self.draft.settings or self.mill.settings
        steps = {name: step for name, step in settings.step_by_blend.items() if name in self.mill.blends}
        return replace(settings, step_by_blend=steps)

    @property
    def date(self) -> datetime.date:
        recorded = self.record.application.date if self.record else None
        return self.draft.date or recorded or datetime.date.today()

    @cached_property
    def application(self) -> Application:
        """A correction keeps its orders: a mix that was not laid is returned, and one more is a new release."""
        if self.record:
            return replace(self.record.application, consumed=None)
        opening = self.mill.application
        orders = opening.orders if self.draft.orders is None else self.draft.orders
        orders = {name: orders[name] for name in opening.blends if orders.get(name)}
        return self.mill.case.to_plan(
            replace(opening, orders=orders, blends={**opening.blends, **self.tried})
        )

    @property
    def is_parallel(self) -> bool:
        return self.record.application.consumed is not None if self.record else self.mill.parallel_run

    @property
    def by_hand(self) -> dict[str, Recipes]:
        return {name: mix for name, mix in self.draft.by_hand.items() if name in self.application.orders}

    @cached_property
    def model_key(self) -> Hashable:
        """All that the model's plan depends on."""
        opening = self.record.token if self.record else self.mill.token
        return opening, tuple(self.application.orders.items()), repr(self.settings), repr(self.tried)

    @cached_property
    def sides_key(self) -> Hashable:
        draft = self.draft
        typed = repr((draft.by_hand, draft.team, draft.team_bales, sorted(draft.from_model)))
        return self.model_key, self.mill.token, digest(typed)

    def model_plan(self, progress: Progress = silent) -> Plan:
        """A correction keeps the plan that was made on the day."""
        return (
            self.record.model if self.record else plan_application(self.application, self.settings, progress)
        )

    def sides(self, model: Plan, progress: Progress = silent) -> Sides:
        if not model.mixes:
            return Sides.of(model)
        if self.record and self.record.plan:
            return self._correction(self.record, self.record.plan)
        if self.by_hand:
            edited = with_recipes(model, self.by_hand)
            model = _around(_laid(model, self.by_hand), model, progress) if edited.audit.faults else edited
        sides = Sides.of(model)
        if self.is_parallel:
            team, from_model = self._team(model), frozenset(self.draft.from_model).intersection(model.mixes)
            plan = model if from_model == model.mixes.keys() else team
            if from_model and plan is team:
                plan = _around(_part(team, team.mixes.keys() - from_model), model, progress)
            sides = Sides(
                model, _teams(plan, plan.mixes.keys() - from_model), _teams(team, team.mixes), from_model
            )
        return sides

    def team_recipes(self, model: Plan) -> dict[str, Recipes]:
        """A blend with nothing typed repeats its previous mix."""
        last = model.application.last_mixes(model.mixes)
        return {
            name: self.draft.team.get(name, (dict(mix.lots),) if model.by_lot else mix.piles)
            for name, mix in last.items()
        }

    def _team(self, model: Plan) -> Plan:
        """Bales that the team did not name are picked for it."""
        application, recipes = model.application, self.team_recipes(model)
        named = {name: laid for name, laid in self.draft.team_bales.items() if name in recipes}
        piles = {name: {} if isinstance(each, tuple) else each for name, each in recipes.items()}
        piles |= {name: piles_of(laid[-1]) for name, laid in named.items() if model.by_lot or not piles[name]}
        team = Plan(application, model.settings, piles, laydowns=named)
        unnamed = {name: each for name, each in recipes.items() if name not in named}
        if not unnamed or _part(team, named).audit.faults:
            return team
        laid = with_recipes(replace(team, mixes={name: piles[name] for name in named}), unnamed)
        return replace(
            team, mixes=piles | dict(laid.mixes), laydowns={**laid.laydowns, **named}, refusals=laid.refusals
        )

    def _correction(self, record: Record, old: Plan) -> Sides:
        """What was released, changed only in the blends that were typed in, and there in as few places as can be."""
        model, as_released = record.model, correction_of(record)
        team = self._team(model) if self.is_parallel else None
        from_model = frozenset(self.draft.from_model) if team else record.from_model
        typed, named = {}, {}
        for name in old.mixes if team and not team.audit.faults else ():
            retyped = any(
                getattr(self.draft, f).get(name) != getattr(as_released, f).get(name)
                for f in ("team", "team_bales")
            )
            if (name in from_model) != (name in record.from_model) or (retyped and name not in from_model):
                side = model if name in from_model or team is None else team
                if side is team and name in self.draft.team_bales:
                    named[name] = tuple(side.laydowns[name][number - 1] for number in old.numbers_of(name))
                else:
                    recipes = side.recipes[name]
                    typed[name] = (
                        tuple(recipes[n - 1] for n in old.numbers_of(name))
                        if isinstance(recipes, tuple)
                        else recipes
                    )
        typed |= {name: recipes for name, recipes in self.by_hand.items() if name in old.mixes}
        plan = with_recipes(on_todays_stock(self.mill, old), typed) if typed else old
        if plan.audit.faults:
            return Sides(model, replace(old, refusals=plan.audit.faults), team, from_model)
        if typed or named:
            laydowns, mixes = (
                {**plan.laydowns, **named},
                {**plan.mixes, **{n: piles_of(b[-1]) for n, b in named.items()}},
            )
            application = covering(old.application, laydowns)
            needed = Consumption.of_mixes(mixes, application.orders, laydowns).total
            stock = {
                **application.stock,
                **{p: n for p, n in needed.items() if n > application.stock.get(p, 0)},
            }
            plan = Plan(
                replace(application, stock=stock),
                old.settings,
                mixes,
                laydowns=laydowns,
                numbers=old.numbers,
                fetched=True,
            )
        if team:
            plan, team = _teams(plan, plan.mixes.keys() - from_model), _teams(team, team.mixes)
        return Sides(model, plan, team, from_model)


def _teams(plan: Plan, blends: Collection[str]) -> Plan:
    """The plan with these blends marked as the team's choice."""
    if plan.application.chosen_by_team == frozenset(blends):
        return plan
    return replace(plan, application=replace(plan.application, chosen_by_team=frozenset(blends)))


def _part(plan: Plan, names: Collection[str]) -> Plan:
    """The plan as if only these blends were ordered."""
    orders = {name: mixes for name, mixes in plan.application.orders.items() if name in names}
    return Plan(
        replace(plan.application, orders=orders),
        plan.settings,
        {name: mix for name, mix in plan.mixes.items() if name in names},
        laydowns={name: laid for name, laid in plan.laydowns.items() if name in names},
        refusals=plan.refusals,
    )


def _laid(model: Plan, mixes: Mapping[str, Recipes]) -> Plan:
    return with_recipes(replace(_part(model, mixes), mixes={}, laydowns={}), mixes)


def _around(fixed: Plan, model: Plan, progress: Progress) -> Plan:
    """The fixed blends with the model's others. If both want the same bales, the others are planned on what is left."""

    def joined(others: Plan) -> Plan:
        mixes, laydowns = {**others.mixes, **fixed.mixes}, {**others.laydowns, **fixed.laydowns}
        return Plan(
            model.application, model.settings, {name: mixes[name] for name in model.mixes}, laydowns=laydowns
        )

    if fixed.refusals:
        return replace(model, refusals=fixed.refusals, bound=None, unavoidable=None)
    rest = _part(model, model.mixes.keys() - fixed.mixes.keys())
    if not (plan := joined(rest)).audit.faults or fixed.audit.faults or not rest.mixes:
        return plan
    left = replace(rest.application, stock=fixed.closing_stock, bale_list=fixed.next_application.bale_list)
    if not (same := with_recipes(Plan(left, model.settings, {}), rest.recipes)).audit.faults:
        return joined(same)  # the recipes will do, and only some bales were wanted twice
    again = plan_application(left, model.settings, progress)
    if again.shortage:
        return plan
    notice = Text("Planned again on what the other mixes leave: {blends}.", blends=list(rest.mixes))
    return replace(joined(again), notices=(notice,))


def correction_of(record: Record) -> Draft:
    """A draft that would release the same again."""
    named, by_lot = record.team_choice.laydowns, record.model.by_lot
    last: dict[str, Recipes] = {
        name: tuple(map(recipe_of, laid)) if by_lot else piles_of(laid[-1]) for name, laid in named.items()
    }
    return Draft(
        record.number,
        team={**record.application.real_mixes, **last},
        team_bales=record.team_choice.laydowns,
        from_model=tuple(sorted(record.from_model)),
        note=record.note,
        reason=record.reason,
        correcting=True,
    )


def on_todays_stock(mill: Mill, plan: Plan) -> Plan:
    """A released plan with all that it could hold instead: its own bales, and the free stock as it is now."""
    today, mixes = as_planned(mill.application, plan.settings), by_mix(plan)
    own = Counter(row.key for bales in mixes.values() for row in bales)
    rows = {row.key: row for bales in mixes.values() for row in bales}
    held = BaleList([*(rows[key].of(count) for key, count in own.items()), *today.free_bales])
    listed = BaleList(row for row in held if not row.unlisted)
    application = replace(plan.application, stock=held.piles, bale_list=listed)
    return replace(plan, application=application, fetched=True)
