"""Builds a case from rows of values, checking the tables against each other."""

from __future__ import annotations

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Case, Consumption
from blend.domain.classes import Bales
from blend.domain.errors import Place
from blend.domain.pile_totals import PileTotals
from blend.i18n import Text
from blend.tables.assembly import piles
from blend.tables.assembly.bale_list import (
    build_bale_lists,
    check_against_stock,
    check_some_classed,
    warn_of_unread,
)
from blend.tables.assembly.blends import Dated, blends_at, build_blends, build_limits, in_force
from blend.tables.assembly.history import build_history, last_real_means, last_real_mixes
from blend.tables.assembly.scheme import build_scheme
from blend.tables.assembly.settings import build_settings, check_version, next_application
from blend.tables.assembly.targets import ReadingNames, build_previous_means, with_targets
from blend.tables.case_format import TABLES
from blend.tables.columns import MAX_MIXES
from blend.tables.names import Names
from blend.tables.rows import Findings, Row, usable
from blend.tables.target_format import WIDE_TARGETS


def build_case(
    tables: Mapping[str, list[Row]],
    findings: Findings,
    stock_for: int | None = None,
    spellings: Iterable[str] = (),
    lists_aside: Sequence[BaleList] = (),
) -> Case:
    """`stock_for` is the application that an unnumbered stock opens; by default, the demand's first.
    A plan's workbook opens the application after its own, unless the demand is only for others.

    `lists_aside` are bale lists that the caller will put back, whose readings the targets may name.
    """
    check_version(tables.get("settings", []))
    for name, table_rows in tables.items():
        if name != "deliveries":
            _drop_empty_numbering(table_rows)
    rows = {
        name: usable(tables.get(name, []), WIDE_TARGETS if _is_wide(name, tables) else table, findings)
        for name, table in TABLES.items()
        if not table.lists_bales
    }
    names = Names(build_scheme(rows["classes"], findings), findings)
    for origin in spellings:
        names.origin(origin)
    stocked = (row["origin"] for name in ("stock", "bale_list") for row in tables.get(name, []))
    names.know_origins(filter(None, dict.fromkeys(stocked)))
    # From faulty rows too, or one bad size would make every mention of its blend an error.
    names.know_blends(row["blend"] for row in reversed(tables.get("blends", [])) if row["blend"])
    blends = build_blends(rows["blends"], names)

    numbers = [row["application"] for row in rows["demand"] if row["application"] is not None]
    carried = next_application(rows["settings"], findings)
    if stock_for is None and (carried in numbers or not numbers):
        stock_for = carried
    first = min(numbers, default=1) if stock_for is None else stock_for
    first = min((row["application"] for row in rows["issued"]), default=first)
    stocks = piles.build_stocks(rows["stock"], first, names)
    bale_lists = build_bale_lists(tables.get("bale_list", []), first, names)
    deliveries = build_bale_lists(tables.get("deliveries", []), first, names, bale_lists)
    _open_with_deliveries(stocks, bale_lists, deliveries, first, findings)
    if tables.get("bale_list") and not stocks:
        check_some_classed(tables["bale_list"], bale_lists.values(), bool(lists_aside), names)
    issued: dict[int, Consumption] = {}
    if rows["issued"]:
        openings, issued = build_history(rows["issued"], bale_lists, deliveries, names)
        bale_lists |= openings
    listed = {number: PileTotals(bales) for number, bales in bale_lists.items()}
    for number in listed.keys() & stocks.keys() if tables.get("bale_list") else ():
        check_against_stock(listed[number], stocks[number], tables["bale_list"][0], names)
    stocks = listed | stocks or {first: PileTotals()}
    readings = ReadingNames([*bale_lists.values(), *deliveries.values(), *lists_aside], names)
    blends = with_targets(blends, rows["blends"] + rows["targets"], readings, names)
    means = build_previous_means(rows["previous_means"], readings, names)
    orders, dates = _build_demand(rows["demand"], min(stocks), names)
    previous = piles.build_previous(rows["previous"], names)
    arrivals, arrival_prices = piles.build_arrivals(rows["arrivals"], names)
    delivered = PileTotals(row for bales in deliveries.values() for row in bales)
    consumed = piles.build_consumption(rows["consumed"], stocks, names)
    for number, real in issued.items():
        if number in consumed and consumed[number].total != real.total:
            text = Text(
                "Application {number:d}: the consumption and the bales issued differ. The bales issued were used.",
                number=number,
            )
            findings.warn(rows["consumed"][0].source.place(), text)
        consumed[number] = real
        orders.setdefault(number, Counter({blend: len(laid) for blend, laid in real.laydowns.items()}))
    origins = {pile.origin for held in stocks.values() for pile in (*held.free, *held.blocked)}
    origins |= {pile.origin for pile in delivered.free}
    origins |= {pile.origin for aside in lists_aside for pile in aside.piles}
    limits = build_limits(rows["limits"], origins, names)
    settings = build_settings(rows["settings"], readings, names)
    for name in ("bale_list", "deliveries"):
        warn_of_unread(tables.get(name, []), readings.used, names)
    if rows["demand"] and not numbers and len(stocks) > 1:
        findings.error(
            rows["demand"][0].source.place(),
            Text(
                "The stock is numbered by application and the demand is not. Add the column “application” to the demand."
            ),
        )
    findings.stop_if_errors()

    applications = []
    made: Dated[Bales] = defaultdict(dict, {blend: dict(versions) for blend, versions in previous.items()})
    for number, held in sorted(stocks.items()):
        application = Application(
            number=number,
            stock=names.scheme.ordered(held.free),
            blends=blends_at(blends, limits, number),
            orders=dict(+orders[number]),
            previous={blend: mix for blend, mix in in_force(made, number).items() if mix},
            scheme=names.scheme,
            date=dates.get(number),
            blocked=names.scheme.ordered(held.blocked),
            prices=held.prices,
            locations=held.locations,
            consumed=consumed.get(number),
            bale_list=bale_lists.get(number, BaleList()),
            previous_means=dict(in_force(means, number)),
        )
        applications.append(application)
        _check_application(application, findings)
        for blend, mix in last_real_mixes(application).items():
            made[blend].setdefault(number + 1, mix)
        for blend, real_means in last_real_means(application).items():
            means[blend].setdefault(number + 1, dict(real_means))
    for number in sorted(n for n in orders if n not in stocks and min(stocks) < n < max(stocks)):
        findings.warn(
            Place(),
            Text(
                "Application {number:d} has demand and no stock, so it is left out. Add its opening stock.",
                number=number,
            ),
        )
    findings.stop_if_errors()
    coming = {n: dict(+orders[n]) for n in sorted(orders) if n not in stocks}
    prices = delivered.prices | arrival_prices
    coming_dates = {number: dates[number] for number in coming if number in dates}
    return Case(
        tuple(applications),
        coming,
        arrivals,
        prices,
        settings,
        tuple(findings.warnings),
        deliveries,
        coming_dates,
    )


