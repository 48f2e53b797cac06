"""A simulated team that keeps the same lots until one runs out: the rival where nothing was issued."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from blend.domain.bale_list import Laydown, piles_of
from blend.domain.case import Application, Blend, Case, Consumption
from blend.domain.plan import Plan
from blend.domain.program import Floats
from blend.domain.readings import NO_TARGET, reading_called
from blend.domain.rules.bounds import TOLERANCE
from blend.domain.rules.kind import Brief
from blend.domain.rules.measured import allowed_bales
from blend.domain.settings import Settings
from blend.domain.targets import watched_readings
from blend.i18n import Text
from blend.studies.manual_rule import scaled

DESCRIPTION = Text(
    "“Same lots” is a simulated rule, not what any mill did. It keeps a blend's lots until one runs out, and then takes the nearest lot that helps. It checks the cap on one lot, the limits for a bale and the ranges of the means. It does not check the steps, the CV, the class limits or what is left in stock."
)
MOST_APPLICATIONS = 60
NEAR = 0.05  # of the stock's deviation: how near a first mix is brought to the means of the mix before


@dataclass
class _Recipe:
    """What the team remembers of a blend's last mix."""

    lots: list[Hashable] = field(default_factory=list)  # one for each bale
    means: Mapping[str, float] = field(default_factory=dict)  # with each bale at its lot's mean


def can_simulate(case: Case) -> bool:
    """Has the case a bale list, deliveries and demand to come, and no record of what was taken?"""
    first = case.applications[0]
    has_season = first.bale_list and first.orders and case.coming_orders and case.deliveries
    return bool(has_season) and len(case.applications) == 1 and not first.consumed


def history_to_replay(case: Case) -> tuple[Application, ...]:
    """The case's own history or, failing that, the simulated team's season up to the last demand given."""
    if not can_simulate(case):
        return case.applications
    first = case.applications[0]
    application = first.expecting(replace(case.expected(first, first.number), orders=first.orders))
    recipes: dict[str, _Recipe] = defaultdict(_Recipe)
    season = []
    for number in range(first.number, max(case.coming_orders) + 1)[:MOST_APPLICATIONS]:
        if application.bales_ordered > sum(application.stock.values()):
            break
        laydowns = _lay(application, recipes)
        consumed = replace(Consumption.of_mixes({}, {}, laydowns), simulated=True)
        season.append(replace(application, date=case.dates.get(number), consumed=consumed))
        last_mixes = {name: piles_of(laid[-1]) for name, laid in laydowns.items()}
        made = Plan(application, Settings(), last_mixes, laydowns=laydowns)
        application = made.next_application.expecting(case.expected(first, number + 1))
    return tuple(season) or case.applications


def _lay(application: Application, recipes: Mapping[str, _Recipe]) -> dict[str, tuple[Laydown, ...]]:
    """The blend that can use the fewest bales chooses first."""
    shelves = _Shelves(application)
    hands = [_Hand(shelves, blend, recipes[blend.name]) for blend in application.ordered]
    laid = {
        hand.blend.name: tuple(hand.next_mix() for _mix in range(application.orders[hand.blend.name]))
        for hand in sorted(hands, key=lambda hand: hand.allowed.sum())
    }
    return {blend.name: laid[blend.name] for blend in application.ordered}


class _Shelves:
    """The free bales by lot, the oldest first. Bales in no lot go by their pile."""

    def __init__(self, application: Application) -> None:
        self.application, self.free = application, application.free_bales
        self.readings = watched_readings(application)
        self.left = self.free.counts.copy()
        self.lot_of: list[Hashable] = [row.lot or row.pile for row in self.free]
        rows = defaultdict(list)
        for row, lot in enumerate(self.lot_of):
            rows[lot].append(row)
        self.rows = {lot: np.array(positions) for lot, positions in rows.items()}
        statistics = np.array([self.free.mean_and_deviation(reading) for reading in self.readings])
        self.means, deviations = statistics.reshape(-1, 2).T
        self.deviations = np.where(deviations > TOLERANCE, deviations, 1.0)
        values = np.array([self.free.values(reading) for reading in self.readings]).reshape(
            -1, len(self.free)
        )
        self.values = np.where(np.isnan(values.T), self.means, values.T)
        self.lot_means = {
            lot: np.average(self.values[positions], axis=0, weights=self.left[positions])
            for lot, positions in self.rows.items()
        }
        self._weights = np.array([reading_called(reading).steadiness for reading in self.readings])

    def distance(self, one: Floats, other: Floats) -> Floats:
        """Micronaire counts most, then +b and Rd, as for the model."""
        return np.asarray(((one - other) / self.deviations) ** 2 @ self._weights)

    def vector(self, means: Mapping[str, float]) -> Floats:
        return np.array([means.get(*pair) for pair in zip(self.readings, self.means, strict=True)])


