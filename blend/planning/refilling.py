"""Other bales for a few places of mixes that stand, as when a lot is blocked. No other place changes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

import numpy as np

from blend.domain.bale_list import Laydown
from blend.domain.classes import Bales, Pile
from blend.domain.errors import InputError
from blend.domain.last_mixes import Recipe
from blend.domain.plan import Plan, lot_of
from blend.domain.program import Floats
from blend.i18n import Text
from blend.planning.bales.aims import find_aims
from blend.planning.bales.floor import by_mix
from blend.planning.bales.picking import Picker

T = TypeVar("T")
LIKELIEST = 8  # lots or piles that are tried in the gap
NEW_LOT = 0.02  # its cost, beside the means' squared miss in steps
_TOO_FEW = Text("The free stock has too few bales to take their place.")


def _filling(order: Sequence[tuple[T, int]], gap: int) -> Counter[T]:
    """The first of these sources as far as it goes, and then the next."""
    recipe = Counter[T]()
    for source, room in order:
        recipe[source] += min(room, gap - recipe.total())
    if recipe.total() < gap:
        raise InputError(_TOO_FEW)
    return +recipe


def _by_pile(picker: Picker, gone: Laydown) -> Iterator[Bales]:
    """The same piles, or else the nearest."""
    left = Counter({pile: int(picker.left[rows].sum()) for pile, rows in picker.free.by_pile.items()})
    recipe = Counter[Pile]()
    for pile in (row.pile for row in gone if row.pile):
        near = sorted(+left, key=lambda other: picker.application.scheme.distance(pile, other))
        one = _filling([(other, 1) for other in near], 1)
        recipe, left = recipe + one, left - one
    yield recipe


def _by_lot(picker: Picker, name: str, gone: Laydown, staying: Laydown, wanted: Floats) -> Iterator[Recipe]:
    """Each of the lots nearest to the `wanted` readings in the whole gap, or in half of it; or the mix's other lots."""
    usable, course = picker.left * ~picker.barred[name], picker.aims.courses[name]
    usable = usable if usable.sum() >= len(gone) else picker.left
    room = {lot: int(usable[rows].sum()) for lot, rows in picker.lots.items() if usable[rows].any()}

    def distance(lot: str) -> float:
        rows = picker.lots[lot]
        means = np.average(np.nan_to_num(picker.values[rows] - wanted), axis=0, weights=usable[rows])
        return float((means / course.scale) ** 2 @ course.weight)

    own = [lot for lot in dict.fromkeys(map(lot_of, (*gone, *staying))) if lot in room]
    nearest = sorted(room, key=distance)
    order = [(lot, room[lot]) for lot in nearest]
    for lot in dict.fromkeys([*own[:1], *nearest[:LIKELIEST]]):
        for part in (len(gone), (len(gone) + 1) // 2):
            first = min(part, room[lot])
            others = [each for each in order if each[0] != lot]
            yield _filling([(lot, first), *others, (lot, room[lot] - first)], len(gone))
    each = 1 if len(own) >= len(gone) else 2
    if sum(min(room[lot], each) for lot in own) >= len(gone):
        yield _filling([(lot, min(each, room[lot])) for lot in nearest if lot in own], len(gone))


def refilled(plan: Plan, gaps: Mapping[tuple[str, int], Sequence[int]]) -> dict[tuple[str, int], Laydown]:
    """The mixes with free bales in these places, chosen to keep the rules and each mix's means."""
    mixes, changed = by_mix(plan), dict[tuple[str, int], Laydown]()
    aims = find_aims(plan.application, plan.settings)
    picker = Picker(plan.application, aims, ())
    rows = {mix: picker.set_aside(bales) for mix, bales in mixes.items()}
    last = plan.application.last_mixes(plan.mixes)
    for mix, bales in mixes.items():
        name, chosen = mix[0], rows[mix]
        if places := list(gaps.get(mix, ())):
            aim, kept = picker.means(chosen), np.delete(chosen, places)
            gone, staying = picker.laydown(chosen[places]), picker.laydown(kept)
            in_use = {
                *last[name].lots,
                *map(lot_of, staying),
                *(lot_of(row) for each in changed.values() for row in each),
            }
            tried = []
            for recipe in (
                _by_lot(picker, name, gone, staying, picker.means(chosen[places]))
                if plan.by_lot
                else _by_pile(picker, gone)
            ):
                picked, is_broken = picker.pick_mix(
                    name, picker.sources(name, recipe), last[name], aim, kept=kept
                )
                picker.put_back(new := picked[: len(places)])
                miss = (
                    np.nan_to_num((picker.means(picked) - aim) / aims.courses[name].scale) ** 2
                    @ aims.courses[name].weight
                )
                tried.append(((is_broken, miss + NEW_LOT * len(recipe.keys() - in_use)), new))
            if not tried:
                raise InputError(_TOO_FEW)
            chosen[places] = min(tried, key=lambda each: each[0])[1]
            np.subtract.at(picker.left, chosen[places], 1)
            changed[mix] = tuple(
                picker.free[chosen[place]] if place in places else row for place, row in enumerate(bales)
            )
        last[name] = picker.as_last(name, chosen)
    return changed
