"""Looks bales up: by what was typed or scanned, or by a file's rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from blend.digest import digest
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.tags import called, numbered, plain
from blend.i18n import Text

MOST_NAMED = 5  # in a message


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


def in_lot(items: Iterable[ListRow], text: str) -> list[ListRow]:
    items = list(items)
    lots = called({item.lot for item in items}, text)
    return [item for item in items if item.lot in lots]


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
    return bales or in_lot(rows, text) or [r for r in rows if r.pile and plain(r.pile.label) == plain(text)]


class Issued(NamedTuple):
    """A bale in a standing release, or so many of a lot or a pile where they are not named."""

    number: int  # of the application
    blend: str  # empty where the mixes are not known one by one
    mix: int
    lot: str | None
    bale: str | None
    bales: int
    pile: str
    location: str | None
    laid: bool


class Thing(NamedTuple):
    """What a person names to find, block or trace."""

    kind: str  # "bale", "lot", "location" or "pile"
    name: str  # a pile's is CODE/ORIGIN, or its code for all origins
    lot: str = ""  # of a bale

    def holds(self, row: ListRow | Issued) -> bool:
        if self.kind == "bale":
            return (row.bale, row.lot or "") == (self.name, self.lot)
        if self.kind == "pile":
            label = row.pile if isinstance(row.pile, str) else row.pile.label if row.pile else ""
            return self.name in (label, label.partition("/")[0])
        # A lot that is taken unnamed has all its bales' locations.
        return (
            self.name == row.lot
            if self.kind == "lot"
            else self.name in (row.location, *(row.location or "").split(", "))
        )
