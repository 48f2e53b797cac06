"""The tables whose rows are bales of a pile: stock, previous mixes, consumption and arrivals."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from blend.domain.case import Consumption
from blend.domain.classes import Bales, Pile, added
from blend.domain.classing import ListRow
from blend.i18n import Text
from blend.tables.assembly.blends import Dated, since
from blend.tables.names import Names
from blend.tables.rows import Row


@dataclass
class Holdings:
    """The bales, prices and locations of a table's rows, added up by pile."""

    free: Counter[Pile] = field(default_factory=Counter)
    blocked: Counter[Pile] = field(default_factory=Counter)
    # By pile, and by whether the rows are blocked.
    _prices: dict[tuple[Pile, bool], dict[float, int]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(int))
    )
    _locations: dict[tuple[Pile, bool], dict[str, None]] = field(default_factory=lambda: defaultdict(dict))

    def add_listed(self, rows: Iterable[ListRow]) -> Holdings:
        """A long list repeats its piles, prices and places, so alike rows are added at once."""
        alike: dict[tuple[Any, ...], int] = defaultdict(int)
        for row in rows:
            given = row.readings.get
            alike[row.pile, given("blocked"), given("price"), given("location")] += given("bales", 1)
        for (pile, blocked, price, location), bales in alike.items():
            if pile:
                self.add(pile, bales, {"blocked": blocked, "price": price, "location": location})
        return self

    def _speaks_for(self, pile: Pile, blocked: bool) -> bool:
        """Mixes take the free bales, so blocked ones give a pile its price and place only if it has no others."""
        return not blocked or self.free[pile] <= 0

    def add(self, pile: Pile, bales: int, values: Mapping[str, Any]) -> None:
        given = values.get
        blocked = bool(given("blocked"))
        (self.blocked if blocked else self.free)[pile] += bales
        if (price := given("price")) is not None and bales > 0:
            self._prices[pile, blocked][price] += bales
        if (location := given("location")) and bales > 0:
            self._locations[pile, blocked][location] = None

    @property
    def prices(self) -> dict[Pile, float]:
        return {
            pile: round(sum(price * bales for price, bales in paid.items()) / sum(paid.values()), 6)
            for (pile, blocked), paid in self._prices.items()
            if self._speaks_for(pile, blocked)
        }

    @property
    def locations(self) -> dict[Pile, str]:
        return {
            pile: ", ".join(places)
            for (pile, blocked), places in self._locations.items()
            if self._speaks_for(pile, blocked)
        }


def with_piles(rows: list[Row], names: Names) -> Iterator[tuple[Row, Pile]]:
    return ((row, pile) for row in rows if (pile := names.pile(row)))


def in_order(bales: Bales, names: Names) -> dict[Pile, int]:
    return {pile: bales[pile] for pile in names.scheme.piles_in_order(bales) if bales[pile]}


def number_in(row: Row, default: int, names: Names) -> int:
    """Returns the row's application. It may be left out of a whole table, but not of one row."""
    if row["application"] is None and "application" in row.cells:
        names.findings.error(
            row.place("application"),
            Text("The application is empty here and filled in other rows. Fill it in."),
        )
    return default if row["application"] is None else int(row["application"])


def build_stocks(rows: list[Row], default: int, names: Names) -> dict[int, Holdings]:
    stocks: dict[int, Holdings] = defaultdict(Holdings)
    for row, pile in with_piles(rows, names):
        stocks[number_in(row, default, names)].add(pile, row["bales"], row.values)
    return dict(stocks)


def build_previous(rows: list[Row], names: Names) -> Dated[Bales]:
    mixes: Dated[Counter[Pile]] = defaultdict(lambda: defaultdict(Counter))
    for row, pile in with_piles(rows, names):
        if blend := names.blend(row):
            mixes[blend][since(row)][pile] += row["bales"]
    return {
        blend: {n: in_order(mix, names) for n, mix in versions.items()} for blend, versions in mixes.items()
    }


def build_arrivals(rows: list[Row], names: Names) -> tuple[dict[int, Bales], dict[Pile, float]]:
    moves: dict[int, Counter[Pile]] = defaultdict(Counter)
    bought = Holdings()
    for row, pile in with_piles(rows, names):
        moves[row["application"]][pile] += row["bales"]
        bought.add(pile, row["bales"], row.values)
    arrivals: dict[int, Bales] = {n: bales for n in sorted(moves) if (bales := in_order(moves[n], names))}
    return arrivals, {
        pile: price
        for pile, price in bought.prices.items()
        if any(bales.get(pile, 0) > 0 for bales in arrivals.values())
    }


def build_consumption(rows: list[Row], stocks: dict[int, Holdings], names: Names) -> dict[int, Consumption]:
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
            in_order(added(*parts.values()), names),
            {
                blend: in_order(bales, names)
                for blend, bales in parts.items()
                if blend and any(bales.values())
            },
        )
        for number, parts in taken.items()
    }
