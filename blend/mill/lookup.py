"""Tells whether the bales in a file are ones that the mill knows."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

from blend.domain.classing import ListRow
from blend.i18n import Text
from blend.mill.storage.ledger import Issued

T = TypeVar("T", ListRow, Issued)
MOST_NAMED = 5  # in a message


class BaleIndex(Generic[T]):
    """Numbers may repeat from lot to lot. Where either side names no lot, the number alone decides."""

    def __init__(self, items: Iterable[T]) -> None:
        self._by_number: dict[str, dict[str | None, T]] = defaultdict(dict)
        for item in items:
            if item.bale:
                self._by_number[item.bale].setdefault(item.lot, item)

    def get(self, row: ListRow) -> T | None:
        if not (by_lot := self._by_number.get(row.bale or "")):
            return None
        return by_lot.get(row.lot) or (by_lot.get(None) if row.lot else next(iter(by_lot.values())))


def digest(rows: Iterable[ListRow]) -> str:
    """Stands for the bales that have no numbers, in any order. Empty if there are none."""
    lines = sorted(
        repr((row.is_unlisted and row.pile, row.bales, sorted({**row.readings, "bales": 0}.items())))
        for row in rows
        if not row.bale
    )
    return hashlib.sha256("".join(lines).encode()).hexdigest()[:16] if lines else ""


def total(rows: Iterable[ListRow]) -> int:
    return sum(row.bales for row in rows)


def name_of(row: ListRow) -> str:
    return row.bale or row.lot or (f"{row.pile.code}/{row.pile.origin}" if row.pile else "?")


def named(rows: Sequence[ListRow], by_lot: bool = False) -> str:
    names = list(dict.fromkeys(row.lot if by_lot and row.lot else name_of(row) for row in rows))
    return ", ".join(names[:MOST_NAMED]) + ("…" if len(names) > MOST_NAMED else "")


def left_out_as_issued(rows: Sequence[ListRow]) -> Text:
    return Text(
        "Left out, as they were issued already ({count}): {bales}.", count=total(rows), bales=named(rows)
    )
