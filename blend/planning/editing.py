"""Recipes that were typed, by pile or by lot, and the bales for them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from blend.domain.audit import pile_faults
from blend.domain.bale_list import Laydown, Laydowns, bales_in, piles_of
from blend.domain.case import Application
from blend.domain.classes import Bales, Pile
from blend.domain.last_mixes import Recipe
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan, Recipes, lot_of
from blend.domain.rules.reach import REACH
from blend.i18n import Text, n_bales
from blend.planning.bales.aims import Aims, find_aims
from blend.planning.bales.hopeless import Hopeless, hopeless_rules, ranked
from blend.planning.bales.laydown import in_order
from blend.planning.bales.picking import Picker, pick_bales
from blend.planning.piles.stages import Stages
from blend.planning.solver import Solver


def _tidy(recipes: Recipes, mixes: int) -> Recipes:
    """Without zeros. Mixes ordered beyond those typed repeat the last."""
    if not isinstance(recipes, tuple):
        return {pile: count for pile, count in recipes.items() if count}
    each = (*recipes, *(recipes[-1:] or ({},)) * mixes)[:mixes]
    return tuple({lot: count for lot, count in sorted(recipe.items()) if count} for recipe in each)


def _lot_faults(
    application: Application, recipes: Mapping[str, tuple[Recipe, ...]], held: Counter[str]
) -> Iterator[Text]:
    taken = Counter[str]()
    for name, each in recipes.items():
        for number, recipe in enumerate(each, 1):
            taken.update(recipe)
            if sum(recipe.values()) != (size := application.blends[name].size) or min(recipe.values()) < 0:
                yield Text(
                    "Mix {mix:d} of {blend} must have {size}; it has {count}.",
                    mix=number,
                    blend=name,
                    size=n_bales(size),
                    count=sum(recipe.values()),
                )
    for lot, count in taken.items():
        if count > held[lot]:
            yield Text(
                "The mixes take {taken} of {name}; the free stock has {stock}.",
                taken=n_bales(count),
                name=lot,
                stock=held[lot],
            )


def _faults(application: Application, recipes: Mapping[str, Recipes], kept: Laydowns) -> list[Text]:
    """Why these recipes cannot be laid beside the bales that are kept."""
    left = application.free_bales.without(bales_in(kept))
    of_lots = {name: each for name, each in recipes.items() if isinstance(each, tuple)}
    of_piles = {name: each for name, each in recipes.items() if not isinstance(each, tuple)}
    orders = {name: application.orders[name] for name in of_piles}
    held = Counter[str]()
    for row in left:
        held[lot_of(row)] += row.bales
    faults = [*_lot_faults(application, of_lots, held)]
    faults += pile_faults(replace(application, stock=left.piles, orders=orders), of_piles)
    if of_lots and of_piles and not faults:
        faults.append(Text("Give all these mixes by pile, or all by lot."))
    return faults


def _with_bales(plan: Plan, laydowns: Laydowns) -> Plan:
    laydowns = {
        blend.name: laydowns[blend.name] for blend in plan.application.ordered if blend.name in laydowns
    }
    mixes = {name: plan.application.scheme.ordered(piles_of(laid[-1])) for name, laid in laydowns.items()}
    return Plan(plan.application, plan.settings, mixes, laydowns=laydowns)


def _staying(
    bales: Laydown, recipe: Bales | Recipe, depth: Mapping[int, int]
) -> tuple[list[ListRow | None], Counter[Any]]:
    """The mix with a gap for each bale that the recipe has no place for, and what the recipe still lacks."""
    lacking, gone = Counter[Any](recipe), set()
    by_pile = isinstance(next(iter(recipe)), Pile)
    for place in sorted(range(len(bales)), key=lambda place: depth.get(id(bales[place]), 0)):
        if lacking[key := bales[place].pile if by_pile else lot_of(bales[place])] > 0:
            lacking[key] -= 1
        else:
            gone.add(place)
    return [None if place in gone else row for place, row in enumerate(bales)], +lacking


def _least_changed(plan: Plan, recipes: Mapping[str, Recipes], aims: Aims, hopeless: Hopeless) -> Plan:
    """Each bale that the new recipe has a place for stays where it lies, and the gaps are filled."""
    application, laydowns = plan.application, dict(plan.laydowns)
    picker = Picker(application, aims, hopeless)
    depth = {id(picker.free[row]): at for rows in application.stacks.values() for at, row in enumerate(rows)}
    picker.set_aside(bales_in({name: laid for name, laid in laydowns.items() if name not in recipes}))
    gapped = {
        name: [
            (places, lacking, picker.set_aside(filter(None, places)))
            for number, bales in enumerate(laydowns[name])
            for places, lacking in [_staying(bales, each[number] if isinstance(each, tuple) else each, depth)]
        ]
        for name, each in recipes.items()
    }
    for name, mixes in gapped.items():
        last, laid = aims.briefs[name].last, []
        for places, lacking, kept in mixes:
            aim = aims.next_aim(aims.courses[name], aims.as_values(last.means))
            chosen, _is_broken = picker.pick_mix(name, picker.sources(name, lacking), last, aim, kept=kept)
            new = iter(picker.laydown(chosen))
            laid.append(tuple(row or next(new) for row in places))
            last = picker.as_last(name, chosen)
        laydowns[name] = tuple(laid)
    return _with_bales(plan, laydowns)


def with_recipes(plan: Plan, typed: Mapping[str, Recipes]) -> Plan:
    """The plan with these blends' recipes changed, and bales chosen for them. The other blends keep theirs.

    As few bales change as can. In a draft they are all chosen afresh if that breaks the rules less.
    """
    application, settings = plan.application, plan.settings
    recipes = {name: _tidy(each, application.orders.get(name, 1)) for name, each in typed.items()}
    of_piles = {name: each for name, each in recipes.items() if not isinstance(each, tuple)}
    changed = Plan(application, settings, {**plan.mixes, **of_piles})
    alike = not plan.by_lot and len(of_piles) == len(recipes)
    if alike and (not application.bale_list or not changed.mixes or pile_faults(application, changed.mixes)):
        return changed
    recipes = {
        name: each
        for name, each in recipes.items()
        if name not in plan.laydowns or each != plan.recipes[name]
    }
    kept = {name: laid for name, laid in plan.laydowns.items() if name not in recipes}
    if faults := _faults(application, recipes, kept):
        return replace(plan, refusals=tuple(faults), bound=None, unavoidable=None)
    aims = find_aims(application, settings)
    hopeless = hopeless_rules(application, aims)
    if plan.fetched and recipes.keys() <= plan.laydowns.keys():
        return replace(_least_changed(plan, recipes, aims, hopeless), fetched=True)
    if alike:
        afresh = Stages(application, settings, Solver.of(settings)).edited(changed, kept)
    else:
        afresh = _with_bales(plan, pick_bales(application, aims, hopeless, {**plan.recipes, **recipes}, kept))
    afresh = in_order(afresh, kept)
    if not recipes or not recipes.keys() <= plan.laydowns.keys() or plan.audit.faults:
        return afresh
    ways = [_least_changed(plan, recipes, aims, hopeless), afresh]
    if plan.by_lot and any(breach.rule is REACH for breach in afresh.audit.breaches):
        # Bales that these blends no longer take now stand in front of the others'.
        ways.append(in_order(_with_bales(plan, pick_bales(application, aims, hopeless, afresh.recipes, {}))))
    return min(ways, key=lambda each: ranked(each, hopeless))
