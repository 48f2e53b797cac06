"""The lots as the application's mixes find them, one after another, and what it costs to draw on each."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from blend.domain.case import USUAL_LOT_BALES
from blend.domain.classes import CHARACTERISTICS, shares
from blend.domain.costs import price_of, stock_prices
from blend.domain.last_mixes import LastMix, Recipe
from blend.domain.measures import BAND
from blend.domain.program import Floats, Ints
from blend.domain.rules.bounds import TOLERANCE, Bound, Lots, SumBound
from blend.domain.rules.kind import Brief
from blend.domain.rules.lot import most_of_one_lot
from blend.domain.rules.measured import above
from blend.domain.settings import Settings
from blend.planning.bales.aims import Course
from blend.planning.bales.hopeless import bounds_on
from blend.planning.bales.picking import Picker
from blend.planning.lots.choice import Choice
from blend.planning.lots.parameters import PARAMETERS, RecipeParameters


class Warehouse:
    def __init__(self, picker: Picker, settings: Settings, wishes: RecipeParameters = PARAMETERS) -> None:
        self.wishes = wishes
        self.picker, self.settings, self.aims = picker, settings, picker.aims
        application, free = picker.application, picker.free
        self.names = list(picker.lots)
        self.index = {lot: number for number, lot in enumerate(self.names)}
        self.rows = np.concatenate(list(picker.lots.values()))  # lot after lot, each from its front
        self.lot = np.repeat(np.arange(len(self.names)), [len(rows) for rows in picker.lots.values()])
        self.starts = np.flatnonzero(np.diff(self.lot, prepend=-1))
        self.is_closed = np.array([lot not in application.opened for lot in self.names])
        self.is_stacked = np.array([lot in application.stacks for lot in self.names])
        self._held = np.bincount(self.lot, free.counts[self.rows])
        self._centre = np.nanmean(picker.values, axis=0)
        self._away = np.nan_to_num(picker.values - self._centre).T.copy()  # [reading, row]
        self._variances = np.array([np.zeros(len(free)) + free.variances(r) for r in self.aims.readings])
        self._variances = self._variances.reshape(self._away.shape)
        self._squares = self._away**2 + self._variances
        self._deviation = np.sqrt(self.aims.deviation**2 + self._variances @ free.counts / free.counts.sum())
        whole = self._lots(np.arange(len(self.names)), free.counts[self.rows])
        self.means = self._by_lot(whole, self._away) + self._centre  # [lot, reading]
        self._classes = self._class_misses(whole)
        self._prices = self._price_costs(whole)

    def _lots(self, lots: Ints, bales: Ints | Floats) -> Lots:
        """These lots, with each row weighed by its `bales`."""
        within = np.isin(self.lot, lots) & (bales > 0)
        lot, weights = self.lot[within], bales[within]
        return Lots(
            self.rows[within],
            np.flatnonzero(np.diff(lot, prepend=-1)),
            weights / np.bincount(lot, weights)[lot],
        )

    def _by_lot(self, lots: Lots, features: Floats) -> Floats:
        return np.array([lots.mean(values) for values in features]).reshape(-1, len(lots.starts)).T

    def _class_misses(self, whole: Lots) -> Floats:
        """[lot, class]: how much more of the lot than of the stock is in the class, weighted."""
        misses = [
            (whole.mean(self.picker.free.in_class(k, name)) - share / 100)
            * (self.wishes.class_weight * factor) ** 0.5
            for k in CHARACTERISTICS
            if (factor := self.settings.factors[k])
            for name, share in shares(self.picker.application.stock, k).items()
        ]
        return np.array(misses).reshape(-1, len(self.names)).T

    def _share_misses(self, brief: Brief, lots: Lots) -> Floats:
        """A share with a step follows the stock's, so that a new crop comes in while the old one lasts."""
        free, misses = self.picker.free, []
        for column in dict.fromkeys(
            k for (k, _value), share in brief.blend.shares.items() if share.max_step is not None
        ):
            groups = free.groups(column)[0]
            parts = np.bincount(groups, self.picker.left) / self.picker.left.sum()
            misses += [lots.mean((groups == value) * 1.0) - part for value, part in enumerate(parts)]
        return np.array(misses).reshape(-1, len(lots.starts)).T * self.wishes.share_weight**0.5

    def _price_costs(self, whole: Lots) -> Floats:
        if not (self.settings.cost_weight and (by_pile := stock_prices(self.picker.application))):
            return np.zeros(len(self.names))
        prices = whole.mean(
            np.array([price_of(row, by_pile) / (row.weight or 1) for row in self.picker.free])
        )
        return (
            self.wishes.price_weight
            * self.settings.cost_weight
            * (prices - prices.min())
            / (np.ptp(prices) or 1)
        )

    def _usable(self, brief: Brief) -> Ints:
        """The bales of each row that the blend can get. Barred ones count only where the others are too few."""
        left, barred = self.picker.left[self.rows], self.picker.barred[brief.blend.name][self.rows]
        usable = left * ~barred
        if self.settings.pick_by == "front":
            passed = np.cumsum(left * barred)
            passed -= (passed - left * barred)[self.starts][self.lot]
            usable *= (passed <= self.settings.reach) | ~self.is_stacked[self.lot]
        return usable if usable.sum() >= brief.blend.size else left

    def course(self, name: str) -> Course:
        """Unnamed bales keep a range by their margin."""
        course, size = self.aims.courses[name], self.aims.briefs[name].blend.size
        margin = np.minimum(
            BAND * np.sqrt(self._variances.mean(axis=1) / size), (course.high - course.low) / 2
        )
        low, high = course.low + margin, course.high - margin
        return course._replace(low=low, high=high, destination=np.clip(course.destination, low, high))

    def means_before(self, last: LastMix) -> Floats:
        """Where the last mix's means are not known, its lots' averages stand in."""
        means, known = (
            self.aims.as_values(last.means),
            {lot: n for lot, n in last.lots.items() if lot in self.index},
        )
        if not known:
            return means
        of_lots = np.average(
            self.means[[self.index[lot] for lot in known]], axis=0, weights=list(known.values())
        )
        return np.where(np.isnan(means), of_lots, means)

    def _margin_bounds(self, brief: Brief) -> list[Bound]:
        """The margin is the root of the bales' variances. Its tangent at the stock's is linear, and no smaller."""
        bounds: list[Bound] = []
        for reading, variances in zip(self.aims.readings, self._variances, strict=True):
            if (target := brief.targets.get(reading)) and (usual := variances.mean()):
                margin = BAND * (variances + usual) / (2 * (usual * brief.blend.size) ** 0.5)
                margin /= self.picker.free.span(reading)
                ends = ((-1, target.min), (1, target.max))
                bounds += [
                    SumBound(reading, margin + sign * above(brief, reading, end))
                    for sign, end in ends
                    if end is not None
                ]
        return bounds

    def _tapering_bounds(self, brief: Brief) -> Iterator[Bound]:
        """A mix takes no more of a crop than lets it leave by its step: n + (n - step) + ... <= what is left."""
        size, free = brief.blend.size, self.picker.free
        own = self.wishes.taper_margin * size * brief.mixes_ordered / brief.application.bales_ordered
        for (column, named), share in brief.blend.shares.items():
            groups, values = free.groups(column)
            step = math.floor((share.max_step or 0) * size / 100 + TOLERANCE)
            for value, left in enumerate(np.bincount(groups, self.picker.left)) if step else ():
                most = (math.sqrt(step**2 + 8 * step * left * own) - step) / 2
                if most < size and named.casefold() in ("", values[value].casefold()):
                    yield SumBound(column, (groups == value) - max(step, math.floor(most)) / size)

    def choice(
        self, name: str, last: LastMix, before: Recipe, aim: Floats, picked: Ints | None = None
    ) -> Choice:
        """A lot counts at the average of its usable bales. After a failure, at that of the bales `picked` from it."""
        brief, size = self.aims.briefs[name], self.aims.briefs[name].blend.size
        usable, left = self._usable(brief), np.bincount(self.lot, self.picker.left[self.rows])
        room = np.minimum(np.bincount(self.lot, usable), size).astype(np.int64)
        last_recipe = np.array([before.get(lot, 0) for lot in self.names])
        work = self.wishes.slider_span ** (self.settings.fewer_stops - 0.5)
        is_new = left == self._held
        opening = self.wishes.opening + self.wishes.youth * np.arange(len(left)) / len(left)
        per_lot = work * (
            self.wishes.stop + is_new * (last_recipe == 0) * (self.wishes.visit + self.is_closed * opening)
        )
        short = self._shortlist(name, aim, room, last_recipe > 0, per_lot)
        lots = self._lots(short, usable if picked is None else self._as_picked(usable, picked, size))
        least = min(brief.blend.min_lot_bales or USUAL_LOT_BALES, most_of_one_lot(brief) or size, size)
        return Choice(
            lots=[self.names[lot] for lot in short],
            size=size,
            room=room[short],
            before=last_recipe[short],
            misses=np.hstack(
                [self._reading_misses(name, lots, aim), self._classes[short], self._share_misses(brief, lots)]
            )
            / size,
            per_bale=self._prices[short] / size,
            per_lot=per_lot[short],
            per_change=work * self.wishes.changed_bale * bool(before),
            least=np.minimum(least, left[short]).astype(np.int64),
            too_few=self.wishes.too_few,
            finishing=work * self.wishes.finishing * (room == left)[short],
            penalties=self._penalties(brief, last, aim, lots),
        )

    def _as_picked(self, usable: Ints, picked: Ints, size: int) -> Floats:
        """From the front, a lot that gave nothing counts at the bales that it would give next."""
        weights = usable * 1.0
        if self.settings.pick_by == "front":
            ahead = np.cumsum(usable)
            ahead -= (ahead - usable)[self.starts][self.lot]
            weights *= np.where(ahead <= size / 10 + self.settings.reach, 1, 1e-4)
        return weights + 1e4 * np.bincount(picked, minlength=len(self.rows))[self.rows]

    def _shortlist(self, name: str, aim: Floats, room: Ints, kept: np.ndarray, per_lot: Floats) -> Ints:
        """The recipe's lots, the ends of each reading, and then the cheapest to draw on and the nearest."""
        usable = np.flatnonzero(room)
        away = (self.means[usable] - aim) / self._deviation
        merit = per_lot[usable] + 0.01 * away**2 @ self.aims.courses[name].weight + self._prices[usable] / 10
        merit[[*away.argmin(axis=0), *away.argmax(axis=0)]] = -1
        for column in dict.fromkeys(column for column, _value in self.aims.briefs[name].blend.shares):
            values = self.picker.free.groups(column)[0][self.rows[self.starts[usable]]]
            for value in np.unique(values):  # a share may need several lots of one value
                own = np.flatnonzero(values == value)
                merit[own[np.argsort(merit[own], kind="stable")[: self.wishes.shortlist // 10]]] = -1
        merit[kept[usable]] = -1
        order = usable[np.argsort(merit, kind="stable")]
        enough = np.searchsorted(np.cumsum(room[order]), 3 * self.aims.briefs[name].blend.size)
        return np.sort(order[: max(self.wishes.shortlist, int(enough), int((merit < 0).sum()))])

    def _reading_misses(self, name: str, lots: Lots, aim: Floats) -> Floats:
        course, goal = self.aims.courses[name], aim - self._centre
        away, squares = self._by_lot(lots, self._away), self._by_lot(lots, self._squares)
        spread = (squares - 2 * away * goal + goal**2) / self._deviation**2 - 1
        of_means = (away - goal) / course.scale * np.sqrt(self.wishes.aim_weight * course.weight)
        return np.hstack([of_means, spread * np.sqrt(self.wishes.spread_weight * course.weight)])

    def _penalties(self, brief: Brief, last: LastMix, aim: Floats, lots: Lots) -> dict[Bound, float]:
        wishes = [*self._margin_bounds(brief), *self._tapering_bounds(brief)]
        penalties = {bound.by_lot(lots): self.wishes.wish_penalty for bound in wishes}
        for rule, bound in bounds_on(brief, last, self.aims.as_means(aim)):
            lost = (brief.blend.name, rule, bound.subject) in self.picker.hopeless
            penalty = (
                self.wishes.hopeless_penalty
                if lost
                else getattr(self.wishes.breach_penalties, rule.gives_way)
            )
            penalties[bound.by_lot(lots)] = penalty
        return penalties
