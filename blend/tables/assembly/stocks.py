"""Each application's opening stock, from the stock by pile, the bale list, the deliveries and the bales issued."""

from collections.abc import Iterable, Mapping, Sequence

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Consumption
from blend.domain.classes import Pile
from blend.domain.errors import Place
from blend.domain.pile_totals import PileTotals
from blend.i18n import Text
from blend.tables.assembly import piles
from blend.tables.assembly.bale_list import build_bale_lists, check_against_stock, check_some_classed
from blend.tables.assembly.history import build_history
from blend.tables.names import Names
from blend.tables.rows import Row


class Stocks:
    def __init__(
        self, rows: Mapping[str, list[Row]], first: int, names: Names, aside: Sequence[BaleList]
    ) -> None:
        self.names, listed = names, rows["bale_list"]
        by_pile = piles.build_stocks(rows["stock"], first, names)
        self.bale_lists = build_bale_lists(listed, first, names)
        self.deliveries = build_bale_lists(rows["deliveries"], first, names, self.bale_lists)
        self._open_with_deliveries(by_pile, min([*by_pile, *self.bale_lists], default=first))
        if listed and not by_pile:
            check_some_classed(listed, self.bale_lists.values(), bool(aside), names)
        self.issued: dict[int, Consumption] = {}
        if rows["issued"]:
            openings, self.issued = build_history(rows["issued"], self.bale_lists, self.deliveries, names)
            self.bale_lists |= openings
        of_lists = {number: PileTotals(bales) for number, bales in self.bale_lists.items()}
        for number in of_lists.keys() & by_pile.keys() if listed else ():
            check_against_stock(of_lists[number], by_pile[number], listed[0], names)
        self.totals = of_lists | by_pile or {first: PileTotals()}
        self.delivered = PileTotals(row for bales in self.deliveries.values() for row in bales)
        held: list[Iterable[Pile]] = [
            *([*each.free, *each.blocked] for each in self.totals.values()),
            self.delivered.free,
        ]
        self.origins = {pile.origin for bales in (*held, *(each.piles for each in aside)) for pile in bales}

    def _open_with_deliveries(self, by_pile: dict[int, PileTotals], first: int) -> None:
        """Bales that arrive before the first application are part of its stock."""
        if delivered := self.deliveries.pop(first, None):
            self.bale_lists[first] = self.bale_lists.get(first, BaleList()).and_then(delivered)
            if first in by_pile:
                by_pile[first].add(delivered)
        if past := [number for number in self.deliveries if number < first]:
            text = Text(
                "The stock opens application {number:d}, so the deliveries for {numbers:d} are not added to it. If their bales are still there, put them in the bale list.",
                number=first,
                numbers=past,
            )
            self.names.findings.warn(Place(), text)

    def consumption(self, rows: list[Row]) -> dict[int, Consumption]:
        consumed = piles.build_consumption(rows, self.totals, self.names)
        for number, real in self.issued.items():
            if number in consumed and consumed[number].total != real.total:
                text = Text(
                    "Application {number:d}: the consumption and the bales issued differ. The bales issued were used.",
                    number=number,
                )
                self.names.findings.warn(rows[0].source.place(), text)
        return consumed | self.issued

    def opening(self, number: int) -> Application:
        """The application with its stock, and as yet no blends."""
        held, scheme = self.totals[number], self.names.scheme
        return Application(
            number,
            scheme.ordered(held.free),
            blends={},
            orders={},
            scheme=scheme,
            blocked=scheme.ordered(held.blocked),
            prices=held.prices,
            locations=held.locations,
            bale_list=self.bale_lists.get(number, BaleList()),
        )
