"""Looks bales up: by what was typed or scanned, or by a file's rows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, Generic, NamedTuple, TypeVar

from blend.digest import digest
from blend.domain.bale_list import BaleList, total
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.i18n import Text


class Issued(NamedTuple):
    number: int  # of the application
    lot: str | None
    bale: str | None
    bales: int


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


def delivery_digest(rows: Iterable[ListRow]) -> str:
    """Stands for the bales that have no numbers, in any order. Empty if there are none."""
    lines = sorted(
        repr((row.pile if row.unlisted else False, row.bales, sorted((row.cells() | {"bales": 0}).items())))
        for row in rows
        if not row.bale
    )
    return digest("".join(lines), 16) if lines else ""


def named(rows: Sequence[ListRow], by_lot: bool = False) -> str:
    names = list(dict.fromkeys(row.lot if by_lot and row.lot else row.label for row in rows))
    return ", ".join(names[:MOST_NAMED]) + ("…" if len(names) > MOST_NAMED else "")


def left_out_as_issued(rows: Sequence[ListRow]) -> Text:
    return Text(
        "Left out, as they were issued already ({count}): {bales}.", count=total(rows), bales=named(rows)
    )


def _plain(text: str) -> str:
    return "".join(text.split()).casefold()


def _bare(text: str) -> str:
    """A scanner may add the label's "(00)", and Excel drops leading zeros."""
    return _plain(text).removeprefix("(00)").lstrip("0")


def numbered(items: Iterable[T], text: str) -> list[T]:
    """Those whose number, or lot / number, the text is. An exact match comes before one without the zeros."""
    plain, bare = _plain(text), _bare(text)
    end = bare.rpartition("/")[2]
    near = [item for item in items if item.bale and end in _plain(item.bale)]
    exact = [item for item in near if plain in (_plain(item.bale or ""), _plain(f"{item.lot}/{item.bale}"))]
    return exact or [item for item in near if bare and bare == _bare(item.bale or "")]


def in_lot(items: Iterable[T], text: str) -> list[T]:
    items = list(items)
    lots = _called({item.lot for item in items}, text)
    return [item for item in items if item.lot in lots]


def _called(names: Iterable[str | None], text: str) -> set[str]:
    near = {name for name in names if name and _bare(name) == _bare(text)}
    return {name for name in near if _plain(name) == _plain(text)} or near


def rows_called(rows: Iterable[ListRow], text: str) -> list[ListRow]:
    """The rows that the text names: as one bale's number, or else as a lot or a pile."""
    rows = list(rows)
    bales = numbered(rows, text)
    if len(names := list(dict.fromkeys(row.name for row in bales))) > 1:
        raise InputError(
            Text(
                "More than one bale has the number {text}. Type one of: {names}.", text=text, names=names[:8]
            )
        )
    return bales or in_lot(rows, text) or [r for r in rows if r.pile and _plain(r.pile.label) == _plain(text)]


class Whereabouts(NamedTuple):
    rows: list[ListRow]  # in the warehouse: free, blocked or held out
    issued: list[Issued]


def find(rows: BaleList, issued: Sequence[Issued], text: str) -> Whereabouts:
    """Finds a bale, a lot, a location or a pile (E05F, or E05F/origin); failing that, names that hold the text."""
    if not (plain := _plain(text)):
        return Whereabouts([], [])
    items: list[Any] = [*rows, *issued]
    piles = {pile for pile in rows.piles if plain in (_plain(pile.code), _plain(pile.label))}
    names = {item.lot for item in items} | {row.location for row in rows}
    bales, places = {id(item) for item in numbered(items, text)}, _called(names, text)
    if not (bales or piles or places):
        part = _bare(text) or plain
        bales = {id(item) for item in items if item.bale and part in _plain(item.bale)}
        places = {name for name in names if name and part in _plain(name)}
    return Whereabouts(
        [row for row in rows if id(row) in bales or row.pile in piles or places & {row.lot, row.location}],
        [item for item in issued if id(item) in bales or item.lot in places],
    )
