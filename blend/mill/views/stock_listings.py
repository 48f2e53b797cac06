"""The warehouse and the mill's journal, as tables for people."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from blend.domain.list_row import ListRow
from blend.i18n import _, day
from blend.mill.commands.counting import Count
from blend.mill.commands.desk import Command
from blend.mill.lookup import named
from blend.mill.storage.versions import Entry
from blend.reports.listings.listing import Listing
from blend.tables.case_format import TABLES


def _pile(row: ListRow) -> str:
    return row.pile.label if row.pile else ""


def differences_listing(count: Count) -> Listing:
    """By pile, the largest first."""
    sides: list[dict[str, list[ListRow]]] = [defaultdict(list), defaultdict(list)]
    for side, moved in zip(sides, (count.went, count.came), strict=True):
        for row in moved:
            side[_pile(row)].append(row)
    went, came = sides
    before, after = Counter[str](), Counter[str]()
    for held, stock in ((before, count.before), (after, count.rows)):
        for row in stock:
            held[_pile(row)] += row.bales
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
        _("Pile"),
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
