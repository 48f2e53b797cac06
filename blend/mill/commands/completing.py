"""Fills in the rows of a count from what the mill knows of their bales and lots."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from blend.domain.classing import NO_MICRONAIRE
from blend.domain.errors import InputError
from blend.domain.list_row import WAITING, ListRow
from blend.domain.readings import READINGS
from blend.domain.tags import TagIndex, keys_of, lot_called, numbered
from blend.i18n import Text
from blend.mill.commands.desk import Desk
from blend.mill.commands.shelves import Shelves
from blend.mill.late_results import late_readings
from blend.mill.reclassing import reclassed
from blend.mill.state import Mill
from blend.mill.stock import entered

_COUNTED = ("location", "stack_order", "blocked", "block_reason")  # what a count may say of a known bale


def results_apart(mill: Mill, rows: Sequence[ListRow]) -> tuple[list[ListRow], list[ListRow]]:
    """A lot's row that gives only some readings, and is not plainly one of its trucks, is a count and a late result."""
    held, counted = _by_lot(mill.rows), _by_lot(rows)
    unclear = {lot for lot in held.keys() & counted.keys() if _mixes_trucks_up(held[lot], counted[lot])}
    kept, results = [], []
    for row in rows:
        lacks_micronaire = row.held_out == NO_MICRONAIRE and row.lot in held
        if not (row.bale or row.is_untested) and (lacks_micronaire or row.lot in unclear):
            results.append(row)
            row = ListRow(None, held_out=WAITING, lot=row.lot, count=row.bales)
        kept.append(row)
    return kept, results + [row for row in kept if row.is_untested and row.has_results]


def _by_lot(rows: Iterable[ListRow]) -> dict[str, list[ListRow]]:
    by_lot = defaultdict(list)
    for row in rows:
        if row.lot:
            by_lot[row.lot].append(row)
    return dict(by_lot)


def _mixes_trucks_up(held: Sequence[ListRow], counted: Sequence[ListRow]) -> bool:
    """Would a lot of several rows lose readings, if these rows took their place?"""
    if (
        len(held) < 2
        or any(row.bale or row.spreads for row in held)
        or any(row.bale or row.blocked for row in counted)
    ):
        return False
    measured = {name for row in held for name in row.readings} & READINGS.keys()
    micronaires = Counter(row.value("micronaire") for row in held)
    return any(
        not row.value("micronaire")
        or (micronaires[row.value("micronaire")] != 1 and measured - row.cells().keys())
        for row in counted
    )


def completed_rows(desk: Desk, rows: Sequence[ListRow]) -> tuple[list[ListRow], dict[str, tuple[str, ...]]]:
    """A row with no readings is the bale or the lot that the mill knows, or knew, at the place that the row gives.

    Also returns the numbers that each lot may have, where it was counted without them.
    """
    mill, completed, lots = desk.mill, [], Counter[str]()
    bare_rows = [row for row in rows if row.is_untested]
    strangers = (
        key for row in bare_rows if row.bale and not mill.rows.tags.get(row) for key in keys_of(row.bale)
    )
    former = TagIndex(reclassed(desk.ledger.ever_in_stock(strangers), mill))
    in_stock, seen = {row.lot for row in mill.rows}, set()
    for row in rows:
        if not row.is_untested:
            completed.append(row)
        elif was := _the_bale(row, mill.rows.tags, former):
            was = was if was.key in mill.rows.by_key else was.with_block(None)
            given = {name: value for name in _COUNTED if (value := getattr(row, name)) is not None}
            completed += [] if was.key in seen else [replace(was, **given)]  # a tag may be scanned twice
            seen.add(was.key)
        elif not row.bale and row.lot and (meant := lot_called(in_stock, row.lot)):
            lots[meant] += row.bales
        else:
            completed.append(row)
    shelves = Shelves(desk.ledger, mill)
    held = Counter(row.lot for row in mill.rows for _bale in range(row.bales) if row.lot in lots)
    shelves.forget_numbers(lot for lot in lots if held[lot] != lots[lot])
    for row in sorted(
        (row for row in shelves.rows if row.lot in lots), key=lambda row: not (row.bale or row.blocked)
    ):
        lot = row.lot or ""
        held[lot] -= row.bales
        bales = (
            min(row.bales, lots[lot]) if held[lot] or row.bale else lots[lot]
        )  # its last row takes the rest
        lots[lot] -= bales
        completed += [row.of(bales)] if bales else []
    return completed, {lot: numbers for lot, numbers in shelves.unnamed.items() if lot in lots}


def with_results(mill: Mill, rows: list[ListRow], results: Sequence[ListRow]) -> list[ListRow]:
    """A count with no micronaire may still bring other readings of the bales that the mill knows."""
    new = set(map(id, rows)) if results else ()  # `completed_rows` has left these as they were
    known = [row for row in results if id(row) not in new]
    return list(late_readings(replace(mill, rows=entered((), rows)), known).rows) if known else rows


def _the_bale(row: ListRow, *indexes: TagIndex[ListRow]) -> ListRow | None:
    found = numbered(
        (each for index in indexes for each in index.find(row.bale or "", row.lot)), row.bale or ""
    )
    if len({each.key for each in found}) > 1 and not (found[0].bale == row.bale and indexes[0].get(row)):
        names = [each.name for each in found[:8]]
        raise InputError(
            Text(
                "More than one bale has the number {text}. Type one of: {names}.", text=row.bale, names=names
            )
        )
    return found[0] if found and row.bale else None


def as_known(mill: Mill, rows: Iterable[ListRow], known: TagIndex[ListRow]) -> list[ListRow]:
    """Each row with the entry, and any price, date or place, of the bale, lot or pile that it was."""
    by_lot = {row.lot: row for row in reversed(mill.rows) if row.lot}
    unnumbered = {(row.lot, row.pile): row for row in reversed(mill.rows) if not row.bale}

    def price_of_its_kind(row: ListRow) -> float | None:
        if row.pile and (not row.lot or (None, row.pile) in unnumbered):
            return mill.application.prices.get(row.pile)
        return by_lot[row.lot].price if row.lot in by_lot else None

    new = []
    for row in rows:
        same = None if row.bale else mill.rows.by_key.get(row.key)
        was = mill.rows[same[0]] if same else known.get(row) or unnumbered.get((row.lot, row.pile))
        was = was or ListRow(None)
        prices = (row.price, None if was.bale else price_of_its_kind(row), was.price)
        new.append(
            replace(
                row,
                price=next((price for price in prices if price is not None), None),
                received=row.received or was.received,
                # Without a number, these may be other bales of the lot or pile.
                location=row.location or (was.location if was.bale else None),
                entry=was.entry,
            )
        )
    return new
