"""Bales in a count that the record has in a release: either their mix is still to be fetched, or they are still here."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from blend.domain.list_row import ListRow
from blend.domain.tags import TagIndex, bare
from blend.mill.commands.amending import Amendment
from blend.mill.commands.desk import Desk
from blend.mill.lookup import Issued

RECENT = 3  # releases whose unnamed mixes may not have been fetched yet
At = tuple[int, str, int]  # application, blend and mix


class TurnedUp(NamedTuple):
    unfetched: dict[At, list[ListRow]]  # their bales stay in them
    here: list[Issued]  # they return, and their mixes were laid with other bales
    absent: list[
        Issued
    ]  # of unfetched mixes: they went into another mix, and their lots have a bale to spare


def _by_lot(rows: Iterable[ListRow | Issued]) -> Counter[object]:
    counts = Counter[object]()
    for row in rows:
        counts[row.lot] += row.bales
    return counts


def turned_up(desk: Desk, rows: Sequence[ListRow]) -> TurnedUp:
    """The lots' totals tell: if a driver took other bales than the paper's, as many others are missing."""
    mill, others = desk.mill, [row for row in rows if row.bale and not desk.mill.rows.tags.get(row)]
    issued, found = (
        TagIndex(desk.ledger.issued(bare(row.bale or "") for row in others)),
        defaultdict[At, dict[Issued, ListRow]](dict),
    )
    new = []
    for row in others:
        if item := issued.get(row):
            found[item[:3]][item] = row
        elif row.bale not in mill.unnamed.get(row.lot or "", ()):
            new.append(row)
    surplus, mixes = _by_lot(rows) - _by_lot(new) - _by_lot(mill.rows), defaultdict[At, list[Issued]](list)
    recent = range(mill.number - RECENT, mill.number)
    for item in desk.ledger.issued_in({*recent, *(at[0] for at in found)}) if surplus else ():
        mixes[item[:3]].append(item)
    result, present = TurnedUp({}, [], []), {at: len(found[at]) / _by_lot(mixes[at]).total() for at in mixes}
    for whole in (True, False):  # a mix that is half fetched fits the totals only in part
        for at in sorted(
            mixes.keys() - result.unfetched.keys(), key=lambda at: (present[at], at), reverse=True
        ):
            recipe, is_unnamed = (
                _by_lot(mixes[at]),
                all(not i.bale and i.lot for i in mixes[at]),
            )
            may_be = present[at] > 0.5 or (
                whole and at[0] in recent and not mixes[at][0].laid and (present[at] or is_unnamed)
            )
            if may_be and (
                recipe <= surplus if whole else (_by_lot(found[at]) & surplus).total() > recipe.total() / 2
            ):
                record = desk.ledger.record(at[0]) if is_unnamed else None
                result.unfetched[at] = list(record.by_mix[at[1:]] if record else found[at].values())
                result.absent.extend(i for i in mixes[at] if whole and i.bale and i not in found[at])
                surplus -= recipe if whole else _by_lot(found[at])
    result.here.extend(item for at, items in found.items() if at not in result.unfetched for item in items)
    return result


def mend_mixes(amendment: Amendment, here: Sequence[Issued], stand_ins: Mapping[Issued, ListRow]) -> None:
    """Of a place whose bale is still here, only the lot is known."""
    for number in sorted({item.number for item in (*here, *stand_ins)}):
        record = amendment.record(number)
        lost = [item for item in here if item.number == number]
        keys = {(item.lot, item.bale) for item in lost}
        new: dict[object, ListRow] = {
            (i.lot, i.bale): row for i, row in stand_ins.items() if i.number == number
        }
        new |= {
            row.key: replace(row, bale=None, stack_order=None)
            for bales in record.by_mix.values()
            for row in bales
            if row.key in keys
        }
        changed = {
            mix: tuple(new.get(row.key, row) for row in bales)
            for mix, bales in record.by_mix.items()
            if any(row.key in new for row in bales)
        }
        doubted = tuple(dict.fromkeys([*record.doubted, *((item.blend, item.mix) for item in lost)]))
        amendment.change(number, changed if record.plan else None, doubted=doubted)
