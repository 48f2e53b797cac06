"""The tables whose rows are bales of a pile: stock, previous mixes, consumption and arrivals."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from blend.domain.case import Consumption
from blend.domain.classes import Bales, Pile, added
from blend.domain.list_row import ListRow
from blend.domain.pile_totals import PileTotals
from blend.i18n import Text
from blend.tables.assembly.blends import Dated, since
from blend.tables.names import Names
from blend.tables.rows import Row


def with_piles(rows: list[Row], names: Names) -> Iterator[tuple[Row, Pile]]:
    return ((row, pile) for row in rows if (pile := names.pile(row)))


def _of_pile(row: Row, pile: Pile) -> ListRow:
    return ListRow(pile, count=row["bales"], **{name: row[name] for name in ("price", "location", "blocked")})


def number_in(row: Row, default: int, names: Names) -> int:
    """Returns the row's application. It may be left out of a whole table, but not of one row."""
    if row["application"] is None and "application" in row.cells:
        names.findings.error(
            row.place("application"),
            Text("The application is empty here and filled in other rows. Fill it in."),
        )
    return default if row["application"] is None else int(row["application"])


def build_stocks(rows: list[Row], default: int, names: Names) -> dict[int, PileTotals]:
    stocks: dict[int, PileTotals] = defaultdict(PileTotals)
    for row, pile in with_piles(rows, names):
        stocks[number_in(row, default, names)].add([_of_pile(row, pile)])
    return dict(stocks)


def build_previous(rows: list[Row], names: Names) -> Dated[Bales]:
    mixes: Dated[Counter[Pile]] = defaultdict(lambda: defaultdict(Counter))
    for row, pile in with_piles(rows, names):
        if blend := names.blend(row):
            mixes[blend][since(row)][pile] += row["bales"]
    return {
        blend: {n: names.scheme.ordered(mix) for n, mix in versions.items()}
        for blend, versions in mixes.items()
    }


def build_arrivals(rows: list[Row], names: Names) -> tuple[dict[int, Bales], dict[Pile, float]]:
    moves: dict[int, Counter[Pile]] = defaultdict(Counter)
    bought = PileTotals()
    for row, pile in with_piles(rows, names):
        moves[row["application"]][pile] += row["bales"]
        bought.add([_of_pile(row, pile)])
    arrivals: dict[int, Bales] = {
        n: bales for n in sorted(moves) if (bales := names.scheme.ordered(moves[n]))
    }
    return arrivals, {
        pile: price
        for pile, price in bought.prices.items()
        if any(bales.get(pile, 0) > 0 for bales in arrivals.values())
    }


def build_consumption(rows: list[Row], stocks: dict[int, PileTotals], names: Names) -> dict[int, Consumption]:
    findings = names.findings
    taken: dict[int, dict[str, Counter[Pile]]] = defaultdict(lambda: defaultdict(Counter))
    totals: Counter[tuple[int, Pile]] = Counter()
    for row, pile in with_piles(rows, names):
        number = number_in(row, min(stocks), names)
        if number not in stocks:
            if number not in taken:
                findings.error(
                    row.place("application"),
                    Text(
                        "Application {number:d} has consumption and no stock. Add its opening stock, or delete its rows.",
                        number=number,
                    ),
                )
            taken.setdefault(number, {})
            continue
        blend = names.blend(row) if row["blend"] else ""
        if blend is None:
            continue
        if taken[number] and ("" in taken[number]) != (blend == ""):
            findings.error(
                row.place("blend"),
                Text(
                    "Application {number:d} has rows with a blend and rows without. Name the blend in all of them, or in none.",
                    number=number,
                ),
            )
            continue
        taken[number][blend][pile] += row["bales"]
        totals[number, pile] += row["bales"]
        held = stocks[number].free[pile] + stocks[number].blocked[pile]
        if totals[number, pile] > held >= totals[number, pile] - row["bales"]:
            text = Text(
                "Application {number:d} takes {taken} of {code}, origin {origin}, and its stock has {stock}. Mend the consumption, or add the bales that arrived to that stock.",
                number=number,
                taken=totals[number, pile],
                code=pile.code,
                origin=pile.origin,
                stock=held,
            )
            findings.error(row.place("bales"), text)
    return {
        number: Consumption(
            names.scheme.ordered(added(*parts.values())),
            {
                blend: names.scheme.ordered(bales)
                for blend, bales in parts.items()
                if blend and any(bales.values())
            },
        )
        for number, parts in taken.items()
    }
