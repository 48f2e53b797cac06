"""The warehouse and the mill's journal, as tables for people."""

from __future__ import annotations

import datetime
from collections import Counter, defaultdict
from collections.abc import Sequence

from blend.domain.bale_list import BaleList
from blend.domain.list_row import ListRow
from blend.domain.readings import READINGS
from blend.i18n import _, day
from blend.mill.commands.counting import Count
from blend.mill.commands.desk import Command
from blend.mill.lookup import named
from blend.mill.state import Mill
from blend.mill.stock import totals
from blend.mill.storage.versions import Entry
from blend.reports.listings.floor_listings import walking_order
from blend.reports.listings.listing import Heading, Listing
from blend.reports.listings.lot_listings import Lot
from blend.tables.case_format import TABLES


def stock_listing(mill: Mill, by_lot: bool, today: datetime.date) -> Listing:
    """A row for each lot, or pile, with its state, its age and its mean readings."""
    groups = defaultdict(list)
    for row in mill.rows:
        groups[(row.lot if by_lot else None) or (row.pile.label if row.pile else "")].append(row)
    readings = [name for name in READINGS if name in mill.application.bale_list.readings]
    rows = []
    for name in sorted(groups, key=walking_order):
        group = Lot(BaleList(groups[name]))
        first, bales = group.rows[0], totals(group.rows)
        received = min((row.received for row in group.rows if row.received), default=None)
        listed = BaleList(row.believed for row in group.rows if not row.unlisted)
        rows.append(
            [
                *(
                    (name, group.usual("origin"))
                    if by_lot
                    else (first.pile and first.pile.code, first.pile and group.usual("origin"))
                ),
                *(group.usual(column) if by_lot else None for column in ("grade", "crop")),
                ", ".join(dict.fromkeys(row.location for row in group.rows if row.location)),
                *(count or None for count in bales),
                *(received, (today - received).days if received else None),
                _("yes") if by_lot and name in mill.application.open_lots else None,
                *(
                    listed.mean_and_deviation(reading)[0] if listed.has(reading) else None
                    for reading in readings
                ),
            ]
        )
    headings: list[Heading | str] = [
        *((_("Lot"), _("Grower")) if by_lot else (_("Code"), _("Origin"))),
        *(
            _("Grade"),
            _("Crop"),
            _("Location"),
            _("Free bales"),
            _("Blocked"),
            _("Waiting for readings"),
            _("Held out"),
        ),
        *(_("Received"), _("Age (days)"), _("Opened")),
        *(Heading(str(READINGS[reading].title), min(2, READINGS[reading].decimals)) for reading in readings),
    ]
    return Listing(_("Stock"), headings, rows).without()


def differences_listing(count: Count, by_lot: bool = False) -> Listing:
    """By pile or by lot, the largest first."""

    def group_of(row: ListRow) -> str:
        return row.lot if by_lot and row.lot else row.pile.label if row.pile else ""

    sides: list[dict[str, list[ListRow]]] = [defaultdict(list), defaultdict(list)]
    for side, moved in zip(sides, (count.went, count.came), strict=True):
        for row in moved:
            side[group_of(row)].append(row)
    went, came = sides
    before, after = Counter[str](), Counter[str]()
    for held, stock in ((before, count.before), (after, count.rows)):
        for row in stock:
            held[group_of(row)] += row.bales
    piles = [pile for pile in {**before, **after} if went[pile] or came[pile] or before[pile] != after[pile]]
    rows = [
        [
            pile or _("Bales held out"),
            before[pile],
            after[pile],
            after[pile] - before[pile],
            *(named([row for row in side[pile] if row.bale or row.lot]) for side in sides),
        ]
        for pile in sorted(piles, key=lambda pile: -abs(after[pile] - before[pile]))
    ]
    columns = [
        _("Lot") if by_lot else _("Pile"),
        _("In stock now"),
        _("In the file"),
        _("Difference"),
        _("Not in the file"),
        _("New"),
    ]
    return Listing(_("What would change if the file is the whole stock"), columns, rows).without()


def what_changed(entry: Entry) -> str:
    command = Command.of(entry)
    detail = "" if command is Command.OPTIONS else entry.detail
    if command is Command.EDIT:
        detail = ", ".join(str(TABLES[name].title) for name in detail.split(", ") if name in TABLES)
    return f"{command.title}: {detail}" if detail else str(command.title)


def journal_listing(entries: Sequence[Entry]) -> Listing:
    times = (entry.time.astimezone() for entry in entries)
    rows = [
        [f"{day(time)} {time:%H:%M}", entry.author, what_changed(entry)]
        for time, entry in zip(times, entries, strict=True)
    ]
    return Listing(_("Changes"), [_("When"), _("Who"), _("What")], rows)
