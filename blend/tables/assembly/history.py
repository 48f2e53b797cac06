"""An opening bale list, the deliveries and the bales issued make each application's real stock."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from blend.domain.bale_list import BaleList, piles_of
from blend.domain.case import Application, Consumption
from blend.domain.classes import added
from blend.domain.last_mixes import LastMix
from blend.domain.list_row import ListRow
from blend.domain.measures import measure, share_columns
from blend.domain.readings import READINGS
from blend.i18n import Text
from blend.tables.assembly.taking import Held, Warehouse
from blend.tables.names import Names
from blend.tables.rows import Row


class _Season(Warehouse):
    def opening(self, number: int) -> BaleList:
        return BaleList(held.row.of(held.left) for held in self.held if held.left and held.since <= number)

    def as_taken(self, held: Held) -> ListRow:
        return held.row.of(held.left)

    def unknown(self, bale: str) -> Text:
        return Text(
            "The bale {bale} is in neither the bale list nor the deliveries. Mend its number or lot, or add it there.",
            bale=bale,
        )

    def not_there(self, bale: str, held: Held) -> Text:
        if held.left:
            return Text(
                "The bale {bale} is only delivered for application {number:d}. Mend the application, here or in the deliveries.",
                bale=bale,
                number=held.since,
            )
        return Text(
            "The bale {bale} was issued already, in application {number:d}. Delete one of the rows.",
            bale=bale,
            number=held.issued_in,
        )

    def too_few(self, row: Row, left: int) -> Text:
        return Text(
            "Application {number:d} takes {taken} of the lot {lot}, which by then has {left} in stock. Mend the row, or add the lot's delivery.",
            number=row["application"],
            taken=row["bales"],
            lot=row["lot"],
            left=left,
        )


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
    warehouse = _Season([*lists.items(), *later], names.findings)
    by_number: dict[int, list[Row]] = defaultdict(list)
    for row in rows:
        by_number[row["application"]].append(row)
    openings, consumed = {}, {}
    for number in sorted(by_number):
        openings[number] = warehouse.opening(number)
        mixes: dict[str, dict[int, list[ListRow]]] = defaultdict(lambda: defaultdict(list))
        for row in by_number[number]:
            if (blend := names.blend(row)) and (bales := warehouse.take(row, number)):
                mixes[blend][row["mix"]] += bales
        laydowns = {blend: tuple(tuple(laid[mix]) for mix in sorted(laid)) for blend, laid in mixes.items()}
        by_blend = {
            blend: names.scheme.ordered(added(*map(piles_of, laid))) for blend, laid in laydowns.items()
        }
        consumed[number] = Consumption(names.scheme.ordered(added(*by_blend.values())), by_blend, laydowns)
    return openings, consumed


def last_real_mixes(application: Application) -> dict[str, LastMix]:
    """What an application of a history leaves to the next."""
    made = {name: LastMix(mix) for name, mix in application.real_mixes.items()}
    named = [reading for blend in application.blends.values() for reading in blend.targets]
    for name, laid in application.consumed.laydowns.items() if application.consumed else ():
        readings = [*(reading for reading in READINGS if reading in BaleList(laid[-1]).readings), *named]
        columns = share_columns(application.blends[name]) if name in application.blends else []
        last = next(measure(laid[-1:], readings, LastMix(), columns)).as_last
        made[name] = last._replace(piles=application.scheme.ordered(last.piles))
    return made
