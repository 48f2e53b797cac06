"""Bales in a count that the record has in a release: either their mix is still to be fetched, or they are still here."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from blend.domain.list_row import ListRow
from blend.domain.tags import TagIndex, bare
from blend.mill.commands.amending import Amendment
from blend.mill.commands.desk import Desk
from blend.mill.lookup import Issued

RECENT = 3  # releases whose unnamed mixes may not have been fetched yet


class TurnedUp(NamedTuple):
    unfetched: dict[
        tuple[int, str, int], list[ListRow]
    ]  # by application, blend and mix: its bales, which stay in it
    here: list[Issued]  # they return, and their mixes were laid with other bales


def _by_lot(rows: Sequence[ListRow]) -> Counter[object]:
    counts = Counter[object]()
    for row in rows:
        counts[row.lot] += row.bales
    return counts


def turned_up(desk: Desk, rows: Sequence[ListRow]) -> TurnedUp:
    """A mix was not fetched if most of its bales are there, and as many others of their lots are not missing."""
    mill, others = desk.mill, [row for row in rows if row.bale and row.key not in desk.mill.rows.by_key]
    issued = TagIndex(desk.ledger.issued(bare(row.bale or "") for row in others))
    found = defaultdict(list)
    for row in others:
        if (item := issued.get(row)) and not mill.rows.tags.get(row):
            found[item.number, item.blend, item.mix].append((row, item))
    surplus, result = _by_lot(rows) - _by_lot(mill.rows), TurnedUp({}, [])
    sizes = Counter[tuple[int, str, int]]()
    for item in desk.ledger.issued_in({number for number, _blend, _mix in found}):
        sizes[item.number, item.blend, item.mix] += item.bales
    for mix in sorted(found, reverse=True):
        bales = [row for row, _item in found[mix]]
        if (unexplained := _by_lot(bales) & surplus).total() > sizes[mix] / 2:
            result.unfetched[mix], surplus = bales, surplus - unexplained
        else:
            result.here.extend(item for _row, item in found[mix])
    recent = (
        [summary.number for summary in desk.ledger.summaries()[-RECENT:]] if surplus and mill.unnamed else []
    )
    for record in filter(None, map(desk.ledger.record, reversed(recent))):
        for (blend, number), laydown in reversed(record.by_mix.items()):
            recipe = Counter[object](row.lot for row in laydown)
            is_unnamed = all(row.spreads and not row.bale for row in laydown)
            if is_unnamed and (blend, number) not in record.laid and recipe <= surplus:
                result.unfetched[record.number, blend, number], surplus = list(laydown), surplus - recipe
    return result


def mark_mixes(amendment: Amendment, here: Sequence[Issued]) -> None:
    """All that is still known of such a place is its lot."""
    for number in sorted({item.number for item in here}):
        record = amendment.record(number)
        keys = {(item.lot, item.bale) for item in here if item.number == number}
        changed = {
            mix: tuple(replace(row, bale=None, stack_order=None) if row.key in keys else row for row in bales)
            for mix, bales in record.by_mix.items()
            if any(row.key in keys for row in bales)
        }
        doubted = tuple(dict.fromkeys([*record.doubted, *changed]))
        amendment.change(number, changed if record.plan else None, doubted=doubted)
