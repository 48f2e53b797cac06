"""Chooses each mix's bales within its piles, to keep the rules on readings and to meet the aims."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence

import numpy as np

from blend.domain.bale_list import Laydown, Laydowns
from blend.domain.case import Application
from blend.domain.classes import Bales
from blend.domain.program import Floats, Ints
from blend.domain.rules.bounds import LEAST_EXCESS, Bound
from blend.domain.rules.kind import Rule
from blend.domain.rules.measured import allowed_bales
from blend.planning.bales.aims import Aims, Course, pile_readings
from blend.planning.bales.hopeless import Hopeless, bounds_on


class Picker:
    """The free bales, as they are handed out to one mix after another."""

    def __init__(self, application: Application, aims: Aims, hopeless: Hopeless) -> None:
        self.application, self.aims, self.hopeless = application, aims, hopeless
        self.free, self.parameters = application.free_bales, aims.parameters
        self.left = self.free.counts.copy()
        self.values = np.array([self.free.values(r) for r in aims.readings]).reshape(-1, len(self.free)).T
        self._pile_index = {
            pile: p for p, pile in enumerate(application.scheme.piles_in_order(application.stock))
        }
        self._pile_means, self._pile_variances = pile_readings(application, aims.readings)

    def set_aside(self, laydowns: tuple[Laydown, ...]) -> None:
        for row in (row for bales in laydowns for row in bales):
            positions = (
                self.free.by_pile[row.pile] if row.unlisted and row.pile else self.free.by_key[row.key]
            )
            self.left[self._last_with_bales_left(positions)] -= 1

    def _last_with_bales_left(self, positions: Sequence[int] | Ints) -> int:
        return next((position for position in reversed(positions) if self.left[position] > 0), positions[-1])

    def pick_blend(self, name: str, mix: Bales) -> tuple[Laydown, ...]:
        brief, course = self.aims.briefs[name], self._within_reach(self.aims.courses[name], mix)
        barred, laydowns = ~allowed_bales(brief), []
        before, last_lots = course.start, np.zeros(0, dtype=np.int64)
        for _mix in range(brief.mixes_ordered):
            aim = self.aims.next_aim(course, before)
            reluctance = self.parameters.age_cost * np.arange(len(self.free)) / len(self.free)
            reluctance += self.parameters.new_lot_cost * ~np.isin(self.free.lots, last_lots)
            chosen = self._draw(mix, barred)
            about, shortlist = aim, self.parameters.shortlist
            for _look in range(self.parameters.looks):
                bounds = bounds_on(brief, self.aims.as_means(before), self.aims.as_means(about))
                swapping = _Swapping(self, name, chosen, aim, bounds)
                swapping.improve(self._candidates(mix, chosen, barred, shortlist), reluctance)
                about, shortlist = self._means(chosen), shortlist * self.parameters.widening
                if not swapping.is_broken():
                    break
            laydowns.append(tuple(self.free[position] for position in chosen))
            before, last_lots = about, self.free.lots[chosen]
        return tuple(laydowns)

    def _means(self, chosen: Ints) -> Floats:
        values = self.values[chosen]
        known = (~np.isnan(values)).sum(axis=0)
        return np.where(known > 0, np.nansum(values, axis=0) / np.maximum(known, 1), np.nan)

    def _within_reach(self, course: Course, mix: Bales) -> Course:
        """Where the class rules hold a blend away from the stock's means, following them would strip the piles' tails."""
        piles, bales = [self._pile_index[pile] for pile in mix], list(mix.values())
        implied = np.average(self._pile_means[piles], axis=0, weights=bales)
        reach = self.parameters.reach * np.sqrt(
            np.average(self._pile_variances[piles], axis=0, weights=bales)
        )
        destination = np.clip(course.destination, implied - reach, implied + reach)
        return course._replace(destination=np.clip(destination, course.low, course.high))

    def _draw(self, mix: Bales, barred: np.ndarray) -> Ints:
        """Takes the oldest bales that the blend may have."""
        chosen = []
        for pile, count in mix.items():
            rows = self.free.by_pile[pile]
            rows = rows[self.left[rows] > 0]
            rows = rows[np.argsort(barred[rows], kind="stable")][:count]
            chosen.append(np.repeat(rows, np.minimum(self.left[rows], count))[:count])
        positions = np.concatenate(chosen)
        np.subtract.at(self.left, positions, 1)
        return positions

    def _candidates(self, mix: Bales, chosen: Ints, barred: np.ndarray, most: int) -> tuple[Ints, Ints]:
        """Pairs each slot of the mix with rows of its pile: the oldest, and others from all along the list."""
        slots, rows, first = [], [], 0
        for pile, count in mix.items():
            others = self.free.by_pile[pile]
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
    """One mix, in which a bale is swapped for another of its pile for as long as that lowers the cost.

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

    def is_broken(self) -> bool:
        return any(bound.excess(self.chosen) > LEAST_EXCESS / 2 for bound in self.penalties)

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
    mixes: Mapping[str, Bales],
    kept: Laydowns | None = None,
    first: Collection[str] = (),
    report: Callable[[], None] = lambda: None,
) -> Laydowns:
    """The blends in `kept` keep their bales. Those in `first` choose first, and then the most demanding."""
    picker, laydowns = Picker(application, aims, hopeless), dict(kept or {})
    for laid in laydowns.values():
        picker.set_aside(laid)
    troubled = {name for name, _rule, _reading in hopeless}

    def turn(name: str) -> tuple[bool, bool, int, int]:
        course, allowed = aims.courses[name], int(allowed_bales(aims.briefs[name]).sum())
        return (
            name in troubled,
            name not in first,
            allowed,
            -int(np.isfinite([course.low, course.high]).sum()),
        )

    for name in sorted(
        mixes.keys() - laydowns.keys(), key=lambda name: (turn(name), list(mixes).index(name))
    ):
        report()
        laydowns[name] = picker.pick_blend(name, mixes[name])
    return {name: laydowns[name] for name in mixes}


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
