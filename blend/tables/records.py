"""Writes a case as plain tables, which is the inverse of reading it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import asdict, fields
from itertools import pairwise
from typing import Any

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Blend, Case, Share
from blend.domain.classes import CODED, DEFAULT_SCHEME, Bales, Pile, Scheme, added
from blend.domain.last_mixes import LastMix
from blend.domain.pile_totals import PileTotals
from blend.domain.readings import Means, Target
from blend.domain.settings import OF_LOTS, Settings, entries
from blend.i18n import _
from blend.tables import lengths
from blend.tables.assembly.blends import NO_LIMITS
from blend.tables.assembly.history import last_real_mixes
from blend.tables.assembly.settings import FORMAT_VERSION
from blend.tables.assembly.shares import NO_SHARES
from blend.tables.bale_list_format import further_reading, further_text
from blend.tables.case_format import BLENDS, CLASSES, LIMITS, TABLES
from blend.tables.columns import Column, Table
from blend.tables.names import Names
from blend.tables.rows import Findings
from blend.tables.units import LEAST_BALE_PRICE
from blend.version import VERSION

RowValues = dict[str, Any]
Tables = dict[str, list[RowValues]]


def case_tables(case: Case) -> Tables:
    """Returns every table of the case, with the optional columns that are in use."""
    first, last = case.applications[0], case.applications[-1]
    numbered = (
        len(case.applications) > 1
        or first.number != 1
        or bool(case.coming_orders or first.consumed or case.deliveries)
    )
    piles = PileRecords(first.scheme)
    orders = {**case.coming_orders, **{a.number: a.orders for a in case.applications}}
    dates = case.dates
    issued = is_issued(case)
    listed = case.applications[:1] if issued else case.applications
    stocked = [
        a for a in case.applications if not (issued and is_as_listed(a) and _blocked_as_it_came(case, a))
    ]

    def at(number: int) -> RowValues:
        return {"application": number if numbered else None}

    tables: Tables = {
        "stock": [at(a.number) | record for a in stocked for record in _stock(a, piles, last)],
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
        "previous": _previous(case, piles, issued),
        "consumed": [
            at(a.number) | {"blend": blend} | record
            for a in case.applications
            if a.consumed and not (issued and a.consumed.laydowns)
            for blend, bales in (a.consumed.by_blend or {"": a.consumed.total}).items()
            for record in piles.of(bales) or piles.nothing()
        ],
        "arrivals": [
            {"application": number, **piles.one(pile, count), "price": case.arrival_prices.get(pile)}
            for number, bales in case.arrivals.items()
            for pile, count in bales.items()
        ],
        "classes": [] if first.scheme == DEFAULT_SCHEME else class_records(first.scheme),
        "bale_list": [at(a.number) | cells for a in listed for cells in bale_records(a, case.settings)],
        "targets": _changes(
            case,
            lambda a: {name: _targets(blend.targets) for name, blend in a.blends.items()},
            [{"reading": "micronaire"}],
        ),
        "previous_means": _last_mixes(case, issued, lambda mix: _means(mix.means)),
        "shares": _changes(
            case,
            lambda a: {name: _shares(blend.shares) for name, blend in a.blends.items()},
            _shares(NO_SHARES),
        ),
        "previous_lots": _last_mixes(
            case, issued, lambda mix: [{"lot": lot, "bales": n} for lot, n in mix.lots.items()]
        ),
        "previous_shares": _last_mixes(case, issued, _previous_shares),
        "deliveries": [
            {"application": number, **row.cells()} for number, rows in case.deliveries.items() for row in rows
        ],
        "issued": [record for a in case.applications for record in _issued(a)] if issued else [],
        "settings": settings_records(case.settings) if case.settings else [],
    }
    return {name: _trimmed(name, records) for name, records in tables.items()}


def is_issued(case: Case) -> bool:
    """Is this a history that its opening list, its deliveries and the bales issued can tell?"""
    laydowns = [a.consumed.laydowns if a.consumed else {} for a in case.applications]
    bales = (row for by_blend in laydowns for laid in by_blend.values() for mix in laid for row in mix)
    told = bool(case.applications[0].bale_list) and any(laydowns) and all(laydowns[1:])
    follows = (_follows(case, *pair) for pair in pairwise(case.applications))
    return told and all(row.bale or row.lot for row in bales) and all(follows)


def _follows(case: Case, before: Application, after: Application) -> bool:
    """Do the bales taken and delivered account for the change in the list? Not once a blend was deleted."""
    come = [rows.piles for number, rows in case.deliveries.items() if before.number < number <= after.number]
    taken = before.consumed.total if before.consumed else {}
    return added(before.bale_list.piles, *come) == added(after.bale_list.piles, taken)


def _blocked_as_it_came(case: Case, application: Application) -> bool:
    """The opening list and the deliveries cannot tell of a bale that was blocked or freed since."""
    come = [rows for number, rows in case.deliveries.items() if number <= application.number]
    lists = [case.applications[0].bale_list, *(come if application is not case.applications[0] else ())]
    blocked = BaleList(row for rows in lists for row in rows if row.blocked)
    return blocked.piles == application.blocked


def is_as_listed(application: Application) -> bool:
    """Does the bale list alone give the stock, with its blocks, prices and locations?"""
    held = PileTotals(application.bale_list)
    listed = +held.free, +held.blocked, held.prices, held.locations
    return listed == (application.stock, application.blocked, application.prices, application.locations)


def _issued(application: Application) -> list[RowValues]:
    laydowns = application.consumed.laydowns if application.consumed else {}
    return [
        {"application": application.number, "blend": blend, "mix": mix, "bale": bale, "lot": lot}
        | {"bales": None if bale else count}
        for blend, laid in laydowns.items()
        for mix, rows in enumerate(laid, 1)
        for (bale, lot), count in Counter((row.bale, row.lot) for row in rows).items()
    ]


def _targets(targets: Mapping[str, Target]) -> list[RowValues]:
    return [
        {"reading": lengths.saved_name(reading, t.min, t.max, t.bale_min, t.bale_max, step=t.max_step)}
        | asdict(t)
        for reading, t in targets.items()
    ]


def bale_records(application: Application, settings: Settings | None) -> list[RowValues]:
    """Which lots are open matters only in planning by lot."""
    opened = application.opened if settings and settings.by_lot else ()
    return [
        row.cells() | {"opened": True} if row.lot in opened else row.cells() for row in application.bale_list
    ]


def _means(means: Means) -> list[RowValues]:
    return [{"reading": lengths.saved_name(reading, mean), "mean": mean} for reading, mean in means.items()]


def _shares(shares: Mapping[tuple[str, str], Share]) -> list[RowValues]:
    return [{"column": column, "value": value} | asdict(share) for (column, value), share in shares.items()]


def _previous_shares(mix: LastMix) -> list[RowValues]:
    return [
        {"column": column, "value": value, "share_pct": share}
        for column, shares in mix.shares.items()
        for value, share in shares.items()
    ]


def _last_mixes(
    case: Case, issued: bool, records_of: Callable[[LastMix], list[RowValues]]
) -> list[RowValues]:
    """One part of each blend's last mix, wherever the bales issued do not imply it."""
    return _changes(
        case,
        lambda a: {
            name: records for name, mix in a.last_mixes(a.blends).items() if (records := records_of(mix))
        },
        implied=lambda a: (
            {name: records_of(mix) for name, mix in last_real_mixes(a).items()} if issued else {}
        ),
    )


