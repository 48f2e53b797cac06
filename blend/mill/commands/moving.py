"""The commands of the warehouse: receive, count, block, free, add readings, and find a bale."""

from __future__ import annotations

import datetime
from collections.abc import Collection, Sequence
from dataclasses import replace

from blend.domain.bale_list import total
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.i18n import Text
from blend.mill.commands.counting import counted, remembering
from blend.mill.commands.desk import Command, Desk
from blend.mill.expected import expected, without_expecting
from blend.mill.lookup import BaleIndex, delivery_digest, named
from blend.mill.reclassing import late_readings
from blend.mill.state import Mill
from blend.mill.stock import entered


class SeenBefore(InputError):
    """A delivery without bale numbers is just like an earlier one. It may be a second truck all the same."""


def check_delivery(desk: Desk, rows: Sequence[ListRow], again: bool = False) -> None:
    if not total(rows):
        raise InputError(Text("This delivery has no bales."))
    in_stock, issued = BaleIndex(desk.mill.rows), BaleIndex(desk.ledger.issued())
    if repeated := [row for row in rows if in_stock.get(row) or issued.get(row)]:
        raise InputError(
            Text(
                "These bales were received already, and are in stock or were issued ({count} of {all}): {bales}. Nothing was added. Take them out of the file if the others are new.",
                count=total(repeated),
                all=total(rows),
                bales=named(repeated),
            )
        )
    if not again and delivery_digest(rows) in desk.mill.received:
        raise SeenBefore(Text("A delivery just like this one was received already."))


def _with_delivery(mill: Mill, rows: Sequence[ListRow]) -> Mill:
    """A bale with no date counts as the oldest, so in a stock that has dates the new ones get today's."""
    today = datetime.date.today() if any(row.received for row in mill.rows) else None
    new = (replace(row, received=None if row.unlisted else row.received or today, entry=0) for row in rows)
    return replace(remembering(mill, rows), rows=entered(mill.rows, new))


def receive(desk: Desk, rows: Sequence[ListRow], source: str = "", again: bool = False) -> Mill:
    """Adds a delivery. With `again`, even one without bale numbers that is just like an earlier one."""
    check_delivery(desk, rows, again)
    return desk.save(
        _with_delivery(without_expecting(desk.mill, rows), rows), Command.RECEIVE, source or named(rows)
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
    return desk.save(_with_delivery(rest, rows), Command.RECEIVE, named(rows))


def count(desk: Desk, rows: Sequence[ListRow], source: str = "", states_blocks: bool = False) -> Mill:
    """Replaces the stock. `counted` tells beforehand what that would change."""
    return desk.save(
        remembering(counted(desk, rows, states_blocks).applied(desk.mill), rows), Command.COUNT, source
    )


def add_readings(desk: Desk, rows: Sequence[ListRow], source: str = "") -> Mill:
    return desk.save(replace(desk.mill, rows=late_readings(desk.mill, rows).rows), Command.READINGS, source)


def _set_block(desk: Desk, entries: Collection[int], reason: str | None, most: int | None) -> Mill:
    wanted, left = set(entries), total(desk.mill.rows) if most is None else most
    kept, changed = [], []
    for row in desk.mill.rows:
        if row.entry in wanted and bool(row.blocked) == (reason is None) and (bales := min(left, row.bales)):
            left -= bales
            changed.append(row.of(bales).with_block(reason))
            kept += [row.of(row.bales - bales)] if bales < row.bales else []
        else:
            kept.append(row)
    if not changed:
        raise InputError(
            Text("None of these bales is blocked.")
            if reason is None
            else Text("None of these bales is free.")
        )
    detail = f"{named(changed)} ({total(changed)})" + (f": {reason}" if reason else "")
    return desk.save(
        replace(desk.mill, rows=entered(kept, changed)), Command.BLOCK if reason else Command.FREE, detail
    )


def block(desk: Desk, entries: Collection[int], reason: str, most: int | None = None) -> Mill:
    """Keeps the rows with these entry numbers out of every mix, or `most` of their bales."""
    if not reason.strip():
        raise InputError(Text("Type the reason for the block."))
    return _set_block(desk, entries, reason.strip(), most)


def free(desk: Desk, entries: Collection[int], most: int | None = None) -> Mill:
    return _set_block(desk, entries, None, most)
