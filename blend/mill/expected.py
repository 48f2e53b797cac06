"""The deliveries that a mill expects, and how they shrink as bales come."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from blend.domain.bale_list import BaleList
from blend.domain.list_row import ListRow
from blend.domain.tags import TagIndex
from blend.mill.state import Mill
from blend.mill.stock import pile_row


def expected(mill: Mill) -> dict[int, list[ListRow]]:
    """The bales to come, by the application that they precede."""
    priced = replace(mill.application, prices=mill.arrival_prices, locations={})
    coming = {number: list(rows) for number, rows in mill.deliveries.items()}
    for number, piles in mill.case.arrivals.items():
        rows = [pile_row(priced, pile, bales) for pile, bales in piles.items() if bales > 0]
        coming[number] = coming.get(number, []) + rows
    return {number: coming[number] for number in sorted(coming) if coming[number]}


def without_expecting(mill: Mill, come: Sequence[ListRow]) -> Mill:
    """A bale is known by its number or else by its lot or its pile, and the earliest delivery goes first."""
    if not (mill.deliveries or mill.arrivals):
        return mill
    arrived = TagIndex(come)
    awaited = TagIndex(row for rows in mill.deliveries.values() for row in rows)
    others = [row for row in come if not awaited.get(row)]
    left = [row.bales for row in others]
    groups: dict[object, list[int]] = {}
    for position, row in enumerate(others):
        for group in ((row.lot, bool(row.bale)), row.pile):
            groups.setdefault(group, []).append(position)

    def still_to_come(bales: int, positions: list[int]) -> int:
        for position in positions:
            taken = min(bales, left[position])
            left[position], bales = left[position] - taken, bales - taken
        return bales

    def rest_of(row: ListRow) -> ListRow:
        if arrived.get(row):
            return row.of(0)
        if not row.lot:
            return row if row.bale else row.of(still_to_come(row.bales, groups.get(row.pile, [])))
        numbered = [] if row.bale else groups.get((row.lot, True), [])
        return row.of(still_to_come(row.bales, groups.get((row.lot, False), []) + numbered))

    deliveries = {
        number: rest
        for number, rows in sorted(mill.deliveries.items())
        if (rest := BaleList(row for row in map(rest_of, rows) if row.bales))
    }
    arrivals = {}
    for number, piles in sorted(mill.case.arrivals.items()):
        rest_by_pile = Counter(piles)
        for pile, bales in (+rest_by_pile).items():
            rest_by_pile[pile] = still_to_come(bales, groups.get(pile, []))
        if kept := {pile: bales for pile, bales in rest_by_pile.items() if bales}:
            arrivals[number] = kept
    return replace(mill, deliveries=deliveries, arrivals=arrivals)
