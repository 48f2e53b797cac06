"""Joins the readings that a file gives of bales in stock with those that the mill has."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

from blend.domain.bale_list import BaleList, total
from blend.domain.classes import NO_ORIGIN
from blend.domain.classing import NOT_GIVEN
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.readings import POSSIBLE, READINGS, sci
from blend.domain.tags import TagIndex
from blend.i18n import Text
from blend.mill.lookup import named
from blend.mill.reclassing import reclassed
from blend.mill.state import Mill
from blend.mill.stock import entered
from blend.reading.memory import uncollected

_PLACEHOLDERS = (("grade", NOT_GIVEN), ("category", NOT_GIVEN), ("origin", NO_ORIGIN))
_NOT_READINGS = ("bales", "blocked", "block_reason")
# What a count settles by rules of its own.
_OF_A_COUNT = {*_NOT_READINGS, "opened", "stack_order", "location", "received", "price", "price_per_kg"}
_STRANGERS = Text("Left out, as they are not in stock, or have results bale by bale ({count}): {bales}.")
_UNNAMED = Text(
    "Left out, as their lots were taken unnamed, so they may have gone ({count}): {bales}. Count those lots by number first."
)
_EMPTIED = Text(
    "These had an impossible figure, and the file leaves its cell empty, so it now counts as not measured ({count}): {bales}."
)


@dataclass(frozen=True)
class LateReadings:
    """What adding a file's readings would do."""

    rows: BaleList  # the whole stock
    read: int  # bales that get readings
    moved: int  # those of them that change pile, or get their first
    notices: tuple[Text, ...]

    @property
    def effect(self) -> Text:
        return Text(
            "No bale comes or goes. Bales that get these readings: {read}. Of them, classed anew: {moved}.",
            read=self.read,
            moved=self.moved,
        )


def is_about_the_stock(mill: Mill, rows: Sequence[ListRow]) -> bool:
    known, lots = mill.rows.tags, {row.lot for row in mill.rows if not row.bale or not row.pile}
    return any(known.get(row) or (row.lot and row.lot in lots) for row in rows)


def _stated(row: ListRow) -> dict[str, Any]:
    return {column: value for column, value in row.cells().items() if (column, value) not in _PLACEHOLDERS}


def _with_cells(row: ListRow, cells: dict[str, Any]) -> ListRow:
    if cells.get("category") == NOT_GIVEN and sci(cells) is not None:
        del cells["category"]
    return ListRow.from_cells(cells, row.pile, row.held_out, row.entry)


def _merged(old: ListRow, new: ListRow, columns: Collection[str]) -> ListRow:
    """An empty cell in one of the file's `columns` takes back an impossible figure, and no other."""
    settled = {*_NOT_READINGS, *(column for column in ("bale", "lot") if old.text(column))}
    given = {column: value for column, value in new.cells().items() if column not in settled}
    is_no_news = "micronaire" in columns and not new.has_results  # a laboratory lists untested bales too
    withdrawn = set() if is_no_news else old.texts.keys() & POSSIBLE & set(columns)
    kept = {column: value for column, value in old.cells().items() if column not in withdrawn}
    return _with_cells(old, given | kept | {c: value for c, value in _stated(new).items() if c in given})


class _Results:
    """The stock, while a file's rows are given to its bales."""

    def __init__(self, mill: Mill, columns: Collection[str]) -> None:
        self.columns, self.stock = columns, {row.entry: row for row in mill.rows}
        self.changed: list[ListRow] = []
        self.emptied: list[ListRow] = []  # an impossible figure of theirs was taken back
        self.by_lot: dict[str | None, list[ListRow]] = defaultdict(list)
        for row in mill.rows:
            # A row with spreads stands for bales that have results of their own, and gets those back with their numbers.
            if row.lot and not (row.pile and (row.bale or row.spreads)):
                self.by_lot[row.lot].append(row)
        self.open_to_numbers = {lot for lot, rows in self.by_lot.items() if not all(row.bale for row in rows)}

    def give(self, result: ListRow, rows: Iterable[ListRow], most: float = math.inf) -> None:
        """To the first `most` bales of these rows that the file has given nothing yet."""
        for row in rows:
            if bales := int(min(most, self.stock[row.entry].bales)):
                self.stock[row.entry], most = row.of(self.stock[row.entry].bales - bales), most - bales
                self.changed.append(new := _merged(row.of(bales), result, self.columns))
                if row.texts and (row.texts.keys() & POSSIBLE) - new.cells().keys():
                    self.emptied.append(new)

    def fits_lot(self, result: ListRow) -> bool:
        """Where all of a lot are numbered, a number that is not among them has left, perhaps into a mix."""
        return result.lot in (self.open_to_numbers if result.bale else self.by_lot)

    def give_to_lot(self, lot: str | None, results: Sequence[ListRow]) -> None:
        """Bales that wait come first. If none does, a row for some of a lot is about its last truck."""
        held = self._left(self.by_lot[lot])
        waiting, unnumbered = [row for row in held if not row.pile], [row for row in held if not row.bale]
        is_one_row = len(results) == 1 and not results[0].bale
        if is_one_row and (results[0].count is None or len(unnumbered) < len(held)):
            self.give(results[0], waiting or held)
            return
        if not is_one_row and total(results) > total(unnumbered):
            raise InputError(
                Text(
                    "The file has results for {count} more bales of the lot {lot}, and the stock has {held} without numbers. Mend the file, or replace the stock with a count.",
                    count=total(results),
                    lot=lot,
                    held=total(unnumbered),
                )
            )
        waiting = [row for row in waiting if not row.bale]
        if is_one_row:
            trucks = waiting or unnumbered[::-1]
        else:
            trucks = waiting if total(results) <= total(waiting) else unnumbered
        results = self._give_to_own_trucks(results, unnumbered)
        _check_one_is_meant(lot, results, trucks := self._left(trucks))
        # A first micronaire is for bales that have no results, and any other figure mends those that have.
        is_first = any(result.value("micronaire") for result in results)
        trucks.sort(key=lambda row: (bool(row.pile), row.has_results == is_first))
        places = (row for row in trucks for _bale in range(self.stock[row.entry].bales))
        for result in results:
            self.give(result, {row.entry: row for row in islice(places, result.bales)}.values(), result.bales)

    def _left(self, rows: Iterable[ListRow]) -> list[ListRow]:
        return [row for row in rows if self.stock[row.entry].bales]

    def _give_to_own_trucks(self, results: Sequence[ListRow], trucks: Sequence[ListRow]) -> Sequence[ListRow]:
        """A row is about the one truck with its count and micronaire, or else its count. Returns the other rows."""
        untested = total(row for row in trucks if not row.has_results)
        marks = (lambda row: (row.bales, row.value("micronaire")), lambda row: row.bales)
        for mark, is_retest in product(marks, (False, True)):
            alike, others = defaultdict(list), []
            for truck in self._left(row for row in trucks if bool(row.pile) == is_retest):
                alike[mark(truck)].append(truck)
            for result in results:
                # Untested trucks are one row, so a count that fits among them may be of one of them.
                names_a_truck = not result.bale and (result.count or 0) > (untested if is_retest else 0)
                if names_a_truck and len(alike.get(mark(result), ())) == 1:
                    self.give(result, alike.pop(mark(result)))
                else:
                    others.append(result)
            results = others
        return results


