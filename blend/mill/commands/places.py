"""Finds a bale, a lot or a pile by what was typed or scanned: in a release, or among rows of the stock."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from blend.domain.bale_list import Laydown, with_recovered
from blend.domain.classing import ListRow
from blend.domain.errors import InputError
from blend.domain.plan import Plan
from blend.i18n import Text
from blend.mill.record import Record
from blend.mill.storage.database import transaction
from blend.mill.storage.ledger import Ledger
from blend.planning.bales.floor import by_class

PILE_RELEASES = 5  # how far back a pile is looked for; numbers and lots are found in any release


class Place(NamedTuple):
    blend: str
    mix: int  # from 1
    position: int  # along the opener, from 1, counting recovered fibre
    offset: int  # among the mix's cotton, from 0
    row: ListRow


def label(row: ListRow) -> str:
    """A bale's number or, failing that, its lot, or its pile as CODE/ORIGIN."""
    return row.bale or row.lot or _pile_name(row)


def _pile_name(row: ListRow) -> str:
    return f"{row.pile.code}/{row.pile.origin}" if row.pile else ""


def _plain(text: str) -> str:
    return "".join(text.split()).casefold()


def _bare(text: str) -> str:
    """A scanner may add the label's "(00)", and Excel drops leading zeros."""
    return _plain(text).removeprefix("(00)").lstrip("0")


def named(rows: Iterable[ListRow], text: str) -> list[ListRow]:
    """The rows that the text names: as one bale's number, or else as a lot or a pile."""
    rows, plain, bare = list(rows), _plain(text), _bare(text)
    numbered = [row for row in rows if row.bale and bare in _plain(row.name if "/" in bare else row.bale)]
    bales = [row for row in numbered if plain in (_plain(row.bale or ""), _plain(row.name))] or [
        row for row in numbered if bare and bare == _bare(row.bale or "")
    ]
    if len(names := list(dict.fromkeys(row.name for row in bales))) > 1:
        raise InputError(
            Text(
                "More than one bale has the number {text}. Type one of: {names}.", text=text, names=names[:8]
            )
        )
    if bales or not plain:
        return bales
    return [row for row in rows if row.lot and _plain(row.lot) == plain] or [
        row for row in rows if _plain(_pile_name(row)) == plain
    ]


def laid_out(plan: Plan, name: str) -> tuple[Laydown, ...]:
    """Every mix of a blend, place by place, even where only its piles are known."""
    return plan.laydowns.get(name) or (by_class(plan, name),) * plan.application.orders[name]


def _places(plan: Plan) -> Iterator[Place]:
    for name in plan.mixes:
        recovered = plan.application.blends[name].recovered_bales
        for mix, bales in enumerate(laid_out(plan, name), 1):
            for position, offset in enumerate(with_recovered(range(len(bales)), recovered), 1):
                if offset is not None:
                    yield Place(name, mix, position, offset, bales[offset])


def places_of(record: Record, text: str) -> list[Place]:
    """The places that hold what the text names. The last comes first, as that is where a lot or pile runs out."""
    places = list(_places(record.plan))[::-1] if record.plan else []
    keys = {row.key for row in named((place.row for place in places), text)}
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
    with transaction(ledger.path) as connection:
        connection.create_function("bare", 1, lambda name: name and _bare(name), deterministic=True)
        rows = connection.execute(
            "SELECT DISTINCT number FROM issued WHERE bare(bale) IN (:whole, :end) OR bare(lot) = :whole",
            {"whole": _bare(text), "end": _bare(text.rpartition("/")[2])},
        )
        numbers = {number for (number,) in rows}
    if "/" in text:
        numbers.update(summary.number for summary in ledger.summaries()[-PILE_RELEASES:])
    return sorted(numbers, reverse=True)


def locate(ledger: Ledger, text: str) -> tuple[Record, Place]:
    """The last release that holds what the text names, and its place there."""
    for number in _holding(ledger, text):
        if (record := ledger.record(number)) is None:
            continue
        if places := places_of(record, text):
            return record, places[0]
        if lots := [row.lot for row in named(record.taken, text) if row.bale and row.lot]:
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
