"""The stock while one command moves bales in and out of it. All such commands end with `settled`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

from blend.domain.bale_list import BaleList, total
from blend.domain.by_lot import joined
from blend.domain.classes import Scheme
from blend.domain.classing import Classer
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.tags import bare
from blend.i18n import Text, n_bales
from blend.mill.rechecking import rechecked
from blend.mill.reclassing import reclassed
from blend.mill.state import Mill
from blend.mill.stock import entered
from blend.mill.storage.ledger import Ledger

MOST_UNNAMED = 200  # lots whose numbers are remembered, unless more are in stock


def _kind(row: ListRow) -> Hashable:
    """Any bale of the same kind will do for one that is not named."""
    return (row.lot, row.pile.origin) if row.lot and row.pile else (row.pile, row.unlisted)


class Shelves:
    def __init__(self, ledger: Ledger, mill: Mill) -> None:
        self.ledger, self.mill, self.rows = ledger, mill, mill.rows
        self.unnamed = dict(mill.unnamed)
        self.opened = set(mill.open_lots)

    def _held(self, bales: Iterable[ListRow]) -> BaleList:
        """The rows that may be these numbered bales. Indexing a whole large stock would hold a scan up."""
        numbers = {row.bale for row in bales} - {None}
        return BaleList(row for row in self.rows if row.bale in numbers)

    def _less(self, gone: Counter[int]) -> None:
        rows = (row.of(row.bales - gone[row.entry]) if row.entry in gone else row for row in self.rows)
        self.rows = BaleList(row for row in rows if row.bales)

    def forget_numbers(self, lots: Iterable[str | None]) -> None:
        """These lots' free bales become a count, with their mean readings and their spread."""
        lots, by_kind = set(lots) - {None}, defaultdict(list)
        for row in self.rows.free if lots else ():
            if row.lot in lots:
                by_kind[_kind(row)].append(row)
        named = [rows for rows in by_kind.values() if any(row.bale for row in rows)]
        if not named:
            return
        self._less(Counter({row.entry: row.bales for rows in named for row in rows}))
        classer = Classer(self.mill.scheme)
        self.rows = entered(
            self.rows,
            (replace(joined(rows, classer), entry=min(row.entry for row in rows)) for rows in named),
        )
        for rows in named:
            lot = rows[0].lot or ""
            self.unnamed[lot] = (*self.unnamed.pop(lot, ()), *(row.bale for row in rows if row.bale))

    def take(self, bales: Sequence[ListRow]) -> list[ListRow]:
        """Takes one free bale for each of these. Where any bale of a pile or of a lot will do, the oldest go."""
        self.forget_numbers(row.lot for row in bales if not row.bale and row.spreads)
        free, gone = (self._held(bales) if all(row.bale for row in bales) else self.rows).free, Counter[int]()
        stand_ins = defaultdict(list)
        for position, row in enumerate(free) if not all(row.bale for row in bales) else ():
            stand_ins[_kind(row)].append(position)
        wanted, counts, taken = {row.key: row for row in bales}, Counter(row.key for row in bales), {}
        for key in sorted(counts, key=lambda key: key not in free.by_key):  # the exact ones first
            row, count = wanted[key], counts[key]
            for position in (*free.by_key.get(key, ()), *(() if row.bale else stand_ins[_kind(row)])):
                if more := min(count, (held := free[position]).bales - gone[held.entry]):
                    gone[held.entry] += more
                    taken[held.entry], count = held.of(gone[held.entry]), count - more
            if count:
                name = row.name or row.label
                raise InputError(
                    Text("The free stock lacks {count} of {name}.", count=n_bales(count), name=name)
                )
        self._less(gone)
        self.opened.update(row.lot for row in bales if row.lot)
        return list(taken.values())

    def take_seen(self, bales: Sequence[ListRow]) -> list[ListRow]:
        """Takes numbered bales that somebody has seen, be they free, blocked, among a lot's count, or written off."""
        gone, held = Counter[int](), self._held(bales)
        # In a mix it borrows its place's pile. Should it return, it must wait for its readings again.
        waiting = {key: held[first] for key, (first, *_twice) in held.by_key.items() if not held[first].pile}
        counts = [row for row in self.rows if not row.bale and row.lot in self.unnamed]
        for row in bales:
            lot = row.lot or ""
            if positions := held.by_key.get(row.key):
                gone.update(held[position].entry for position in positions)
            elif row.bale in self.unnamed.get(lot, ()):
                self.unnamed[lot] = tuple(number for number in self.unnamed[lot] if number != row.bale)
                gone.update(
                    [each.entry for each in counts if each.lot == lot and each.bales > gone[each.entry]][:1]
                )
        self._less(gone)
        self.opened.update(row.lot for row in bales if row.lot)
        return [waiting.get(row.key, row) for row in bales]

    def put_back(self, bales: Iterable[ListRow], scheme: Scheme) -> None:
        """`scheme` classed them. A numbered one that a count has found meanwhile is there already."""
        held = self._held(bales := list(bales))
        back = rechecked([row for row in bales if row.key not in held.by_key], self.rows)
        if scheme != self.mill.scheme:
            back = reclassed(back, self.mill)
        self.rows = entered(self.rows, back)

    def _recall_numbers(self) -> None:
        """Once as many of a lot are left as there are numbers that they may have, they are named again."""
        counts = defaultdict(list)
        for row in self.rows if self.unnamed else ():
            if not row.bale and row.lot in self.unnamed:
                counts[row.lot].append(row)
        for lot, numbers in list(self.unnamed.items()):
            if (
                total(counts[lot]) == len(numbers)
                and len({row.block_reason or row.blocked for row in counts[lot]}) < 2
            ):
                former = [
                    r
                    for r in self.ledger.ever_in_stock(map(bare, numbers))
                    if r.lot == lot and r.bale in numbers
                ]
                self._less(Counter({row.entry: row.bales for row in counts[lot]}))
                reason = (counts[lot][0].block_reason or "") if numbers and counts[lot][0].blocked else None
                former = [
                    row.with_block(reason) if row.blocked or reason is not None else row for row in former
                ]
                self.rows = entered(self.rows, reclassed(former, self.mill))
                del self.unnamed[lot]
        for lot in [lot for lot in self.unnamed if not counts[lot]][
            : max(0, len(self.unnamed) - MOST_UNNAMED)
        ]:
            del self.unnamed[lot]

    def settled(self) -> Mill:
        """The mill with this stock, in which every block holds."""
        self._recall_numbers()
        rows = self.rows
        for block in self.mill.blocks:
            if held := [row for row in rows if not row.blocked and block.thing.holds(row)]:
                entries = {row.entry for row in held}
                rows = entered(
                    (r for r in rows if r.entry not in entries), (r.with_block(block.reason) for r in held)
                )
        open_lots = frozenset(self.opened.intersection(row.lot for row in rows))
        return replace(self.mill, rows=rows, unnamed=self.unnamed, open_lots=open_lots)


def settled(ledger: Ledger, mill: Mill) -> Mill:
    return Shelves(ledger, mill).settled()
