"""From a bale or a lot to the mixes that took it, and from a mix to its bales."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from blend.domain.bale_list import total, with_recovered
from blend.domain.list_row import ListRow
from blend.domain.readings import READINGS
from blend.i18n import Text, _
from blend.mill.commands.amending import Mix
from blend.mill.commands.finding import Whereabouts
from blend.mill.lookup import Issued, Thing, named
from blend.mill.record import Record
from blend.mill.state import Mill
from blend.reports.excel.writer import workbook
from blend.reports.listings.floor_listings import place_name, walking_order
from blend.reports.listings.listing import Heading, Listing
from blend.reports.listings.lot_listings import as_written

STATES = {"released": Text("to be laid"), "laid": Text("laid"), "returned": Text("returned")}
_KINDS = {
    "bale": Text("Bale {name}"),
    "lot": Text("Lot {name}"),
    "location": Text("Location {name}"),
    "pile": Text("Pile {name}"),
}


def thing_name(thing: Thing) -> str:
    return _(_KINDS[thing.kind].template, name=" / ".join(filter(None, (thing.lot, thing.name))))


def mix_name(blend: str, mix: int) -> str:
    return _("{blend}, mix {mix:d}", blend=blend, mix=mix)


def mix_states(record: Record) -> dict[Mix, str]:
    """Every mix that was released, with what became of it."""
    blends = list(record.application.orders)
    mixes = sorted([*record.by_mix, *record.returned], key=lambda mix: (blends.index(mix[0]), mix[1]))
    return {
        mix: _("laid, with a bale that is not known")
        if mix in record.doubted and mix not in record.returned
        else str(STATES[record.state_of(*mix)])
        for mix in mixes
    }


def states_listing(record: Record) -> Listing:
    return Listing(
        _("Mixes"),
        [_("Blend"), _("Mix"), _("Situation")],
        [[*mix, state] for mix, state in mix_states(record).items()],
    )


def _state(row: ListRow) -> str:
    if row.blocked:
        return _("Blocked: {reason}", reason=row.block_reason or _("no reason given"))
    if row.is_untested:
        return _("Waiting for readings")
    return _("In stock, free") if row.pile else _("Held out: {reason}", reason=row.held_out)


def _described(
    title: str, rows: Sequence[ListRow], first: Heading | str, values: Sequence[object]
) -> Listing:
    """An unlisted bale's micronaire is only its class's midpoint, so it is left out."""
    headings = [first, _("Bale"), _("Lot"), _("Grower"), _("Grade"), _("Pile"), _("Bales"), _("Location")]
    readings = [Heading(str(reading.title), reading.decimals) for reading in READINGS.values()]
    listed = [
        [
            *(value, row.bale, row.lot, as_written(row, "origin"), as_written(row, "grade")),
            *(
                row.pile.code if row.pile and not row.lot else None,
                None if row.bale else row.bales,
                row.location,
            ),
            *(None if row.unlisted else row.value(reading) for reading in READINGS),
        ]
        for row, value in zip(rows, values, strict=True)
    ]
    return Listing(title, [*headings, *readings], listed).without()


def in_stock_listing(found: Whereabouts) -> Listing:
    return _described(_("In the warehouse"), found.rows, _("Situation"), list(map(_state, found.rows)))


def mix_bales_listing(record: Record, mix: Mix, opener_rows: int) -> Listing:
    places = with_recovered(record.by_mix[mix], record.application.blends[mix[0]].recovered_bales)
    bales = {place_name(index, opener_rows): row.of(1) for index, row in enumerate(places) if row}
    listing = _described(mix_name(*mix), list(bales.values()), _("Place"), list(bales))
    return listing.without(*{_("Bales")}.intersection(listing.columns))


def taken_listing(found: Whereabouts) -> Listing:
    """A row for each mix and lot, the newest first."""
    groups: dict[tuple[int, str, int, str], list[Issued]] = defaultdict(list)
    for item in sorted(found.issued, key=lambda item: -item.number):
        groups[item.number, item.blend, item.mix, item.lot or item.pile].append(item)
    rows = [
        [
            *(
                str(number),
                found.dates[number],
                blend,
                mix or None,
                str(STATES["laid" if items[0].laid else "released"]),
            ),
            *(source, sum(item.bales for item in items), ", ".join(item.bale for item in items if item.bale)),
        ]
        for (number, blend, mix, source), items in groups.items()
    ]
    headings = [
        _("Application"),
        _("Date"),
        _("Blend"),
        _("Mix"),
        _("Situation"),
        _("Lot or pile"),
        _("Bales"),
        _("Which"),
    ]
    title = (
        _("The mixes that took it")
        if found.is_certain
        else _("The mixes that may have taken it: its lot went unnamed")
    )
    return Listing(title, headings, rows).without()


def trace_workbook(found: Whereabouts) -> bytes:
    return workbook(
        {_("Mixes"): [taken_listing(found)], _("Stock"): [in_stock_listing(found)]}, [thing_name(found.thing)]
    )


def to_fetch_listing(places: Sequence[ListRow]) -> Listing:
    counts = Counter(
        (row.location or "", row.lot or (row.pile.label if row.pile else ""), row.bale or "")
        for row in places
    )
    rows: list[list[object]] = [
        [*place, None if place[2] else counts[place]]
        for place in sorted(counts, key=lambda place: list(map(walking_order, place)))
    ]
    return Listing(
        _("Still to fetch"), [_("Location"), _("Lot or pile"), _("Bale"), _("Bales")], rows
    ).without()


class Blocked(NamedTuple):
    name: str
    reason: str
    rows: list[ListRow]
    thing: Thing | None = None


def blocks_of(mill: Mill) -> list[Blocked]:
    """The blocks that were named, and then the other blocked bales, by reason and lot or pile."""
    rows = [row for row in mill.rows if row.blocked]
    blocks = [
        Blocked(thing_name(each.thing), each.reason, list(filter(each.thing.holds, rows)), each.thing)
        for each in mill.blocks
    ]
    held, others = {row.entry for each in blocks for row in each.rows}, defaultdict(list)
    for row in rows:
        if row.entry not in held:
            others[row.block_reason or "", row.lot or row.pile].append(row)
    return blocks + [Blocked(named(own), reason, own) for (reason, _group), own in others.items()]


def blocks_listing(blocks: Sequence[Blocked]) -> Listing:
    rows = [[each.name, total(each.rows), each.reason or _("no reason given")] for each in blocks]
    return Listing(_("Blocked"), [_("Which"), _("Bales in stock"), _("Reason")], rows)
