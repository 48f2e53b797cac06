"""An opening bale list, the deliveries and the bales issued make each application's real stock."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from statistics import fmean

from blend.domain.bale_list import BaleList, Laydown, piles_of
from blend.domain.case import Application, Consumption
from blend.domain.classes import Bales, added
from blend.domain.classing import ListRow
from blend.domain.readings import READINGS, Means
from blend.i18n import Text
from blend.tables.assembly.piles import in_order
from blend.tables.names import Names
from blend.tables.rows import Row


@dataclass(slots=True)
class _Held:
    row: ListRow
    since: int  # the first application that may take it
    left: int
    issued_in: int = 0


class _Warehouse:
    def __init__(self, arriving: Iterable[tuple[int, Iterable[ListRow]]], names: Names) -> None:
        self.findings = names.findings
        self.held = [_Held(row, number, row.bales) for number, rows in arriving for row in rows]
        self.by_bale: dict[str | None, list[_Held]] = defaultdict(list)
        self.by_lot: dict[str | None, list[_Held]] = defaultdict(list)
        # A row that could be classed comes before its held-out duplicate.
        for held in sorted(self.held, key=lambda held: held.row.pile is None):
            self.by_bale[held.row.bale].append(held)
            self.by_lot[held.row.lot].append(held)

    def opening(self, number: int) -> BaleList:
        return BaleList(held.row.of(held.left) for held in self.held if held.left and held.since <= number)

    def issue(self, row: Row) -> list[ListRow]:
        if row["bale"] and row["bales"] in (None, 1):
            return self._bale(row)
        if row["lot"] and row["bales"] is not None and not row["bale"]:
            return self._of_lot(row)
        return self._refuse(row, "bale", Text("Give either one bale, or a lot and how many of its bales."))

    def _refuse(self, row: Row, column: str, text: Text) -> list[ListRow]:
        self.findings.error(row.place(column), text)
        return []

    def _bale(self, row: Row) -> list[ListRow]:
        bale, number = row["bale"], row["application"]
        named = [held for held in self.by_bale.get(bale, ()) if row["lot"] in (None, held.row.lot)]
        if not named:
            text = Text(
                "The bale {bale} is in neither the bale list nor the deliveries. Mend its number or lot, or add it there.",
                bale=bale,
            )
        elif len({held.row.lot for held in named}) > 1:
            text = Text("Several lots have a bale {bale}. Give its lot too.", bale=bale)
        elif not named[0].left:
            text = Text(
                "The bale {bale} was issued already, in application {number:d}. Delete one of the rows.",
                bale=bale,
                number=named[0].issued_in,
            )
        elif named[0].since > number:
            text = Text(
                "The bale {bale} is only delivered for application {number:d}. Mend the application, here or in the deliveries.",
                bale=bale,
                number=named[0].since,
            )
        else:
            for held in named:
                held.left, held.issued_in = 0, number
            return [named[0].row]
        return self._refuse(row, "bale", text)

    def _of_lot(self, row: Row) -> list[ListRow]:
        here = [held for held in self.by_lot.get(row["lot"], ()) if held.since <= row["application"]]
        if (left := sum(held.left for held in here)) < row["bales"]:
            text = Text(
                "Application {number:d} takes {taken} of the lot {lot}, which by then has {left} in stock. Mend the row, or add the lot's delivery.",
                number=row["application"],
                taken=row["bales"],
                lot=row["lot"],
                left=left,
            )
            return self._refuse(row, "lot", text)
        taken: list[ListRow] = []
        for held in here:
            if count := min(held.left, row["bales"] - len(taken)):
                taken += [held.row.of(held.left)] * count
                held.left, held.issued_in = held.left - count, row["application"]
        return taken


def build_history(
    rows: list[Row], lists: Mapping[int, BaleList], deliveries: Mapping[int, BaleList], names: Names
) -> tuple[dict[int, BaleList], dict[int, Consumption]]:
    """Returns the opening list of each application in `rows`, and what it took."""
    if len(lists) != 1 or min(lists) > min(row["application"] for row in rows):
        text = Text(
            "The bales issued need one bale list: the stock before their first application. Add it, and put later bales in the deliveries."
        )
        names.findings.error(rows[0].source.place(), text)
        return {}, {}
    later = [(number, delivered) for number, delivered in deliveries.items() if number > min(lists)]
    warehouse = _Warehouse([*lists.items(), *later], names)
    by_number: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        by_number[row["application"]].append(row)
    openings, consumed = {}, {}
    for number in sorted(by_number):
        openings[number] = warehouse.opening(number)
        mixes: dict[str, dict[int, list[ListRow]]] = defaultdict(lambda: defaultdict(list))
        for row in by_number[number]:
            if (blend := names.blend(row)) and (bales := warehouse.issue(row)):
                mixes[blend][row["mix"]] += bales
        laydowns = {blend: tuple(tuple(laid[mix]) for mix in sorted(laid)) for blend, laid in mixes.items()}
        by_blend = {blend: in_order(added(*map(piles_of, laid)), names) for blend, laid in laydowns.items()}
        consumed[number] = Consumption(in_order(added(*by_blend.values()), names), by_blend, laydowns)
    return openings, consumed


def _last_laydowns(application: Application) -> dict[str, Laydown]:
    laydowns = application.consumed.laydowns if application.consumed else {}
    return {blend: laid[-1] for blend, laid in laydowns.items() if laid}


def last_real_mixes(application: Application) -> dict[str, Bales]:
    """The previous mixes that an application of a history leaves to the next."""
    mixes = application.real_mixes
    for blend, bales in _last_laydowns(application).items():
        piles = piles_of(bales)
        mixes[blend] = {pile: piles[pile] for pile in application.scheme.piles_in_order(piles)}
    return mixes


def last_real_means(application: Application) -> dict[str, Means]:
    named = [reading for blend in application.blends.values() for reading in blend.targets]
    means: dict[str, Means] = {}
    for blend, bales in _last_laydowns(application).items():
        listed = [reading for reading in READINGS if any(reading in row.readings for row in bales)]
        known = {
            reading: [value for row in bales if (value := row.value(reading)) is not None]
            for reading in (*listed, *named)
        }
        means[blend] = {reading: fmean(values) for reading, values in known.items() if values}
    return means
