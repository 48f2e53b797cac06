"""Joins the readings that a file gives of bales in stock with those that the mill has."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from blend.domain.bale_list import BaleList, total
from blend.domain.classes import NO_ORIGIN
from blend.domain.classing import NOT_GIVEN
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.readings import POSSIBLE, sci
from blend.domain.tags import TagIndex
from blend.i18n import Text
from blend.mill.lookup import named
from blend.mill.reclassing import reclassed
from blend.mill.state import Mill
from blend.mill.stock import entered
from blend.reading.memory import uncollected

_PLACEHOLDERS = (("grade", NOT_GIVEN), ("category", NOT_GIVEN), ("origin", NO_ORIGIN))
_NOT_READINGS = ("bales", "blocked", "block_reason")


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
    known, lots = TagIndex(mill.rows), {row.lot for row in mill.rows if not row.bale or not row.pile}
    return any(known.get(row) or (row.lot and row.lot in lots) for row in rows)


def _merged(old: ListRow, new: ListRow) -> ListRow:
    given = {column: value for column, value in new.cells().items() if column not in _NOT_READINGS}
    stated = {column: value for column, value in given.items() if (column, value) not in _PLACEHOLDERS}
    # A whole new result that leaves a reading empty takes back the impossible figure that stood there.
    withdrawn = old.texts.keys() & POSSIBLE if "micronaire" in new.readings else ()
    cells = (
        given | {column: value for column, value in old.cells().items() if column not in withdrawn} | stated
    )
    if cells.get("category") == NOT_GIVEN and sci(cells) is not None:
        del cells["category"]
    return ListRow.from_cells(cells, old.pile, old.held_out, old.entry)


@uncollected()
def late_readings(mill: Mill, rows: Sequence[ListRow]) -> LateReadings:
    """One row for a lot holds for all of it that has no results of its own. Bale-by-bale results take the lot's place."""
    if not any(row.has_results for row in rows):
        raise InputError(
            Text("This file has no readings. Check its headers, or match them by hand on the Data page.")
        )
    known, by_lot, results = TagIndex(mill.rows), defaultdict(list), defaultdict(list)
    for row in mill.rows:
        if row.lot and not (row.bale and row.pile):
            by_lot[row.lot].append(row)
    stock, changed, strangers = {row.entry: row for row in mill.rows}, [], []
    for row in rows:
        if was := known.get(row):
            if stock.pop(was.entry, None):  # of a bale listed twice, the first row holds
                changed.append(_merged(was, row))
        # Where all of a lot are numbered, a number that is not among them has left, perhaps into a mix.
        elif row.lot and any(not (row.bale and held.bale) for held in by_lot.get(row.lot, ())):
            results[row.lot].append(row)
        else:
            strangers.append(row)
    for lot, lot_results in results.items():
        held = [row for row in by_lot[lot] if row.entry in stock]
        if len(lot_results) == 1 and not lot_results[0].bale:
            changed += [_merged(stock.pop(row.entry), lot_results[0]) for row in held]
            continue
        held = sorted((row for row in held if not row.bale), key=lambda row: bool(row.pile))
        if total(lot_results) > total(held):
            raise InputError(
                Text(
                    "The file has results for {count} more bales of the lot {lot}, and the stock has {held} without numbers. Mend the file, or replace the stock with a count.",
                    count=total(lot_results),
                    lot=lot,
                    held=total(held),
                )
            )
        for result in lot_results:
            wanted = result.bales
            for row in held:
                if taken := min(wanted, stock[row.entry].bales):
                    stock[row.entry], wanted = row.of(stock[row.entry].bales - taken), wanted - taken
                    changed.append(_merged(row.of(taken), result))
    if not changed:
        raise InputError(Text("None of these bales or lots is in stock, so there is nothing to add them to."))
    classed = reclassed(changed, mill)
    left_out = Text(
        "Left out, as they are not in stock ({count}): {bales}.",
        count=total(strangers),
        bales=named(strangers),
    )
    return LateReadings(
        entered((row for row in stock.values() if row.bales), classed),
        total(classed),
        total(new for old, new in zip(changed, classed, strict=True) if old.pile != new.pile),
        (left_out,) if strangers else (),
    )