def _no_order(case: Case, number: int) -> dict[str, int]:
    """Orders zero mixes where the application's number or date would otherwise be lost."""
    numbered = [a for a in case.applications if a.number == number]
    if numbered and numbered[0].date is None:
        return {}
    return dict.fromkeys(list((numbered or case.applications)[-1].blends)[:1], 0)


class PileRecords:
    def __init__(self, scheme: Scheme) -> None:
        self._names = Names(scheme, Findings())

    def one(self, pile: Pile, bales: int) -> RowValues:
        ambiguous = len(self._names.splits(pile.code)) > 1
        return {
            "code": pile.code,
            **{k: pile.of(k) for k in CODED if ambiguous},
            "origin": pile.origin,
            "bales": bales,
        }

    def of(self, bales: Bales) -> list[RowValues]:
        return [self.one(pile, count) for pile, count in bales.items()]

    def nothing(self) -> list[RowValues]:
        """Returns a row of zero bales, which is how a table says that something is there and empty."""
        return [self.one(Pile._make([*(next(iter(self._names.scheme.ranks[k])) for k in CODED), "-"]), 0)]


def _stock(application: Application, piles: PileRecords, last: Application) -> list[RowValues]:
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


def _blend(blend: Blend) -> RowValues:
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


def field_values(table: Table, item: object) -> RowValues:
    """Returns what a blend, a limit or a class holds for the table's columns, by column name."""
    return {column: getattr(item, field) for column, field in table.fields_in(item).items()}


