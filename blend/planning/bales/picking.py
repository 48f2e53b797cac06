"""Chooses each mix's bales within its recipe's piles or lots, to keep the rules on readings and to meet the aims."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from blend.domain.bale_list import Laydown, Laydowns, bales_in, piles_of
from blend.domain.case import Application
from blend.domain.classes import Bales, Pile
from blend.domain.last_mixes import LastMix, Recipe
from blend.domain.list_row import ListRow
from blend.domain.measures import lots_of, share_columns, shares_in
from blend.domain.plan import Recipes, lot_of
from blend.domain.program import Flags, Floats, Ints
from blend.domain.rules.bounds import LEAST_EXCESS, Bound
from blend.domain.rules.kind import Rule
from blend.domain.rules.measured import allowed_bales
from blend.planning.bales.aims import Aims, Course, pile_readings
from blend.planning.bales.hopeless import Hopeless, bounds_on

_NONE = np.zeros(0, dtype=np.int64)


class Source(NamedTuple):
    """So many bales from among these rows of the free bales: those of a pile, or of a lot."""

    rows: Ints
    bales: int


class Picker:
    """The free bales, as they are handed out to one mix after another."""

    def __init__(self, application: Application, aims: Aims, hopeless: Hopeless) -> None:
        self.application, self.aims, self.hopeless = application, aims, hopeless
        self.free, self.parameters = application.free_bales, aims.parameters
        self.left = self.free.counts.copy()
        self.values = np.array([self.free.values(r) for r in aims.readings]).reshape(-1, len(self.free)).T
        self.barred = {name: ~allowed_bales(brief) for name, brief in aims.briefs.items()}
        self._age = self.parameters.age_cost * np.arange(len(self.free)) / len(self.free)

    @cached_property
    def lots(self) -> dict[str, Ints]:
        """Each lot's rows, from its front. The oldest lot comes first."""
        rows = defaultdict(list)
        for position, row in enumerate(self.free):
            rows[lot_of(row)].append(position)
        stacks = self.application.stacks
        return {
            lot: np.array(
                [*(row for row in own if not self.free[row].bale), *stacks[lot]] if lot in stacks else own
            )
            for lot, own in rows.items()
        }

    def in_turn(self, names: Iterable[str], first: Collection[str]) -> list[str]:
        """The blends in `first` choose first, and then the most demanding."""
        troubled = {name for name, _rule, _subject in self.hopeless}

        def turn(name: str) -> tuple[bool, bool, int, int]:
            ends = np.isfinite([self.aims.courses[name].low, self.aims.courses[name].high])
            return name in troubled, name not in first, -int(self.barred[name].sum()), -int(ends.sum())

        return sorted(names, key=turn)

    def set_aside(self, bales: Iterable[ListRow]) -> Ints:
        positions = []
        for row in bales:
            alike = self.free.by_pile[row.pile] if row.unlisted and row.pile else self.free.by_key[row.key]
            positions.append(self._last_with_bales_left(alike))
            self.left[positions[-1]] -= 1
        return np.array(positions, dtype=np.int64)

    def _last_with_bales_left(self, positions: Sequence[int] | Ints) -> int:
        return next((position for position in reversed(positions) if self.left[position] > 0), positions[-1])

    def put_back(self, chosen: Ints) -> None:
        np.add.at(self.left, chosen, 1)

    def sources(self, name: str, recipe: Bales | Recipe) -> list[Source]:
        """From the front of a lot, a mix sees no more bales than it takes and may move aside."""
        settings, sources = self.aims.briefs[name].settings, []
        for key, bales in recipe.items():
            rows = self.free.by_pile[key] if isinstance(key, Pile) else self.lots[key]
            rows = rows[self.left[rows] > 0]
            at_front = settings.pick_by == "front" and key in self.application.stacks
            sources.append(Source(rows[: bales + settings.reach] if at_front else rows, bales))
        return sources

    def pick_blend(self, name: str, recipes: Recipes) -> tuple[Laydown, ...]:
        brief, course, laydowns = self.aims.briefs[name], self.aims.courses[name], []
        if not isinstance(recipes, tuple):
            course = self._within_reach(course, recipes)
        last, lots = brief.last, np.zeros(0, dtype=np.int64)
        for recipe in recipes if isinstance(recipes, tuple) else [recipes] * brief.mixes_ordered:
            aim = self.aims.next_aim(course, self.aims.as_values(last.means))
            chosen, _is_broken = self.pick_mix(name, self.sources(name, recipe), last, aim, lots)
            laydowns.append(self.laydown(chosen))
            last, lots = self.as_last(name, chosen), self.free.lots[chosen]
        return tuple(laydowns)

    def pick_mix(
        self,
        name: str,
        sources: Sequence[Source],
        last: LastMix,
        aim: Floats,
        lots: Ints = _NONE,
        kept: Ints = _NONE,
    ) -> tuple[Ints, bool]:
        """Returns the rows, and whether they break a rule that could be kept.

        It prefers bales of these `lots`. The rows `kept` are in the mix already, and stay.
        """
        reluctance = self._age + self.parameters.new_lot_cost * ~np.isin(self.free.lots, lots)
        chosen = np.concatenate([*(self._draw(source, self.barred[name]) for source in sources), kept])
        about, shortlist = aim, self.parameters.shortlist
        for _look in range(self.parameters.looks):
            bounds = bounds_on(self.aims.briefs[name], last, self.aims.as_means(about))
            swapping = _Swapping(self, name, chosen, aim, bounds)
            if sources:
                swapping.improve(self._candidates(sources, chosen, self.barred[name], shortlist), reluctance)
            about, shortlist = self.means(chosen), shortlist * self.parameters.widening
            if not (
                broken := [(rule, b.subject) for rule, b in bounds if b.excess(chosen) > LEAST_EXCESS / 2]
            ):
                break
        return chosen, any((name, *subject) not in self.hopeless for subject in broken)

    def laydown(self, chosen: Ints) -> Laydown:
        return tuple(self.free[position] for position in chosen)

    def as_last(self, name: str, chosen: Ints) -> LastMix:
        bales, columns = self.laydown(chosen), share_columns(self.aims.briefs[name].blend)
        means = self.aims.as_means(self.means(chosen))
        return LastMix(piles_of(bales), means, lots_of(bales), shares_in(bales, columns))

    def means(self, chosen: Ints) -> Floats:
        values = self.values[chosen]
        known = (~np.isnan(values)).sum(axis=0)
        return np.where(known > 0, np.nansum(values, axis=0) / np.maximum(known, 1), np.nan)

    @cached_property
    def _by_pile(self) -> tuple[dict[Pile, int], Floats, Floats]:
        piles = self.application.scheme.piles_in_order(self.application.stock)
        return {pile: p for p, pile in enumerate(piles)}, *pile_readings(self.application, self.aims.readings)

    def _within_reach(self, course: Course, mix: Bales) -> Course:
        """Where the class rules hold a blend away from the stock's means, following them would strip the piles' tails."""
        index, means, variances = self._by_pile
        piles, bales = [index[pile] for pile in mix], list(mix.values())
        implied = np.average(means[piles], axis=0, weights=bales)
        reach = self.parameters.reach * np.sqrt(np.average(variances[piles], axis=0, weights=bales))
        destination = np.clip(course.destination, implied - reach, implied + reach)
        return course._replace(destination=np.clip(destination, course.low, course.high))

    def _draw(self, source: Source, barred: Flags) -> Ints:
        """Takes the first bales that the blend may have."""
        rows = source.rows[np.argsort(barred[source.rows], kind="stable")][: source.bales]
        positions = np.repeat(rows, np.minimum(self.left[rows], source.bales))[: source.bales]
        np.subtract.at(self.left, positions, 1)
        return positions

    def _candidates(
        self, sources: Sequence[Source], chosen: Ints, barred: Flags, most: int
    ) -> tuple[Ints, Ints]:
        """Pairs each slot of the mix with rows of its source: the first, and others from all along the list."""
        slots, rows, first = [], [], 0
        for others, count in sources:
            others = others[self.left[others] > 0]
            others = others[~barred[others]] if not barred[chosen].any() else others
            if len(others) > most:
                spaced = np.linspace(most // 2, len(others) - 1, most // 2).astype(np.int64)
                others = others[np.concatenate([np.arange(most // 2), spaced])]
            others = np.union1d(others, chosen[first : first + count])
            slots.append(np.repeat(np.arange(first, first + count), len(others)))
            rows.append(np.tile(others, count))
            first += count
        return np.concatenate(slots), np.concatenate(rows)


class _Swapping:
    """One mix, in which a bale is swapped for another of its source for as long as that lowers the cost.

    The cost is the squared distance of the means from the aim, in steps, and of the variances from the stock's, so
    that its tails do not pile up. Breaches are heavily penalised.
    """

    def __init__(
        self, picker: Picker, name: str, chosen: Ints, aim: Floats, bounds: list[tuple[Rule, Bound]]
    ) -> None:
        self.picker, self.chosen, self.aim, self.course = picker, chosen, aim, picker.aims.courses[name]
        self.penalties = {
            bound: picker.parameters.hopeless_penalty
            if (name, rule, bound.subject) in picker.hopeless
            else getattr(picker.parameters.breach_penalties, rule.gives_way)
            for rule, bound in bounds
        }

    def improve(self, pairs: tuple[Ints, Ints], reluctance: Floats) -> None:
        picker, chosen, (slots, into) = self.picker, self.chosen, pairs
        rows = np.unique(into)
        scale = np.sqrt(self.course.weight) / self.course.scale / len(chosen)
        distance = picker.values[rows] - self.aim
        spread = (
            ((distance / picker.aims.deviation) ** 2 - 1) * picker.parameters.spread_weight**0.5 / len(chosen)
        )
        away = np.zeros((len(picker.values), 2 * len(self.aim)))
        away[rows] = np.nan_to_num(np.hstack([distance * scale, spread]))
        away_in, reluctance_in = away[into], reluctance[into]
        for _swap in range(picker.parameters.swaps_per_bale * len(chosen)):
            out, off = chosen[slots], away[chosen].sum(axis=0)
            after = (off - away[chosen])[slots] + away_in
            cost = np.einsum("ij,ij->i", after, after) - off @ off + reluctance_in - reluctance[out]
            for bound, penalty in self.penalties.items():
                cost += penalty * bound.change(chosen, out, into)
            cost[picker.left[into] == 0] = np.inf
            best = int(cost.argmin())
            if cost[best] > -picker.parameters.least_gain:
                return
            picker.left[out[best]] += 1
            picker.left[into[best]] -= 1
            chosen[slots[best]] = into[best]


def pick_bales(
    application: Application,
    aims: Aims,
    hopeless: Hopeless,
    recipes: Mapping[str, Recipes],
    kept: Laydowns | None = None,
    first: Collection[str] = (),
    report: Callable[[], None] = lambda: None,
) -> Laydowns:
    """The blends in `kept` keep their bales."""
    picker, laydowns = Picker(application, aims, hopeless), dict(kept or {})
    picker.set_aside(bales_in(laydowns))
    for name in picker.in_turn([name for name in recipes if name not in laydowns], first):
        report()
        laydowns[name] = picker.pick_blend(name, recipes[name])
    return {name: laydowns[name] for name in recipes}


def oldest_bales(application: Application, mixes: Mapping[str, Bales]) -> Laydowns:
    """Hands out each pile's bales in the list's order, with no look at their readings."""
    free = application.free_bales
    queues = {pile: iter(np.repeat(rows, free.counts[rows]).tolist()) for pile, rows in free.by_pile.items()}
    return {
        name: tuple(
            tuple(free[next(queues[pile])] for pile, count in mix.items() for _bale in range(count))
            for _mix in range(application.orders[name])
        )
        for name, mix in mixes.items()
    }
