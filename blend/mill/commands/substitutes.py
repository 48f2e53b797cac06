"""Another bale for one that is missing on the floor. That place alone changes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from blend.domain.bale_list import BaleList, Laydown, piles_of
from blend.domain.by_lot import as_planned
from blend.domain.case import Application
from blend.domain.classes import AVERAGED
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.measures import lots_of
from blend.domain.plan import Plan
from blend.domain.readings import READINGS, Means, reading_called
from blend.domain.rules.kind import Breach, Brief
from blend.domain.rules.measured import within_limits
from blend.i18n import Text
from blend.mill.commands.amending import Amendment, Mix, with_mixes
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.places import MixPlace
from blend.mill.lookup import rows_called
from blend.mill.record import Record, Substitute
from blend.mill.stock import covering
from blend.planning.bales.floor import by_mix, laid_out

OFFERED = 5
SHORTLIST = 10  # of the same pile, and as many other piles
MISSING = Text("missing")  # the reason for which the bale is blocked


@dataclass(frozen=True)
class Candidate:
    row: ListRow
    plan: Plan  # of the one blend, with this bale in the place
    new_breaches: tuple[Breach, ...]  # those that the release does not have, or has less gravely
    means: Mapping[str, tuple[float, float]]  # of the mix, by reading: as released, and with this bale

    @property
    def breaches(self) -> list[Breach]:
        return self.plan.audit.breaches


def _changed(plan: Plan, place: MixPlace, row: ListRow) -> dict[Mix, Laydown]:
    bales = by_mix(plan)[place.blend, place.mix]
    return {(place.blend, place.mix): (*bales[: place.offset], row, *bales[place.offset + 1 :])}


def _alike(one: ListRow, other: ListRow) -> bool:
    """Would the floor take either for a place that names the first?"""
    if one.bale:
        return one.key == other.key
    if one.lot and one.pile and other.pile:
        return (one.lot, one.pile.origin) == (other.lot, other.pile.origin)
    return (one.pile, one.unlisted, one.lot) == (other.pile, other.unlisted, other.lot)


def _distances(free: BaleList, row: ListRow, brief: Brief) -> NDArray[np.float64]:
    """How far each row's readings are from this one's. A reading that a row lacks counts as the furthest."""
    distances = np.zeros(len(free))
    for reading in dict.fromkeys([*(name for name in READINGS if name in row.readings), *brief.targets]):
        if (value := row.value(reading)) is not None and free.has(reading):
            apart = np.abs(free.values(reading) - value) / free.span(reading)
            distances += reading_called(reading).steadiness * np.nan_to_num(apart, nan=1.0)
    return distances.round(9)


def _shortlist(free: BaleList, order: NDArray[np.int64], missing: ListRow, brief: Brief) -> list[int]:
    """The nearest of the same pile, the nearest of each of its lots, and the nearest of each pile like it."""
    rank = np.argsort(order)
    by_pile = {pile: rows[np.argsort(rank[rows])] for pile, rows in free.by_pile.items()}
    same = by_pile.pop(missing.pile, order[:0]) if missing.pile else order[:0]
    _lots, firsts = np.unique(free.lots[same], return_index=True)
    piles = sorted(by_pile, key=lambda pile: rank[by_pile[pile][0]])
    alike = sorted(piles, key=lambda pile: brief.application.scheme.distance(missing.pile or pile, pile))
    positions = [
        *same[:SHORTLIST],
        *same[np.sort(firsts)][:SHORTLIST],
        *(by_pile[pile][0] for pile in [*alike[:SHORTLIST], *piles[: SHORTLIST // 2]]),
    ]
    return [int(position) for position in dict.fromkeys(positions) if not _alike(missing, free[position])]


def _means(plan: Plan, place: MixPlace) -> Means:
    if measured := plan.audit.mixes[place.blend].measured:
        return measured[plan.numbers_of(place.blend).index(place.mix)].means
    piles = piles_of(by_mix(plan)[place.blend, place.mix])
    means = {k: plan.application.scheme.mean(piles, k) for k in AVERAGED}
    return {k: mean for k, mean in means.items() if mean is not None}


def _audited(plan: Plan, place: MixPlace, rows: Sequence[ListRow]) -> list[Candidate]:
    """Only the one blend is audited, on one application that has all these rows, as that is quick."""
    name, laid = place.blend, laid_out(plan, place.blend)
    opening = replace(plan.application, orders={name: plan.application.orders[name]})
    opening = covering(opening, {name: (*laid, tuple(rows))})
    before = Plan(
        opening,
        plan.settings,
        {name: plan.mixes[name]},
        laydowns={name: laid},
        numbers=plan.numbers,
        fetched=True,
    )

    def excess(breach: Breach) -> float:
        """What the release has of this breach already."""
        kind = breach.rule, breach.characteristic, breach.name, breach.too_low
        return sum(
            old.excess
            for old in before.audit.breaches
            if (old.rule, old.characteristic, old.name, old.too_low) == kind and old.mix in (None, breach.mix)
        )

    def candidate(row: ListRow) -> Candidate:
        after = with_mixes(before, _changed(before, place, row))
        old, new = _means(before, place), _means(after, place)
        return Candidate(
            row,
            after,
            tuple(breach for breach in after.audit.breaches if breach.excess > excess(breach) + 1e-6),
            {reading: (old[reading], mean) for reading, mean in new.items() if reading in old},
        )

    return [candidate(row) for row in rows]


def _as_opened(opening: Application, row: ListRow) -> ListRow:
    """A lot's mean readings move as its bales leave, and one release has one row for it."""
    if row.bale or not row.lot:
        return row
    lots = [other for other in opening.bale_list.free if not other.bale and _alike(row, other)]
    return lots[0] if len(lots) == 1 and lots[0].pile == row.pile else row