def _limits(limits: Mapping[tuple[str, str], Any]) -> list[RowValues]:
    return [
        {"characteristic": k, "class": name, **field_values(LIMITS, limit)}
        for (k, name), limit in limits.items()
    ]


def _changes(
    case: Case,
    records_of: Callable[[Application], Mapping[str, list[RowValues]]],
    emptied: list[RowValues] | None = None,
    implied: Callable[[Application], Mapping[str, list[RowValues]]] = lambda application: {},
) -> list[RowValues]:
    """Lists each blend's rows, and lists them again from each application in which they change."""
    records: list[RowValues] = []
    known: dict[str, list[RowValues]] = {}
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


def _previous(case: Case, piles: PileRecords, issued: bool) -> list[RowValues]:
    return _changes(
        case,
        lambda a: {name: piles.of(a.previous.get(name, {})) for name in (*a.blends, *a.previous)},
        piles.nothing(),
        lambda a: {
            name: piles.of(last_real_mixes(a)[name].piles if issued else mix)
            for name, mix in a.real_mixes.items()
        },
    )


def class_records(scheme: Scheme) -> list[RowValues]:
    return [
        field_values(CLASSES, item) | {"label": item.label or None, "grades": " ".join(item.grades) or None}
        for item in scheme.classes
    ]


def settings_records(settings: Settings | None) -> list[RowValues]:
    stamps = [("format_version", "", FORMAT_VERSION), ("product_version", "", VERSION)]
    rows = [*stamps, *(entries(settings) if settings else ())]
    if settings and not settings.by_lot:
        rows = [row for row in rows if row[0] not in OF_LOTS or row[2] != getattr(Settings(), row[0])]
    records: list[RowValues] = [
        {"setting": name, "applies_to": subject or None, "value": value} for name, subject, value in rows
    ]
    for record in records:
        if record["setting"] == "step_by_reading":
            record["applies_to"] = lengths.saved_name(record["applies_to"], step=record["value"])
    return records


def columns_in(name: str, records: list[RowValues]) -> list[Column]:
    """Lists the columns that the table `name` needs to hold these records."""
    table = TABLES[name]
    if records and table.written_whole:
        return list(table.columns)
    used = {column for record in records for column, value in record.items() if value not in (None, "")}
    further = sorted(used - table.by_name.keys()) if table.lists_bales else []
    texts = {name for name in further if any(isinstance(record.get(name), str) for record in records)}
    return [
        column for column in table.columns if column.required or column.always_written or column.name in used
    ] + [further_text(name) if name in texts else further_reading(name) for name in further]


def unit_in(column: Column, records: list[RowValues]) -> str:
    """What a header must add for its figures to be read back in the same unit."""
    if column.name == "price":
        small = any(
            isinstance(price := record.get("price"), int | float) and 0 < price < LEAST_BALE_PRICE
            for record in records
        )
        return f" ({_('per bale')})" if small else ""
    if column.name != "length":
        return ""
    measured = {length for record in records if isinstance(length := record.get("length"), int | float)}
    plain = lengths.unit_of_list("", measured - {0}) == lengths.MM and not lengths.may_be_32nds("", measured)
    return "" if plain else lengths.IN_MM


def _trimmed(name: str, records: list[RowValues]) -> list[RowValues]:
    columns = [column.name for column in columns_in(name, records)]
    return [
        {column: None if record.get(column) == "" else record.get(column) for column in columns}
        for record in records
    ]
