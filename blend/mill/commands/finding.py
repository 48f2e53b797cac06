"""Finds a bale, a lot, a location or a pile: in the stock, in the releases, or among the bales that have left."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from typing import NamedTuple

from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.tags import called, keys_of, numbered, of_lot, plain
from blend.i18n import Text, storable
from blend.mill.commands.desk import Desk
from blend.mill.lookup import Issued, Thing


def bales_called(desk: Desk, text: str, lot: str | None = None) -> list[ListRow]:
    """Every bale that the mill has had under this number, as it is now or last was."""
    keys = keys_of(storable(text))
    unindexed = (
        [] if text.isascii() else desk.mill.rows.tags.near(text)[::-1]
    )  # SQLite folds no other letters
    known = {row.key: row for row in (*desk.ledger.ever_in_stock(keys), *unindexed)}
    imported = (ListRow(None, bale=item.bale, lot=item.lot) for item in desk.ledger.issued(keys))
    rows = [*known.values(), *(row for row in imported if row.key not in known)]
    return numbered(of_lot(rows, lot) if lot else rows, text)


def thing_called(desk: Desk, text: str, latest: bool = False) -> Thing | None:
    """A lot's or location's own name comes before one that is only like it. Of bales that share a number, the `latest` issued may be meant."""
    mill = desk.mill
    rows = [*mill.rows, *(row for rows in mill.deliveries.values() for row in rows)]
    names = {(row.lot, row.location) for row in rows}
    issued = desk.ledger.issued_names()
    places = {place for _lot, location, *_pile in (*names, *issued) for place in (location or "").split(", ")}
    lots = called({lot for lot, *_rest in (*names, *issued)} | mill.blocked_names("lot"), text)
    locations, bales = called(places | mill.blocked_names("location"), text), bales_called(desk, text)
    as_typed = {plain(name or "") for name in (*lots, *(row.bale for row in bales))}
    if not latest and plain(text) in map(plain, locations) and plain(text) not in as_typed:
        return Thing("location", min(locations))
    if latest and (
        holding := [
            item
            for item in desk.ledger.issued(keys_of(storable(text)))
            if (item.lot, item.bale) in {row.key for row in bales}
        ]
    ):
        bales = [
            row
            for row in bales
            if any((i.lot, i.bale) == row.key and i.number == holding[-1].number for i in holding)
        ]
    if lots and bales and not latest and plain(text) in map(plain, lots):
        bales = []
    if len(bales) > 1:
        names_of = [row.name for row in bales[:8]]
        raise InputError(
            Text("More than one bale has the number {text}. Type one of: {names}.", text=text, names=names_of)
        )
    if bales:
        return Thing("bale", bales[0].bale or "", bales[0].lot or "")
    labels = {pile.label for pile in mill.rows.piles} | {str(pile) for _lot, _location, pile in issued}
    piles = {
        name for label in labels for name in (label, label.partition("/")[0]) if plain(name) == plain(text)
    }
    found = (
        Thing(kind, min(names))
        for kind, names in (("lot", lots), ("location", locations), ("pile", piles))
        if names
    )
    return next(found, None) if plain(text) else None


def known_thing(desk: Desk, text: str) -> Thing:
    if (thing := thing_called(desk, text)) is None:
        raise InputError(
            Text(
                "The mill knows no bale, lot, location or pile called {text}. Check the name.",
                text=text.strip(),
            )
        )
    return thing


class Whereabouts(NamedTuple):
    thing: Thing
    rows: list[ListRow]  # in the warehouse: free, blocked or held out
    issued: list[Issued]  # with today's names of the blends
    dates: Mapping[int, datetime.date]  # of the applications
    is_certain: bool = True  # False for a bale of a lot that is taken unnamed: these are the lot's

    @property
    def unlaid(self) -> list[Issued]:
        return [item for item in self.issued if not item.laid and item.blend and self.is_certain]


def whereabouts(desk: Desk, thing: Thing) -> Whereabouts:
    mill = desk.mill
    rows, issued, is_certain = list(filter(thing.holds, mill.rows)), desk.ledger.issued_of(thing), True
    if thing.kind == "bale" and thing.lot and not (rows or issued):
        lot, is_certain = Thing("lot", thing.lot), False
        rows = [
            row
            for row in mill.rows
            if lot.holds(row) and not row.bale and thing.name in mill.unnamed.get(thing.lot, ())
        ]
        issued = [item for item in desk.ledger.issued_of(lot) if not item.bale]
    summaries = desk.ledger.summaries() if issued else []
    openings = {summary.number: summary.opening for summary in summaries}
    issued = [item._replace(blend=mill.name_now(item.blend, openings.get(item.number))) for item in issued]
    return Whereabouts(
        thing, rows, issued, {each.number: each.date or each.time.date() for each in summaries}, is_certain
    )


def names_like(desk: Desk, text: str, most: int = 12) -> list[str]:
    """For a text that names nothing: the lots, locations and bales in stock whose names hold it."""
    names = (
        name for column in ("lot", "location", "bale") for row in desk.mill.rows if (name := row.text(column))
    )
    return [name for name in dict.fromkeys(names) if plain(text) in plain(name)][:most]