class _Hand:
    """Lays one blend's mixes. It checks the lot cap, the limits for a bale and the ranges, and nothing else."""

    def __init__(self, shelves: _Shelves, blend: Blend, recipe: _Recipe) -> None:
        self.shelves, self.blend, self.recipe = shelves, blend, recipe
        brief = Brief.of(shelves.application, Settings(), blend, True)
        self.allowed = allowed_bales(brief)
        self.cap = int(blend.size * (blend.max_lot_pct or 100) / 100 + TOLERANCE)
        targets = [brief.targets.get(reading, NO_TARGET) for reading in shelves.readings]
        self.low = np.array([-np.inf if target.min is None else target.min for target in targets])
        self.high = np.array([np.inf if target.max is None else target.max for target in targets])
        self.mix: list[int] = []  # rows of the free bales

    def next_mix(self) -> Laydown:
        shelves, recipe, self.mix = self.shelves, self.recipe, []
        before = shelves.application.previous_means.get(self.blend.name, {})
        aim = shelves.vector(recipe.means or before)
        if recipe.lots:
            for lot in recipe.lots:
                if (row := self._next_of(lot)) is not None:
                    self._take(row)
        else:
            self._repeat_piles()
        self._fill(aim)
        if not recipe.lots:
            self._mend(aim - NEAR * shelves.deviations, aim + NEAR * shelves.deviations)
        self._mend(self.low, self.high)
        recipe.lots = [shelves.lot_of[row] for row in self.mix]
        recipe.means = dict(zip(shelves.readings, self._lot_total() / self.blend.size, strict=True))
        return tuple(shelves.free[row] for row in self.mix)

    def _take(self, row: int) -> None:
        self.mix.append(row)
        self.shelves.left[row] -= 1

    def _lot_total(self) -> Floats:
        shelves = self.shelves
        return sum((shelves.lot_means[shelves.lot_of[row]] for row in self.mix), np.zeros_like(shelves.means))

    def _has_room(self, lot: Hashable) -> bool:
        return sum(self.shelves.lot_of[row] == lot for row in self.mix) < self.cap

    def _next_of(self, lot: Hashable, within_limits: bool = True) -> int | None:
        rows = self.shelves.rows.get(lot, np.zeros(0, dtype=np.int64))
        rows = rows[(self.shelves.left[rows] > 0) & (self.allowed[rows] | (not within_limits))]
        return int(rows[0]) if len(rows) else None

    def _at_hand(self, within_cap: bool = True, within_limits: bool = True) -> list[int]:
        """The next bale of each lot."""
        lots = (lot for lot in self.shelves.rows if not within_cap or self._has_room(lot))
        return [row for lot in lots if (row := self._next_of(lot, within_limits)) is not None]

    def _repeat_piles(self) -> None:
        """The mix before is known only by pile, so the first lots are those of its piles' oldest bales."""
        shelves, application = self.shelves, self.shelves.application
        piles = scaled(application.previous.get(self.blend.name) or application.stock, self.blend.size)
        for pile in (pile for pile, bales in piles.items() for _bale in range(bales)):
            for row in shelves.free.by_pile.get(pile, ()):
                if shelves.left[row] and self.allowed[row] and self._has_room(shelves.lot_of[row]):
                    self._take(int(row))
                    break

    def _fill(self, aim: Floats) -> None:
        """Each empty place goes to the lot nearest to what the mix lacks to be like the last one."""
        shelves = self.shelves
        while empty := self.blend.size - len(self.mix):
            lacking = (aim * self.blend.size - self._lot_total()) / empty
            rows = self._at_hand() or self._at_hand(False) or self._at_hand(False, False)
            means = np.array([shelves.lot_means[shelves.lot_of[row]] for row in rows])
            self._take(rows[shelves.distance(means, lacking).argmin()])

    def _mend(self, low: Floats, high: Floats) -> None:
        """While the bales' true means are out of range, makes the swap that helps most."""
        shelves = self.shelves

        def outside(means: Floats) -> Floats:
            beyond = np.maximum(0, np.maximum(low - means, means - high)) / shelves.deviations
            return np.asarray(beyond.sum(axis=-1))

        while outside(means := shelves.values[self.mix].mean(axis=0)) and (rows := self._at_hand()):
            out, into = shelves.values[self.mix][:, None], shelves.values[rows][None, :]
            after = outside(means + (into - out) / self.blend.size)
            if after.min() > outside(means) - 1e-12:
                return
            # Of the swaps that bring it into range, the one between the most alike bales.
            nearest = np.where(after == after.min(), shelves.distance(out, into), np.inf)
            place, choice = divmod(int(nearest.argmin()), len(rows))
            shelves.left[self.mix.pop(place)] += 1
            self._take(rows[choice])
