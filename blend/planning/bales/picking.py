"""Chooses each mix's bales within its piles, to keep the rules on readings and to meet the aims."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from blend.domain.bale_list import Laydown
from blend.domain.case import Application
from blend.domain.classes import Bales
from blend.domain.readings import Means
from blend.domain.rules import MEASURED_RULES
from blend.domain.rules.kind import Brief, Rule
from blend.domain.rules.measured import LEAST_EXCESS, BaleRow, GroupRow, allowed_bales
from blend.planning.bales.aims import Aims, Course, pile_readings
from blend.planning.piles.problem import Floats, Ints

Laydowns = dict[str, tuple[Laydown, ...]]
Hopeless = Collection[tuple[str, Rule, str]]  # blend, rule and reading


class Bound(NamedTuple):
    rule: Rule
    row: BaleRow | GroupRow

    @property
    def reading(self) -> str:
        return self.row.reading if isinstance(self.row, BaleRow) else "lot"


def bounds_on(brief: Brief, before: Means, about: Means) -> list[Bound]:
    return [Bound(rule, row) for rule in MEASURED_RULES for row in rule.bale_rows(brief, before, about)]


def _hopeless_at_destination(aims: Aims) -> Hopeless:
    """The rules that a blend could not keep even with the whole stock to itself.

    They are broken whatever is done, so no other rule is given up for their sake.
    """
    hopeless = set()
    for name, brief in aims.briefs.items():
        free, course = brief.application.free_bales, aims.courses[name]
        allowed = free.counts * allowed_bales(brief)
        usable = allowed if allowed.sum() >= brief.blend.size * brief.mixes_ordered else free.counts
        for bound in bounds_on(brief, aims.as_means(course.start), aims.as_means(course.destination)):
            row, mixes = bound.row, brief.mixes_ordered
            if isinstance(row, GroupRow):
                by_group = np.bincount(row.groups, usable)
                lost = (
                    by_group[0] + np.minimum(by_group[1:], row.most * mixes).sum() < brief.blend.size * mixes
                )
            else:
                needed = brief.blend.size * (mixes if row.earlier is None else 1)
                values = np.repeat(row.values, np.minimum(usable, needed))
                lost = np.partition(values, min(needed, len(values)) - 1)[:needed].sum() > LEAST_EXCESS
            if lost:
                hopeless.add((name, bound.rule, bound.reading))
    return hopeless


def hopeless_rules(application: Application, aims: Aims) -> Hopeless:
    """A CV that cannot be kept near the stock's mean may well be kept among bales from one end of the stock."""
    hopeless = set(_hopeless_at_destination(aims))
    for part in aims.parameters.quantiles if hopeless else ():
        means = np.array([np.nanquantile(application.free_bales.values(r), part) for r in aims.readings])
        courses = {name: course._replace(destination=means) for name, course in aims.courses.items()}
        hopeless.intersection_update(_hopeless_at_destination(replace(aims, courses=courses)))
    return hopeless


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
                self.free.by_pile[row.pile] if row.is_unlisted and row.pile else self.free.by_key[row.key]
            )
            self.left[max(reversed(positions), key=lambda position: self.left[position] > 0)] -= 1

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

    def __init__(self, picker: Picker, name: str, chosen: Ints, aim: Floats, bounds: list[Bound]) -> None:
        self.picker, self.chosen, self.aim, self.course = picker, chosen, aim, picker.aims.courses[name]
        self.sums: list[tuple[BaleRow, float]] = []
        self.groups: list[tuple[GroupRow, float]] = []
        for bound in bounds:
            penalty = getattr(picker.parameters.breach_penalties, bound.rule.gives_way)
            if (name, bound.rule, bound.reading) in picker.hopeless:
                penalty = picker.parameters.hopeless_penalty
            if isinstance(bound.row, BaleRow):
                self.sums.append((bound.row, penalty))
            else:
                self.groups.append((bound.row, penalty))

    def is_broken(self) -> bool:
        return any(row.values[self.chosen].sum() > LEAST_EXCESS / 2 for row, _penalty in self.sums) or any(
            (np.bincount(row.groups[self.chosen])[1:] > row.most).any() for row, _penalty in self.groups
        )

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
        reaches = [float(np.ptp(row.values[rows])) for row, _penalty in self.sums]
        for _swap in range(picker.parameters.swaps_per_bale * len(chosen)):
            out, off = chosen[slots], away[chosen].sum(axis=0)
            after = (off - away[chosen])[slots] + away_in
            cost = np.einsum("ij,ij->i", after, after) - off @ off + reluctance_in - reluctance[out]
            for (row, penalty), reach in zip(self.sums, reaches, strict=True):
                if (now := row.values[chosen].sum()) + reach > 0:
                    excess = np.maximum(now + (row.values[into] - row.values[out]), 0)
                    cost += penalty * (excess - max(now, 0)).round(9)
            for group_row, penalty in self.groups:
                cost += penalty * _group_change(group_row, chosen, out, into)
            cost[picker.left[into] == 0] = np.inf
            best = int(cost.argmin())
            if cost[best] > -picker.parameters.least_gain:
                return
            picker.left[out[best]] += 1
            picker.left[into[best]] -= 1
            chosen[slots[best]] = into[best]


def _group_change(row: GroupRow, chosen: Ints, out: Ints, into: Ints) -> Ints:
    """By how many bales each swap changes what the groups hold beyond their cap."""
    leaving, entering = row.groups[out], row.groups[into]
    over = np.bincount(row.groups[chosen], minlength=entering.max() + 1) - row.most
    over[0] = -1
    return np.where(leaving == entering, 0, (over[entering] >= 0).astype(np.int64) - (over[leaving] > 0))


def pick_bales(
    application: Application,
    aims: Aims,
    hopeless: Hopeless,
    mixes: Mapping[str, Bales],
    kept: Mapping[str, tuple[Laydown, ...]] | None = None,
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