def candidates(desk: Desk, record: Record, place: MixPlace, wanted: str = "") -> list[Candidate]:
    """The best few in the free stock as it is now: least breakage, same pile or recipe, nearest readings, oldest.

    With `wanted`, only the bale, lot or pile that it names.
    """
    plan = record.known_plan
    stock = as_planned(desk.mill.application, plan.settings)
    free = stock.free_bales
    if plan.settings.pick_by == "front" and not wanted.strip():
        deep = {row for rows in stock.stacks.values() for row in rows[plan.settings.reach + 1 :].tolist()}
        free = BaleList(row for position, row in enumerate(free) if position not in deep)
    if wanted.strip():
        free = BaleList(rows_called(free, wanted) or rows_called(desk.mill.rows.free, wanted))
        if not free:
            raise InputError(Text("{text} is not in the free stock.", text=wanted.strip()))
    if not free:
        return []
    brief = plan.audit.briefs[place.blend]
    distances = _distances(free, place.row, brief)
    order = np.lexsort(
        (distances, ~within_limits(free, brief.targets))
    )  # stable, so the oldest of equals comes first
    positions = _shortlist(free, order, place.row, brief) or (order[:1].tolist() if wanted.strip() else [])
    recipe = lots_of(by_mix(plan)[place.blend, place.mix]) if plan.by_lot else {}
    of_recipe = (p for p in order.tolist() if free[p].lot in recipe and not _alike(place.row, free[p]))
    positions = list(dict.fromkeys([*islice(of_recipe, SHORTLIST), *positions]))
    rows = [_as_opened(plan.application, free[position]) for position in positions]

    def merit(pair: tuple[Candidate, int]) -> tuple[object, ...]:
        candidate, position = pair
        pile = candidate.row.pile or place.row.pile
        assert pile and place.row.pile
        apart = plan.application.scheme.distance(place.row.pile, pile)
        other = candidate.row.lot not in recipe if recipe else pile != place.row.pile
        return candidate.plan.audit.breakage, other, distances[position], apart, position

    ranked = sorted(zip(_audited(plan, place, rows), positions, strict=True), key=merit)
    return [candidate for candidate, _position in ranked[:OFFERED]]


def substitute(desk: Desk, record: Record, place: MixPlace, row: ListRow) -> Record:
    """Saves a revision with `row` in the place. It leaves the stock, and the missing bale returns to it, blocked."""
    amendment = Amendment(desk, Command.SUBSTITUTE)
    amendment.check(record)
    change = Substitute(place.blend, place.mix, place.position, place.row.label, row.label)
    amendment.change(
        record.number,
        _changed(record.known_plan, place, row),
        substitutes=(*record.substitutes, change),
        missing=(*record.missing, place.row.of(1)),
    )
    return amendment.save(str(record.number), missing={place.row.key: str(MISSING)})[0]