def _check_one_is_meant(lot: str | None, results: Sequence[ListRow], trucks: Sequence[ListRow]) -> None:
    """A guess between two held-out trucks would free one with the other's reading."""
    held_out = {tuple(map(row.text, READINGS)) for row in trucks if row.has_results and not row.pile}
    is_for_all = len(results) == 1 and total(results) >= total(trucks)
    if len(held_out) > 1 and not is_for_all and any(row.count and not row.bale for row in results):
        raise InputError(
            Text(
                "The lot {lot} has several trucks that are held out, and the file does not tell which is meant. Give each row its truck's count of bales and its micronaire, or replace the stock with a count.",
                lot=lot,
            )
        )


@uncollected()
def late_readings(mill: Mill, rows: Sequence[ListRow], columns: Collection[str] = ()) -> LateReadings:
    """One row for a lot holds for its bales that have no results of their own. Bale-by-bale results take a lot's place."""
    if not any(row.has_results for row in rows) and READINGS.keys().isdisjoint(columns):
        raise InputError(
            Text("This file has no readings. Check its headers, or match them by hand on the Data page.")
        )
    given, of_lots, strangers, unnamed = _Results(mill, columns), defaultdict(list), [], []
    known = TagIndex(mill.known_bales)
    for row in rows:
        was = known.get(row)
        if was and was.entry:
            given.give(row, [was])  # of a bale listed twice, the first row holds
        elif was:
            unnamed.append(row)
        elif given.fits_lot(row):
            of_lots[row.lot].append(row)
        else:
            strangers.append(row)
    for lot, results in of_lots.items():
        given.give_to_lot(lot, results)
    notices = tuple(
        Text(text.template, count=total(left_out), bales=named(left_out))
        for text, left_out in ((_STRANGERS, strangers), (_UNNAMED, unnamed), (_EMPTIED, given.emptied))
        if left_out
    )
    if not given.changed:
        raise InputError(Text("No bale in stock can take these readings."), *notices)
    classed = reclassed(given.changed, mill)
    return LateReadings(
        entered((row for row in given.stock.values() if row.bales), classed),
        total(classed),
        total(new for old, new in zip(given.changed, classed, strict=True) if old.pile != new.pile),
        notices,
    )


def with_what_is_unsaid(mill: Mill, rows: Sequence[ListRow]) -> tuple[list[ListRow], int]:
    """A count's rows keep what the mill knows of them where the file says nothing. Also, how many bales do."""
    if not mill.rows:
        return list(rows), 0
    said = {column for row in rows for column in _stated(row)} | _OF_A_COUNT
    by_lot, by_micronaire = defaultdict(list), defaultdict(list)
    for row in (row for row in mill.rows if row.lot and not row.bale):
        by_lot[row.lot].append(row)
        by_micronaire[row.lot, row.value("micronaire")].append(row)

    def known(row: ListRow) -> ListRow | None:
        if row.bale:
            return mill.rows.tags.get(row)
        ways = by_lot[row.lot], by_micronaire[row.lot, row.value("micronaire")]
        return next((held[0] for held in ways if len(held) == 1), None)

    def unsaid_of(row: ListRow, was: ListRow) -> dict[str, Any]:
        empty = (was.readings.keys() & READINGS) - row.cells().keys()
        if empty and not (row.bale or row.location) and row.bales <= was.bales:  # they are the same bales
            empty.add("location")
        return {
            column: value for column, value in _stated(was).items() if column in empty or column not in said
        }

    filled = {}
    for index, row in enumerate(rows):
        was = None if row.is_untested or row.unlisted else known(row)
        if was and (unsaid := unsaid_of(row, was)):
            filled[index] = _with_cells(row, row.cells() | unsaid)
    filled = dict(zip(filled, reclassed(list(filled.values()), mill), strict=True))
    return [filled.get(index, row) for index, row in enumerate(rows)], total(filled.values())
