"""Writes a case as plain tables, which is the inverse of reading it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

from blend.domain.case import Application, Blend, Case
from blend.domain.classes import CODED, DEFAULT_SCHEME, Bales, Pile, Scheme
from blend.domain.settings import Settings, entries
from blend.tables.assembly.blends import NO_LIMITS
from blend.tables.assembly.settings import FORMAT_VERSION
from blend.tables.case_format import BLENDS, CLASSES, LIMITS, TABLES
from blend.tables.columns import Column, Table
from blend.tables.names import Names
from blend.tables.rows import Findings
from blend.version import VERSION

Record = dict[str, Any]
Tables = dict[str, list[Record]]


def case_tables(case: Case) -> Tables:
    """Returns every table of the case, with the optional columns that are in use."""
    first, last = case.applications[0], case.applications[-1]
    numbered = (
        len(case.applications) > 1 or first.number != 1 or bool(case.coming_orders) or bool(first.consumed)
    )
    piles = PileRecords(first.scheme)
    orders = {**case.coming_orders, **{a.number: a.orders for a in case.applications}}
    dates = {a.number: a.date for a in case.applications}

    def at(number: int) -> Record:
        return {"application": number if numbered else None}

    tables: Tables = {
        "stock": [at(a.number) | record for a in case.applications for record in _stock(a, piles, last)],
        "blends": _changes(case, lambda a: {name: [_blend(blend)] for name, blend in a.blends.items()}),
        "demand": [
            at(number) | {"date": dates.get(number), "blend": blend, "mixes": mixes}
            for number, ordered in sorted(orders.items())
            for blend, mixes in (ordered or _no_order(case, number)).items()
        ],
        "limits": _changes(
            case,
            lambda a: {name: _limits(blend.limits) for name, blend in a.blends.items()},
            _limits(NO_LIMITS),
        ),
        "previous": _previous(case, piles),
        "consumed": [
            at(a.number) | {"blend": blend} | record
            for a in case.applications
            if a.consumed
            for blend, bales in (a.consumed.by_blend or {"": a.consumed.total}).items()
            for record in piles.of(bales) or piles.nothing()
        ],
        "arrivals": [
            {"application": number, **piles.one(pile, count), "price": case.arrival_prices.get(pile)}
            for number, bales in case.arrivals.items()
            for pile, count in bales.items()
        ],
        "classes": [] if first.scheme == DEFAULT_SCHEME else class_records(first.scheme),
        "bale_list": [at(a.number) | dict(row.readings) for a in case.applications for row in a.bale_list],
        "settings": settings_records(case.settings) if case.settings else [],
    }
    return {name: _trimmed(name, records) for name, records in tables.items()}


def _no_order(case: Case, number: int) -> dict[str, int]:
    """Orders zero mixes where the application's number or date would otherwise be lost."""
    numbered = [a for a in case.applications if a.number == number]
    if numbered and numbered[0].date is None:
        return {}
    return dict.fromkeys(list((numbered or case.applications)[-1].blends)[:1], 0)


class PileRecords:
    def __init__(self, scheme: Scheme) -> None:
        self._names = Names(scheme, Findings())

    def one(self, pile: Pile, bales: int) -> Record:
        ambiguous = len(self._names.splits(pile.code)) > 1
        return {
            "code": pile.code,
            **{k: pile.of(k) for k in CODED if ambiguous},
            "origin": pile.origin,
            "bales": bales,
        }

    def of(self, bales: Bales) -> list[Record]:
        return [self.one(pile, count) for pile, count in bales.items()]

    def nothing(self) -> list[Record]:
        """Returns a row of zero bales, which is how a table says that something is there and empty."""
        return [self.one(Pile._make([*(next(iter(self._names.scheme.ranks[k])) for k in CODED), "-"]), 0)]


def _stock(application: Application, piles: PileRecords, last: Application) -> list[Record]:
    records = [
        piles.one(pile, count)
        | {
            "price": application.prices.get(pile),
            "location": application.locations.get(pile),
            "blocked": blocked,
        }
        for blocked, bales in ((None, application.stock), (True, application.blocked))
        for pile, count in bales.items()
    ]
    plain = last.number == application.number == 1 and not application.bale_list
    return records or ([] if plain else piles.nothing())


def _blend(blend: Blend) -> Record:
    ranges = {
        f"{k}_{end}": value
        for k, ends in blend.mean_ranges.items()
        for end, value in zip(("min", "max"), ends, strict=True)
    }
    defaults = {field.name: field.default for field in fields(Blend)}
    return ranges | {
        column: value
        for column, field in BLENDS.fields_in(Blend).items()
        if (value := getattr(blend, field)) != defaults[field]
    }


def field_values(table: Table, item: object) -> Record:
    """Returns what a blend, a limit or a class holds for the table's columns, by column name."""
    return {column: getattr(item, field) for column, field in table.fields_in(item).items()}


def _limits(limits: Mapping[tuple[str, str], Any]) -> list[Record]:
    return [
        {"characteristic": k, "class": name, **field_values(LIMITS, limit)}
        for (k, name), limit in limits.items()
    ]


def _changes(
    case: Case,
    records_of: Callable[[Application], Mapping[str, list[Record]]],
    emptied: list[Record] | None = None,
    implied: Callable[[Application], Mapping[str, list[Record]]] = lambda application: {},
) -> list[Record]:
    """Lists each blend's rows, and lists them again from each application in which they change."""
    records: list[Record] = []
    known: dict[str, list[Record]] = {}
    for application in case.applications:
        since = None if application is case.applications[0] else application.number
        for blend, blend_records in records_of(application).items():
            if blend_records != known.get(blend, []):
                known[blend] = blend_records
                records += [
                    {"application": since, "blend": blend} | record
                    for record in blend_records or emptied or []
                ]
        known |= implied(application)
    return records


def _previous(case: Case, piles: PileRecords) -> list[Record]:
    return _changes(
        case,
        lambda a: {name: piles.of(a.previous.get(name, {})) for name in (*a.blends, *a.previous)},
        piles.nothing(),
        lambda a: {name: piles.of(mix) for name, mix in a.real_mixes.items()},
    )


def class_records(scheme: Scheme) -> list[Record]:
    return [
        field_values(CLASSES, item) | {"label": item.label or None, "grades": " ".join(item.grades) or None}
        for item in scheme.classes
    ]


def settings_records(settings: Settings | None) -> list[Record]:
    stamps = [("format_version", "", FORMAT_VERSION), ("product_version", "", VERSION)]
    rows = [*stamps, *(entries(settings) if settings else ())]
    return [{"setting": name, "applies_to": subject or None, "value": value} for name, subject, value in rows]


def columns_in(name: str, records: list[Record]) -> list[Column]:
    """Lists the columns that the table `name` needs to hold these records."""
    table = TABLES[name]
    if records and table.written_whole:
        return list(table.columns)
    used = {column for record in records for column, value in record.items() if value not in (None, "")}
    return [
        column for column in table.columns if column.required or column.always_written or column.name in used
    ]


def _trimmed(name: str, records: list[Record]) -> list[Record]:
    columns = [column.name for column in columns_in(name, records)]
    return [
        {column: None if record.get(column) == "" else record.get(column) for column in columns}
        for record in records
    ]
