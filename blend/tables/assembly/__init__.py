"""Builds a case from rows of values, checking the tables against each other."""

from __future__ import annotations

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Case
from blend.domain.errors import Place
from blend.domain.last_mixes import LastMix
from blend.i18n import Text
from blend.tables.assembly import piles
from blend.tables.assembly.bale_list import warn_of_unread
from blend.tables.assembly.blends import Dated, blends_at, build_blends, build_limits, in_force
from blend.tables.assembly.history import last_real_mixes
from blend.tables.assembly.scheme import build_scheme
from blend.tables.assembly.settings import build_settings, check_version, next_application
from blend.tables.assembly.shares import ShareNames, build_previous_lots, build_previous_shares, with_shares
from blend.tables.assembly.stocks import Stocks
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
    rows = _usable_rows(tables, findings)
    names = _names(tables, rows, spellings, findings)
    blends = build_blends(rows["blends"], names)
    stocks = Stocks(rows, _first_number(rows, stock_for, findings), names, lists_aside)
    lists = [*stocks.bale_lists.values(), *stocks.deliveries.values(), *lists_aside]
    readings, columns = ReadingNames(lists, names), ShareNames(lists, names)
    blends = with_targets(blends, rows["blends"] + rows["targets"], readings, names)
    blends = with_shares(blends, rows["shares"], columns)
    means = build_previous_means(rows["previous_means"], readings, names)
    orders, dates = _build_demand(rows["demand"], min(stocks.totals), names)
    previous = piles.build_previous(rows["previous"], names)
    lots = build_previous_lots(rows["previous_lots"], columns)
    shares = build_previous_shares(rows["previous_shares"], columns)
    arrivals, arrival_prices = piles.build_arrivals(rows["arrivals"], names)
    consumed = stocks.consumption(rows["consumed"])
    for number, real in stocks.issued.items():
        orders.setdefault(number, Counter({blend: len(laid) for blend, laid in real.laydowns.items()}))
    limits = build_limits(rows["limits"], stocks.origins, names)
    settings = build_settings(rows["settings"], readings, names)
    for name in ("bale_list", "deliveries"):
        warn_of_unread(rows[name], readings.used, names)
    _check_numbering(rows["demand"], stocks, findings)
    findings.stop_if_errors()

    applications = [
        replace(
            stocks.opening(number),
            blends=blends_at(blends, limits, number),
            orders=dict(+orders[number]),
            date=dates.get(number),
            consumed=consumed.get(number),
        )
        for number in sorted(stocks.totals)
    ]
    _check_applications(applications, orders, findings)
    findings.stop_if_errors()
    coming = {n: dict(+orders[n]) for n in sorted(orders) if n not in stocks.totals}
    return Case(
        tuple(_with_last_mixes(applications, (previous, means, lots, shares))),
        coming,
        arrivals,
        stocks.delivered.prices | arrival_prices,
        settings,
        tuple(findings.warnings),
        stocks.deliveries,
        {number: dates[number] for number in coming if number in dates},
    )


def _usable_rows(tables: Mapping[str, list[Row]], findings: Findings) -> dict[str, list[Row]]:
    """A faulty row of a bale list stays, as its bales are held out and not lost."""
    check_version(tables.get("settings", []))
    rows = {}
    for name, table in TABLES.items():
        given = tables.get(name, [])
        if name != "deliveries":
            _drop_empty_numbering(given)
        is_wide = name == "targets" and any("reading" not in row.cells for row in given)
        rows[name] = (
            given if table.lists_bales else usable(given, WIDE_TARGETS if is_wide else table, findings)
        )
    return rows


def _names(
    tables: Mapping[str, list[Row]],
    rows: Mapping[str, list[Row]],
    spellings: Iterable[str],
    findings: Findings,
) -> Names:
    names = Names(build_scheme(rows["classes"], findings), findings)
    for origin in spellings:
        names.origin(origin)
    stocked = (row["origin"] for name in ("stock", "bale_list") for row in tables.get(name, []))
    names.know_origins(filter(None, dict.fromkeys(stocked)))
    # From faulty rows too, or one bad size would make every mention of its blend an error.
    names.know_blends(row["blend"] for row in reversed(tables.get("blends", [])) if row["blend"])
    return names


def _first_number(rows: Mapping[str, list[Row]], stock_for: int | None, findings: Findings) -> int:
    numbers = [row["application"] for row in rows["demand"] if row["application"] is not None]
    carried = next_application(rows["settings"], findings)
    if stock_for is None and (carried in numbers or not numbers):
        stock_for = carried
    first = min(numbers, default=1) if stock_for is None else stock_for
    return min((row["application"] for row in rows["issued"]), default=first)


def _check_numbering(demand: list[Row], stocks: Stocks, findings: Findings) -> None:
    if demand and len(stocks.totals) > 1 and all(row["application"] is None for row in demand):
        text = Text(
            "The stock is numbered by application and the demand is not. Add the column “application” to the demand."
        )
        findings.error(demand[0].source.place(), text)


def _with_last_mixes(
    applications: Iterable[Application], parts: Sequence[Dated[Any]]
) -> Iterator[Application]:
    """What an application really made is the next one's last mix, unless a table gives another.

    `parts` has a table for each field of a LastMix.
    """
    opened: frozenset[str] = frozenset()
    for application in applications:
        given = [in_force(part, application.number) for part in parts]
        last = {
            name: LastMix(*(part.get(name, {}) for part in given)) for of_part in given for name in of_part
        }
        yield replace(application.with_last_mixes(last), open_lots=opened)
        for name, mix in last_real_mixes(application).items():
            for part, value in zip(parts, mix, strict=True):
                if value:
                    part.setdefault(name, {}).setdefault(application.number + 1, value)
        opened = (
            opened.union(row.lot for row in application.consumed.bales if row.lot)
            if application.consumed
            else opened
        )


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


def _check_applications(applications: list[Application], ordered: Iterable[int], findings: Findings) -> None:
    for application in applications:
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
    stocked = [application.number for application in applications]
    for number in sorted(n for n in ordered if n not in stocked and stocked[0] < n < stocked[-1]):
        text = Text(
            "Application {number:d} has demand and no stock, so it is left out. Add its opening stock.",
            number=number,
        )
        findings.warn(Place(), text)