def _is_wide(name: str, tables: Mapping[str, list[Row]]) -> bool:
    return name == "targets" and any("reading" not in row.cells for row in tables.get(name, []))


def _open_with_deliveries(
    stocks: dict[int, PileTotals],
    bale_lists: dict[int, BaleList],
    deliveries: dict[int, BaleList],
    default: int,
    findings: Findings,
) -> None:
    """Bales that arrive before the first application are part of its stock."""
    first = min([*stocks, *bale_lists], default=default)
    if delivered := deliveries.pop(first, None):
        bale_lists[first] = bale_lists.get(first, BaleList()).and_then(delivered)
        if first in stocks:
            stocks[first].add(delivered)
    if past := [number for number in deliveries if number < first]:
        text = Text(
            "The stock opens application {number:d}, so the deliveries for {numbers:d} are not added to it. If their bales are still there, put them in the bale list.",
            number=first,
            numbers=past,
        )
        findings.warn(Place(), text)


def _drop_empty_numbering(rows: list[Row]) -> None:
    """A column of applications with nothing in it is no column."""
    if rows and "application" in rows[0].cells and all(row["application"] is None for row in rows):
        for row in rows:
            if "application" in row.cells:
                row.cells = {name: at for name, at in row.cells.items() if name != "application"}


def _build_demand(
    rows: list[Row], first: int, names: Names
) -> tuple[dict[int, Counter[str]], dict[int, datetime.date]]:
    orders: dict[int, Counter[str]] = defaultdict(Counter)
    dates: dict[int, datetime.date] = {}
    for row in rows:
        number = piles.number_in(row, first, names)
        if row["date"]:
            dates[number] = min(dates.get(number, row["date"]), row["date"])
        if blend := names.blend(row):
            if blend in orders[number]:
                names.findings.warn(
                    row.place("blend"),
                    Text(
                        "{blend} is ordered twice in one application, and the rows were added up. Check that this is meant.",
                        blend=blend,
                    ),
                )
            orders[number][blend] += row["mixes"]
            if orders[number][blend] > MAX_MIXES:
                names.findings.error(
                    row.place("mixes"),
                    Text(
                        "At most {limit} mixes of a blend can be planned at once. Split the order.",
                        limit=MAX_MIXES,
                    ),
                )
    return orders, dates


def _check_application(application: Application, findings: Findings) -> None:
    used = [*application.orders, *(application.consumed.by_blend if application.consumed else ())]
    for blend in dict.fromkeys(used):
        if blend not in application.blends:
            text = Text(
                "Application {number:d} uses {blend} before the table of blends defines it. Mend the application in that table.",
                number=application.number,
                blend=blend,
            )
            findings.error(Place(), text)
    if problem := application.size_problem():
        findings.error(Place(), problem)
