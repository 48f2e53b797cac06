"""The commands of the warehouse: receive, count and add readings."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from dataclasses import replace

from blend.domain.bale_list import total
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.tags import TagIndex, bare
from blend.i18n import Text
from blend.mill.commands.counting import counted, remembering
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.shelves import settled
from blend.mill.expected import expected, without_expecting
from blend.mill.late_results import late_readings
from blend.mill.lookup import Issued, delivery_digest, named
from blend.mill.state import Mill
from blend.mill.stock import entered


class SeenBefore(InputError):
    """A delivery without bale numbers is just like an earlier one. It may be a second truck all the same."""


def received_already(desk: Desk, rows: Sequence[ListRow]) -> list[ListRow]:
    """The numbered bales that are in stock or were issued, also unnamed."""
    keys = {bare(row.bale) for row in rows if row.bale}
    unnamed = (
        ListRow(None, bale=number, lot=lot)
        for lot, numbers in desk.mill.unnamed.items()
        for number in numbers
    )
    known = TagIndex[ListRow | Issued]([*desk.mill.rows, *desk.ledger.issued(keys), *unnamed])
    return [
        row
        for row in rows
        if row.bale and any(bare(each.bale or "") == bare(row.bale) for each in known.find(row.bale, row.lot))
    ]


def check_delivery(desk: Desk, rows: Sequence[ListRow], again: bool = False) -> None:
    if not total(rows):
        raise InputError(Text("This delivery has no bales."))
    if repeated := received_already(desk, rows):
        raise InputError(
            Text(
                "These bales were received already, and are in stock or were issued ({count} of {all}): {bales}. Nothing was added. If the file mends their readings, add it as readings. If the others are new, take these out.",
                count=total(repeated),
                all=total(rows),
                bales=named(repeated),
            )
        )
    if not again and delivery_digest(rows) in desk.mill.received:
        raise SeenBefore(Text("A delivery just like this one was received already."))
    if not again and (mended := _waiting_for(desk.mill, rows)):
        text = Text(
            "These lots are in stock already, with as many bales, and wait for their readings: {lots}. If this is the same truck, add the file as readings.",
            lots=named(mended, by_lot=True),
        )
        raise SeenBefore(text)
    if not again and (same := _held_already(desk.mill, rows)):
        text = Text(
            "These lots are in stock already, with the same count and micronaire: {lots}. If this is the same truck, add the file as readings, or mend its counts with a count.",
            lots=named(same, by_lot=True),
        )
        raise SeenBefore(text)


def _held_already(mill: Mill, rows: Sequence[ListRow]) -> list[ListRow]:
    """Most rows of a file that is sent again are as they were. A new lot, date or place tells of another truck."""

    def mark(row: ListRow) -> Hashable:
        return row.lot, row.bales, row.value("micronaire")

    held = {mark(row): row for row in mill.rows if row.lot and not row.bale and row.value("micronaire")}
    same = [
        row
        for row in rows
        if not row.bale
        and (was := held.get(mark(row)))
        and row.received in (None, was.received)
        and row.location in (None, was.location)
    ]
    has_new_lots = {row.lot for row in rows} - {row.lot for row in mill.rows}
    return same if 2 * len(same) >= len(rows) and not has_new_lots else []


def _waiting_for(mill: Mill, rows: Sequence[ListRow]) -> list[ListRow]:
    """A truck's file may be sent again once it is mended, or has its results."""
    waiting, sent = Counter[str | None](), Counter[str | None]()
    for row in (row for row in mill.rows if row.lot and not (row.pile or row.bale)):
        waiting[row.lot] += row.bales
    for row in rows:
        sent[row.lot] += row.bales
    return [
        row
        for row in rows
        if row.pile and waiting[row.lot] and waiting[row.lot] in (row.bales, sent[row.lot])
    ]


def _with_delivery(desk: Desk, mill: Mill, rows: Sequence[ListRow]) -> Mill:
    """A bale with no date counts as the oldest, so in a stock that has dates the new ones get today's."""
    today = datetime.date.today() if any(row.received for row in mill.rows) else None
    new = (replace(row, received=None if row.unlisted else row.received or today, entry=0) for row in rows)
    return settled(desk.ledger, replace(remembering(mill, rows), rows=entered(mill.rows, new)))


def receive(desk: Desk, rows: Sequence[ListRow], source: str = "", again: bool = False) -> Mill:
    """Adds a delivery. With `again`, even one without bale numbers that is just like an earlier one."""
    check_delivery(desk, rows, again)
    return desk.save(
        _with_delivery(desk, without_expecting(desk.mill, rows), rows), Command.RECEIVE, source or named(rows)
    )


def receive_expected(desk: Desk, number: int) -> Mill:
    """Receives all that was expected before the application `number`."""
    mill, rows = desk.mill, expected(desk.mill).get(number, [])
    check_delivery(desk, rows, again=True)
    leaving = {pile: bales for pile, bales in mill.arrivals.get(number, {}).items() if bales < 0}
    rest = replace(
        mill,
        deliveries={due: bales for due, bales in mill.deliveries.items() if due != number},
        arrivals={due: piles for due, piles in {**mill.arrivals, number: leaving}.items() if piles},
    )
    return desk.save(_with_delivery(desk, rest, rows), Command.RECEIVE, named(rows))


def count(desk: Desk, rows: Sequence[ListRow], source: str = "", states_blocks: bool = False) -> Mill:
    """Replaces the stock. `counted` tells beforehand what that would change."""
    result = counted(desk, rows, states_blocks)
    return result.save(desk, result.applied(desk.mill), Command.COUNT, source)


def add_readings(
    desk: Desk, rows: Sequence[ListRow], source: str = "", columns: Collection[str] = ()
) -> Mill:
    """The file may be a truck's, mended, so it will be known if it comes again as a delivery."""
    mill = replace(remembering(desk.mill, rows), rows=late_readings(desk.mill, rows, columns).rows)
    return desk.save(settled(desk.ledger, mill), Command.READINGS, source)
