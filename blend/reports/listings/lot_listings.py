"""Lots: those in stock, and a plan's recipes."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from blend.domain.bale_list import BaleList, total
from blend.domain.classes import NO_ORIGIN
from blend.domain.classing import NOT_GIVEN
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan, lot_of, recipe_of
from blend.i18n import _
from blend.reports.listings.listing import Listing


def as_written(row: ListRow, column: str) -> str:
    """Without the marks that stand for a column that the list lacked."""
    return "" if (value := row.text(column)) in (NO_ORIGIN, NOT_GIVEN) else value


@dataclass(frozen=True)
class Lot:
    rows: BaleList

    @property
    def bales(self) -> int:
        return total(self.rows)

    def usual(self, column: str) -> str:
        """What most of its bales have in a text column, as the mill writes it."""
        values = Counter(as_written(row, column) for row in self.rows)
        if column == "grade":  # 31-1 and 31-3 are one grade
            values = Counter(value.partition("-")[0] for value in values.elements())
        return values.most_common(1)[0][0]


def lots_in(rows: Iterable[ListRow]) -> dict[str, Lot]:
    by_lot = defaultdict(list)
    for row in rows:
        by_lot[lot_of(row)].append(row)
    return {name: Lot(BaleList(own)) for name, own in by_lot.items()}


def recipes_listing(plan: Plan) -> Listing:
    """A row for each lot used and a column for each mix. Mixes that repeat the one before share its column."""
    columns: list[tuple[str, list[int], dict[str, int]]] = []
    for name, laid in plan.laydowns.items():
        for number, recipe in zip(plan.numbers_of(name), map(recipe_of, laid), strict=False):
            if columns and (columns[-1][0], columns[-1][2]) == (name, recipe):
                columns[-1][1].append(number)
            else:
                columns.append((name, [number], recipe))
    taken = recipe_of(plan.bales_taken)
    lots = lots_in(row for row in plan.application.free_bales if lot_of(row) in taken)
    rows: list[list[object]] = [
        [
            *(name, lot.usual("origin"), lot.usual("grade"), lot.usual("location")),
            *(recipe.get(name) for _blend, _mixes, recipe in columns),
            *(taken[name], lot.bales, lot.bales - taken[name]),
        ]
        for name, lot in sorted(lots.items())
    ]
    sizes = [sum(recipe.values()) for _blend, _mixes, recipe in columns]
    rows.insert(0, [_("Total"), "", "", "", *sizes, sum(taken.values()), None, None])
    mixes = [
        f"{name} {numbers[0]}" + (f"–{numbers[-1]}" if numbers[1:] else "")
        for name, numbers, _recipe in columns
    ]
    headings = [
        _("Lot"),
        _("Grower"),
        _("Grade"),
        _("Location"),
        *mixes,
        _("Bales in all"),
        _("In stock"),
        _("Left"),
    ]
    return Listing(_("Bales in each mix, by lot"), headings, rows).without()
