"""The warehouse as rows: a bale, a lot, or so many unlisted bales of a pile. Each has an entry number."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from blend.domain.bale_list import BaleList, Laydowns, bales_in, piles_of, unlisted
from blend.domain.case import Application
from blend.domain.classes import Pile, added, times
from blend.domain.list_row import ListRow
from blend.domain.pile_totals import PileTotals


def stocked(application: Application, rows: BaleList) -> Application:
    """The application with these rows as its stock."""
    totals = PileTotals([*rows.free, *(row for row in rows if row.blocked)])
    listed = BaleList(row for row in rows if not row.unlisted)
    return replace(
        application,
        stock=application.scheme.ordered(totals.free),
        blocked=application.scheme.ordered(totals.blocked),
        prices=totals.prices,
        locations=totals.locations,
        bale_list=listed if len(listed) < len(rows) else rows,
    )


def pile_row(application: Application, pile: Pile, bales: int, blocked: bool = False) -> ListRow:
    return replace(
        unlisted(pile, bales, application.scheme),
        price=application.prices.get(pile),
        location=application.locations.get(pile),
        blocked=blocked or None,
    )


def rows_of(application: Application) -> list[ListRow]:
    """An application's stock as rows. Where its stock by pile and its bale list differ, the stock counts."""
    rows, free, blocked = [], Counter(application.stock), Counter(application.blocked)
    for row in application.bale_list:
        if row.pile and not row.blocked and row.bales > free[row.pile]:
            kept = free.pop(row.pile, 0)
            rows += [row.of(kept)] if kept else []
            row = row.of(row.bales - kept).with_block("")
        if row.pile:
            (blocked if row.blocked else free)[row.pile] -= row.bales
        rows.append(row)
    for is_blocked, piles in ((False, free), (True, blocked)):
        rows += [pile_row(application, pile, bales, is_blocked) for pile, bales in (+piles).items()]
    return rows


def entered(rows: Iterable[ListRow], new: Iterable[ListRow]) -> BaleList:
    """The stock with more rows. Bales that come back take the place that they had, and new ones go last."""
    by_entry = {row.entry: row for row in rows}
    unnumbered = {row.key: row.entry for row in by_entry.values() if not row.bale}
    new = list(new)
    last = max([0, *by_entry, *(row.entry for row in new)])
    for row in new:
        if not row.bale and row.key in unnumbered:
            held = by_entry[unnumbered[row.key]]
            by_entry[held.entry] = held.of(held.bales + row.bales)
            continue
        if not row.entry or row.entry in by_entry:
            row = replace(row, entry=(last := last + 1))
        by_entry[row.entry] = row
        unnumbered |= {} if row.bale else {row.key: row.entry}
    return BaleList(row for _entry, row in sorted(by_entry.items()) if row.bales)


def covering(application: Application, laydowns: Laydowns, listed_only: bool = False) -> Application:
    """The application with any of these bales that it lacks, such as a substitute that arrived later.

    One that is of a lot taken unnamed was among that lot's count. With `listed_only`, the stock by pile is right already.
    """
    bales = bales_in(laydowns)
    lacking, counted = BaleList(_lacking(application.bale_list.free, bales) if bales else ()), []
    if lacking:
        spare = {
            row.lot: row for row in application.bale_list.free.without(bales) if row.lot and not row.bale
        }
        for lot, count in Counter(
            row.lot for row in lacking for _bale in range(row.bales) if row.lot in spare
        ).items():
            counted += [spare[lot]] * min(count, spare[lot].bales)
        # A place that lost its number to a count stands for a bale of the list, not for one more.
        nameless = Counter(
            row.key
            for row in lacking
            if not row.bale and row.lot and row.lot not in spare
            for _bale in range(row.bales)
        )
        for row in application.bale_list.free.without(bales) if nameless else ():
            if nameless[key := replace(row, bale=None, stack_order=None).key]:
                nameless[key] -= 1
                counted.append(row)
        application = replace(application, bale_list=application.bale_list.without(counted).and_then(lacking))
    if listed_only:
        return application
    stock = added(application.stock, lacking.piles, times(piles_of(counted), -1))
    stock |= {pile: count for pile, count in piles_of(bales).items() if count > stock.get(pile, 0)}
    return application if stock == application.stock else replace(application, stock=stock)


def _lacking(free: BaleList, bales: Sequence[ListRow]) -> Iterator[ListRow]:
    listed = {row.key: row for row in bales if not row.unlisted}
    for key, count in Counter(row.key for row in bales if not row.unlisted).items():
        if (short := count - sum(free[position].bales for position in free.by_key.get(key, ()))) > 0:
            yield listed[key].of(short)


class Totals(NamedTuple):
    free: int
    blocked: int
    waiting: int  # for their readings
    held_out: int  # until their rows are mended


def totals(rows: Iterable[ListRow]) -> Totals:
    counts = Counter[str]()
    for row in rows:
        counts[
            "blocked" if row.blocked else "free" if row.pile else "waiting" if row.is_untested else "held_out"
        ] += row.bales
    return Totals(*(counts[name] for name in Totals._fields))
