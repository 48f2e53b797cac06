"""Finds the place of a bale, a lot or a pile in a release."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from blend.domain.bale_list import with_recovered
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.i18n import Text
from blend.mill.commands.desk import Desk
from blend.mill.commands.finding import thing_called
from blend.mill.lookup import rows_called
from blend.mill.record import Record


class MixPlace(NamedTuple):
    blend: str
    mix: int  # from 1
    position: int  # along the opener, from 1, counting recovered fibre
    offset: int  # among the mix's cotton, from 0
    row: ListRow


def _places(record: Record) -> Iterator[MixPlace]:
    for (name, mix), bales in record.by_mix.items():
        recovered = record.application.blends[name].recovered_bales
        for position, offset in enumerate(with_recovered(range(len(bales)), recovered), 1):
            if offset is not None:
                yield MixPlace(name, mix, position, offset, bales[offset])


def places_of(record: Record, text: str) -> list[MixPlace]:
    """The places that hold what the text names. The last comes first, as that is where a lot or pile runs out."""
    places = list(_places(record))[::-1] if record.plan else []
    places.sort(key=lambda place: place[:2] in record.laid_mixes)
    keys = {row.key for row in rows_called((place.row for place in places), text)}
    places = [place for place in places if place.row.key in keys]
    if len(keys) == 1 or not any(place.row.bale for place in places):
        return places
    if unnumbered := [place for place in places if not place.row.bale]:
        return unnumbered
    raise InputError(
        Text(
            "The bales of {text} have numbers. Give the number of the one that is missing.", text=text.strip()
        )
    )


def locate(desk: Desk, text: str) -> tuple[Record, MixPlace]:
    """The last release that holds what the text names, and its place there."""
    thing = thing_called(desk, text, latest=True)
    issued = desk.ledger.issued_of(thing) if thing else []
    if issued and (record := desk.ledger.record(issued[-1].number)) and (places := places_of(record, text)):
        return record, places[0]
    if thing and thing.name in desk.mill.unnamed.get(thing.lot, ()):
        raise InputError(
            Text(
                "Lot {lot} is taken unnamed, so any of its bales will do. If it has none left, give the lot's name.",
                lot=thing.lot,
            )
        )
    raise InputError(
        Text(
            "No release holds {text}. Give a bale's number or, where bales have none, a lot or a pile as CODE/ORIGIN.",
            text=text.strip(),
        )
    )
