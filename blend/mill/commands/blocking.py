"""Blocks. One is on the thing named, so it holds for bales that come back or arrive later."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import replace

from blend.domain.bale_list import total
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.i18n import Text
from blend.mill.commands.amending import Amendment, Mix
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.finding import bales_called, whereabouts
from blend.mill.commands.releases import blend_in, listed
from blend.mill.commands.shelves import Shelves, settled
from blend.mill.drafts.workday import on_todays_stock
from blend.mill.lookup import Thing, named
from blend.mill.record import Record
from blend.mill.state import Block, Mill
from blend.mill.stock import entered, totals
from blend.planning.refilling import refilled


def _marked(mill: Mill, wanted: Callable[[ListRow], bool], reason: str | None, most: int | None) -> Mill:
    """The mill with these rows blocked or, with no reason, free; or `most` of their bales."""
    left, kept, changed = total(mill.rows) if most is None else most, [], []
    for row in mill.rows:
        bales = min(left, row.bales) if bool(row.blocked) == (reason is None) and wanted(row) else 0
        left -= bales
        changed += [row.of(bales).with_block(reason)] if bales else []
        kept += [row.of(row.bales - bales)] if bales < row.bales else []
    return replace(mill, rows=entered(kept, changed)) if changed else mill


def block(desk: Desk, thing: Thing, reason: str, most: int | None = None) -> Mill:
    """With `most`, only so many of its unnumbered bales are kept out, and the thing itself is not blocked."""
    if not (reason := reason.strip()):
        raise InputError(Text("Type the reason for the block."))
    mill = desk.mill
    if thing.name in mill.unnamed.get(thing.lot, ()) and whereabouts(desk, thing).rows:  # so it is still here
        shelves = Shelves(desk.ledger, mill)
        shelves.put_back(shelves.take_seen(bales_called(desk, thing.name, thing.lot)[:1]), mill.scheme)
        mill = shelves.settled()
    mill = _marked(mill, thing.holds, reason, most)
    if most is None and thing not in [each.thing for each in mill.blocks]:
        mill = replace(mill, blocks=(*mill.blocks, Block(thing, reason)))
    detail = f"{thing.name} ({totals(mill.rows).blocked - totals(desk.mill.rows).blocked}): {reason}"
    return desk.save(mill, Command.BLOCK, detail)


def free(desk: Desk, thing: Thing, most: int | None = None) -> Mill:
    """Lifting a block leaves the bales that were blocked for another reason, or that another block holds."""
    mill = desk.mill
    reasons = [each.reason for each in mill.blocks if each.thing == thing]
    rows = [row for row in mill.rows if row.blocked and thing.holds(row)]

    def is_lifted(other: Thing) -> bool:  # with nothing else to lift, its bales' own blocks go
        return other == thing or (not reasons and other.kind == "bale" and any(map(other.holds, rows)))

    def is_freed(row: ListRow) -> bool:
        return thing.holds(row) and (
            not reasons or thing.kind == "bale" or (row.block_reason or "") in reasons
        )

    others = tuple(each for each in mill.blocks if not is_lifted(each.thing))
    freed = settled(desk.ledger, _marked(replace(mill, blocks=others), is_freed, None, most))
    if not reasons and totals(freed.rows).blocked == totals(mill.rows).blocked:
        holding = [each.thing.name for each in others if any(map(each.thing.holds, rows))]
        if holding:
            raise InputError(Text("It is held by the block on {names}. Lift that one.", names=holding))
        raise InputError(Text("None of these bales is blocked."))
    return desk.save(
        freed, Command.FREE, f"{thing.name} ({totals(mill.rows).blocked - totals(freed.rows).blocked})"
    )


def blocked_in(mill: Mill, record: Record) -> list[str]:
    """The names of the blocks that hold bales of its mixes that are not laid."""
    bales = [
        row
        for mix, rows in record.by_mix.items()
        if mix not in record.laid_mixes and not record.voided
        for row in rows
    ]
    return [each.thing.name for each in mill.blocks if any(map(each.thing.holds, bales))]


def replace_blocked(desk: Desk, mixes: Collection[tuple[int, str, int]]) -> list[Record]:
    """In these mixes, by application, blend and number, the blocked bales alone are exchanged for free ones."""
    amendment, by_number = Amendment(desk, Command.REPLACE), defaultdict[int, list[Mix]](list)
    for number, blend, mix in sorted(mixes):
        by_number[number].append((blend_in(desk, amendment.record(number), blend), mix))
    stock = Shelves(desk.ledger, desk.mill)  # so that two releases do not take the same bale
    for number, ticked in by_number.items():
        record = amendment.record(number)
        gaps = {
            mix: [
                place for place, row in enumerate(bales) if any(b.thing.holds(row) for b in desk.mill.blocks)
            ]
            for mix, bales in record.by_mix.items()
            if mix in ticked and mix not in record.laid_mixes
        }
        changed = refilled(on_todays_stock(stock.settled(), record.known_plan), gaps)
        stock.take([changed[mix][place] for mix in changed for place in gaps[mix]])
        if changed:
            amendment.change(number, changed)
    if not (records := amendment.save("; ".join(listed(*each) for each in by_number.items()))):
        raise InputError(Text("None of these bales is blocked."))
    return records


def free_rows(desk: Desk, rows: Collection[ListRow]) -> Mill:
    """For bales that came blocked in a file, went missing, or were blocked as part of their lot or pile."""
    entries = {row.entry for row in rows}
    freed = settled(desk.ledger, _marked(desk.mill, lambda row: row.entry in entries, None, None))
    return desk.save(freed, Command.FREE, f"{named(list(rows))} ({total(rows)})")
