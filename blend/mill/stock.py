"""The warehouse as rows: a bale, a lot, or so many unlisted bales of a pile. Each has an entry number."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from blend.domain.bale_list import BaleList, Laydowns, bales_in, piles_of, unlisted
from blend.domain.case import Application
from blend.domain.classes import Pile, added
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.pile_totals import PileTotals
from blend.domain.plan import Plan
from blend.i18n import Text, n_bales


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


def returned(rows: BaleList, taken: Iterable[ListRow]) -> BaleList:
    """The stock with a release's bales back in it. A numbered one that a count found meanwhile is there already."""
    there = {row.key for row in rows if row.bale}
    return entered(rows, (row for row in taken if row.key not in there))


def needs_of(plan: Plan) -> list[ListRow]:
    """A row for each bale that the plan takes, whether or not it names them."""
    scheme, orders = plan.application.scheme, plan.application.orders
    by_pile = (
        unlisted(pile, 1, scheme)
        for name, mix in plan.mixes.items()
        if name not in plan.laydowns
        for pile, count in mix.items()
        for _bale in range(count * orders[name])
    )
    return [*plan.bales_taken, *by_pile]


def withdrawn(rows: BaleList, bales: Sequence[ListRow]) -> tuple[BaleList, list[ListRow]]:
    """Takes one free bale for each of these. Returns the stock that is left, and the rows that went, with their counts.

    Where any bale of a pile or of a lot will do, the oldest go.
    """
    free = rows.free
    left, taken = free.counts.tolist(), Counter[int]()
    stand_ins: dict[Hashable, list[int]] = defaultdict(list)
    if not all(row.bale for row in bales):
        for position, row in enumerate(free):
            stand_ins[_group(row)].append(position)
    wanted = {row.key: row for row in bales}
    counts = Counter(row.key for row in bales)
    for key in sorted(counts, key=lambda key: key not in free.by_key):  # the exact ones first
        row, count = wanted[key], counts[key]
        others = [] if row.bale else stand_ins[_group(row)]
        for position in (*free.by_key.get(key, ()), *others):
            if gone := min(count, left[position]):
                left[position], count = left[position] - gone, count - gone
                taken[position] += gone
        if count:
            name = row.name or row.label
            raise InputError(Text("The free stock lacks {count} of {name}.", count=n_bales(count), name=name))
    gone_by_entry = {free[position].entry: count for position, count in taken.items()}
    kept = (
        row.of(row.bales - gone_by_entry[row.entry]) if row.entry in gone_by_entry else row for row in rows
    )
    return BaleList(row for row in kept if row.bales), [
        free[position].of(count) for position, count in taken.items()
    ]


def _group(row: ListRow) -> Hashable:
    return (row.lot, row.pile.origin) if row.lot and row.pile else (row.pile, row.unlisted)


def covering(application: Application, laydowns: Laydowns, listed_only: bool = False) -> Application:
    """The application with any of these bales that it lacks, such as a substitute that arrived later.

    With `listed_only`, its stock by pile counts them already.
    """
    bales = bales_in(laydowns)
    if lacking := BaleList(_lacking(application.bale_list.free, bales) if bales else ()):
        application = replace(application, bale_list=application.bale_list.and_then(lacking))
    if listed_only:
        return application
    stock, needed = added(application.stock, lacking.piles), piles_of(bales)
    stock |= {pile: bales for pile, bales in needed.items() if bales > stock.get(pile, 0)}
    return application if stock == application.stock else replace(application, stock=stock)


def _lacking(free: BaleList, bales: Sequence[ListRow]) -> Iterator[ListRow]:
    listed = {row.key: row for row in bales if not row.unlisted}
    for key, count in Counter(row.key for row in bales if not row.unlisted).items():
        if (short := count - sum(free[position].bales for position in free.by_key.get(key, ()))) > 0:
            yield listed[key].of(short)
