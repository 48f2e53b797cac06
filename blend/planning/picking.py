"""From a plan to the floor: which bales go into each mix, and where each one lies."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from statistics import fmean, pstdev
from typing import NamedTuple

from blend.domain.case import Application, Blend
from blend.domain.classes import Bales, Pile
from blend.domain.classing import ListRow
from blend.domain.plan import Plan
from blend.planning.laydown import order_bales, random_worst_stretch, with_recovered, worst_stretch


class Bale(NamedTuple):
    pile: Pile
    micronaire: float
    row: ListRow | None  # None if the bale list has run out of this pile


@dataclass(frozen=True)
class Laydown:
    """All the mixes of one blend."""

    blend: Blend
    places: list[Pile | None]  # along the opener; None is recovered fibre
    midpoints: list[float]  # of the cotton's micronaire, in that order; empty if the scheme has none
    mixes: list[list[Bale]]  # the cotton of each mix, in that order; empty without a bale list

    @property
    def worst_stretch(self) -> float | None:
        return worst_stretch(self.midpoints) if self.midpoints else None

    @cached_property
    def random_worst_stretch(self) -> float | None:
        return random_worst_stretch(self.midpoints) if self.midpoints else None


def mean_and_cv(mix: list[Bale]) -> tuple[float, float]:
    readings = [bale.micronaire for bale in mix]
    return fmean(readings), 100 * pstdev(readings) / (fmean(readings) or 1)


class _Warehouse:
    """Hands out each pile's bales once, in the list's order, which keeps lots together."""

    def __init__(self, application: Application) -> None:
        self.midpoints = application.scheme.midpoints["micronaire"]
        rows = defaultdict(list)
        for row in application.bale_list:
            if row.pile and not row.readings.get("blocked"):
                rows[row.pile].append(row)
        self.queues = {pile: self._queue(pile, rows[pile]) for pile in application.stock}

    def _queue(self, pile: Pile, rows: list[ListRow]) -> Iterator[Bale]:
        for row in rows:
            yield from [Bale(pile, row.readings["micronaire"], row)] * row.bales
        while True:
            yield Bale(pile, self.midpoints.get(pile.micronaire, 0), None)

    def deal(self, mix: Bales, count: int) -> list[list[Bale]]:
        """Round by round, the highest reading goes to the mix whose sum is lowest; the widest rounds first."""
        rounds = []
        for pile, bales in mix.items():
            taken = sorted(islice(self.queues[pile], bales * count), key=lambda bale: -bale.micronaire)
            rounds += [taken[start : start + count] for start in range(0, len(taken), count)]
        mixes: list[list[Bale]] = [[] for _mix in range(count)]
        sums = [0.0] * count
        for bales_of_round in sorted(rounds, key=lambda dealt: dealt[-1].micronaire - dealt[0].micronaire):
            for index, bale in zip(sorted(range(count), key=sums.__getitem__), bales_of_round, strict=True):
                mixes[index].append(bale)
                sums[index] += bale.micronaire
        return mixes


def _laid(mix: list[Bale], order: list[Pile]) -> list[Bale]:
    """Each place gets, of its pile's bales, the one that best makes up for the bales just before it."""
    left = defaultdict(list)
    for bale in mix:
        left[bale.pile].append(bale)
    means = {pile: fmean(bale.micronaire for bale in bales) for pile, bales in left.items()}
    laid, ahead = [], 0.0
    for pile in order:
        wanted = means[pile] - ahead
        bale = left[pile].pop(
            min(range(len(left[pile])), key=lambda i: abs(left[pile][i].micronaire - wanted))
        )
        ahead = bale.micronaire - wanted
        laid.append(bale)
    return laid


def laydowns(plan: Plan) -> list[Laydown]:
    """By plant, then in the order of the blends."""
    application, laid = plan.application, []
    warehouse = _Warehouse(application)
    for blend in sorted(application.ordered, key=lambda blend: blend.plant):
        mix = plan.mixes[blend.name]
        order = order_bales(mix, application.scheme)
        known = application.scheme.mean(mix, "micronaire") is not None
        dealt = warehouse.deal(mix, application.orders[blend.name]) if application.bale_list else []
        midpoints = [warehouse.midpoints[pile.micronaire] for pile in order if known]
        laid.append(
            Laydown(
                blend,
                with_recovered(order, blend.recovered_bales),
                midpoints,
                [_laid(bales, order) for bales in dealt],
            )
        )
    return laid


def rows_left(application: Application, laid: list[Laydown]) -> tuple[ListRow, ...]:
    taken = Counter(id(bale.row) for laydown in laid for mix in laydown.mixes for bale in mix)
    gone = {
        row.name for row in application.bale_list if "bale" in row.readings and taken[id(row)]
    }  # with their duplicates
    return tuple(
        replace(row, readings={**row.readings, "bales": row.bales - taken[id(row)]})
        if taken[id(row)]
        else row
        for row in application.bale_list
        if row.bales > taken[id(row)] and row.name not in gone
    )
