"""Finds the place of a bale, a lot or a pile in a release."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from blend.domain.bale_list import Laydown, with_recovered
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.i18n import Text
from blend.mill.lookup import in_lot, numbered, rows_called
from blend.mill.record import Record
from blend.mill.storage.ledger import Ledger
from blend.planning.bales.floor import by_class

PILE_RELEASES = 5  # how far back a pile is looked for; numbers and lots are found in any release


class MixPlace(NamedTuple):
    blend: str
    mix: int  # from 1
    position: int  # along the opener, from 1, counting recovered fibre
    offset: int  # among the mix's cotton, from 0
    row: ListRow


def laid_out(plan: Plan, name: str) -> tuple[Laydown, ...]:
    """Every mix of a blend, place by place, even where only its piles are known."""
    return plan.laydowns.get(name) or (by_class(plan, name),) * plan.application.orders[name]


def _places(plan: Plan) -> Iterator[MixPlace]:
    for name in plan.mixes:
        recovered = plan.application.blends[name].recovered_bales
        for mix, bales in enumerate(laid_out(plan, name), 1):
            for position, offset in enumerate(with_recovered(range(len(bales)), recovered), 1):
                if offset is not None:
                    yield MixPlace(name, mix, position, offset, bales[offset])


def places_of(record: Record, text: str) -> list[MixPlace]:
    """The places that hold what the text names. The last comes first, as that is where a lot or pile runs out."""
    places = list(_places(record.plan))[::-1] if record.plan else []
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


def _holding(ledger: Ledger, text: str) -> list[int]:
    """The releases that may hold it, the last first."""
    issued = ledger.issued()
    numbers = {item.number for item in (*numbered(issued, text), *in_lot(issued, text))}
    if "/" in text:
        numbers.update(summary.number for summary in ledger.summaries()[-PILE_RELEASES:])
    return sorted(numbers, reverse=True)


def locate(ledger: Ledger, text: str) -> tuple[Record, MixPlace]:
    """The last release that holds what the text names, and its place there."""
    for number in _holding(ledger, text):
        if (record := ledger.record(number)) is None:
            continue
        if places := places_of(record, text):
            return record, places[0]
        if lots := [row.lot for row in rows_called(record.taken, text) if row.bale and row.lot]:
            raise InputError(
                Text(
                    "Application {number:d} was picked by lot, so any bale of lot {lot} will do. If it has none left, give the lot's name.",
                    number=number,
                    lot=lots[0],
                )
            )
    raise InputError(
        Text(
            "No release holds {text}. Give a bale's number or, where bales have none, a lot or a pile as CODE/ORIGIN.",
            text=text.strip(),
        )
    )
