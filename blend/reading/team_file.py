"""The mixes that the team chose, from a file: by pile, or by bale number or lot."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from blend.domain.bale_list import Laydowns, piles_of
from blend.domain.case import Application, Case
from blend.domain.classes import Bales
from blend.domain.errors import Remark, refusal
from blend.domain.list_row import ListRow
from blend.domain.tags import TagIndex
from blend.i18n import Text, n_bales
from blend.reading.cases import CaseReader
from blend.reading.formats import read_sheets
from blend.reading.layouts import read_table
from blend.reading.layouts.common import find_header, is_total
from blend.reading.sheet import Sheet
from blend.tables.assembly.taking import Held, Warehouse
from blend.tables.case_format import TABLES
from blend.tables.records import case_tables
from blend.tables.rows import Findings, Row, usable
from blend.tables.values import read_values
from blend.tables.words import fold

_ISSUED = TABLES["issued"]
_BY_NAME = replace(
    _ISSUED,
    columns=tuple(column.optional if column.name != "blend" else column for column in _ISSUED.columns),
)


class TeamFile(NamedTuple):
    mixes: Mapping[str, Bales]  # where the bales are named, the piles of each blend's last mix
    laydowns: Laydowns
    warnings: tuple[Remark, ...]


def read_team_file(
    name: str,
    content: bytes,
    application: Application,
    findings: Findings | None = None,
    known: Sequence[ListRow] = (),
) -> TeamFile:
    return read_team_sheets(read_sheets(name, content), application, findings or Findings(), known)


def read_team_sheets(
    sheets: list[Sheet],
    application: Application,
    findings: Findings,
    known: Sequence[ListRow] = (),
    keeps_orders: bool = True,
) -> TeamFile:
    """Where any bale of a lot will do, a `known` bale's number stands for its lot."""
    name, named = (
        sheets[0].file,
        [sheet for sheet in sheets if not sheet.hidden and _names_bales(sheet, application)],
    )
    if len(named) > 1:
        raise refusal(name, Text("Several sheets name bales. Keep only the one with the team's mixes."))
    read = (
        _by_name(named[0], application, findings, known, keeps_orders)
        if named
        else _by_pile(sheets, application, findings)
    )
    if not read.mixes:
        raise refusal(name, Text("This file holds no mixes."))
    return read


def _names_bales(sheet: Sheet, application: Application) -> bool:
    """Without a bale list, a file that gives piles too is read by those."""
    header, by_pile = (find_header(sheet, table, None) for table in (_BY_NAME, TABLES["previous"]))
    if not header or "blend" not in header.columns:
        return False
    code = by_pile.columns.get("code") if by_pile else None
    named = {header.columns[name] for name in ("bale", "lot") if name in header.columns} - {code}
    return bool(named) and (code is None or bool(application.bale_list))


def _by_pile(sheets: list[Sheet], application: Application, findings: Findings) -> TeamFile:
    """The file is laid out like the previous mixes."""
    reader = CaseReader(findings=findings)
    reader.replace("previous", sheets)
    bare = Application(1, application.stock, application.blends, {}, scheme=application.scheme)
    tables = case_tables(Case((bare,)))
    reader.add_records({name: tables[name] for name in ("stock", "blends", "classes")})
    numbers = {row["application"] for parsed in reader.tables.values() for row in parsed.rows} - {None}
    case = reader.case(stock_for=max(numbers, default=1))
    return TeamFile(case.application().previous, {}, case.warnings)


def _by_name(
    sheet: Sheet, application: Application, findings: Findings, known: Sequence[ListRow], keeps_orders: bool
) -> TeamFile:
    if parsed := read_table(sheet, _BY_NAME, None, findings):
        read_values(parsed, findings)
    every = usable(_without_totals(parsed.rows, application), _BY_NAME, findings) if parsed else []
    findings.stop_if_errors()
    rows = [row for row in every if row["application"] in (None, application.number)]
    if every and not rows:
        text = Text("No row is of application {number:d}. Mend the number.", number=application.number)
        findings.error(every[0].place("application"), text)
    if not keeps_orders:
        last_mix = Counter[str]()
        for row in rows:
            last_mix |= Counter({fold(row["blend"]): row["mix"] or 1})
        application = replace(
            application,
            orders={name: last_mix[fold(name)] for name in application.blends if last_mix[fold(name)]},
        )
    unnamed = {row.lot for row in application.bale_list.free if not row.bale}
    by_number, seen = (
        TagIndex(row for row in known if row.lot in unnamed and not (row.held_out or row.blocked)),
        set(),
    )
    for row in rows:
        if row["bale"] and (bale := by_number.get(ListRow(None, bale=row["bale"], lot=row["lot"]))):
            if bale.key in seen:
                findings.error(
                    row.place("bale"),
                    Text("The bale {bale} is named twice. Delete one of the rows.", bale=row["bale"]),
                )
            seen.add(bale.key)
            row.values |= {"bale": None, "lot": bale.lot, "bales": 1}
    stock = _FreeStock([(application.number, application.bale_list.free)], findings)
    blends = {fold(name): name for name in application.orders}
    # Named bales go first, so that a row that takes any of a lot does not take them.
    taken = {
        row.index: stock.take(row, application.number)
        for row in sorted(rows, key=lambda row: not row["bale"])
    }
    mixes: dict[str, dict[int, list[ListRow]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        blend, mix = blends.get(fold(row["blend"])), row["mix"] or 1
        if blend is None or mix > application.orders[blend]:
            text = Text(
                "Mix {mix:d} of {blend} is not ordered. Mend the row, or the orders.",
                mix=mix,
                blend=row["blend"],
            )
            findings.error(row.place("mix" if blend else "blend"), text)
        else:
            mixes[blend][mix] += taken[row.index]
    findings.stop_if_errors()
    for blend, laid in mixes.items():
        for mix in range(1, application.orders[blend] + 1):
            if len(laid[mix]) != (size := application.blends[blend].size):
                text = Text(
                    "Mix {mix:d} of {blend} must have {size}; the file gives it {count}.",
                    mix=mix,
                    blend=blend,
                    size=n_bales(size),
                    count=len(laid[mix]),
                )
                findings.error(sheet.place(), text)
    findings.stop_if_errors()
    laydowns = {blend: tuple(tuple(laid[mix]) for mix in sorted(laid)) for blend, laid in mixes.items()}
    last = {blend: piles_of(laid[-1]) for blend, laid in laydowns.items()}
    return TeamFile(last, laydowns, tuple(findings.warnings))


def _without_totals(rows: list[Row], application: Application) -> list[Row]:
    blends = set(map(fold, application.blends))
    return [row for row in rows if not is_total(row["blend"]) or fold(row["blend"]) in blends]


class _FreeStock(Warehouse):
    def unknown(self, bale: str) -> Text:
        if not any(held.bale for held in self.held):
            return Text("This plan does not go by bale numbers. Give the mixes by lot or by pile.")
        return Text(
            "The bale {bale} is not in the free stock. Mend its number or lot, or free it on the Data page.",
            bale=bale,
        )

    def not_there(self, bale: str, held: Held) -> Text:
        return Text("The bale {bale} is named twice. Delete one of the rows.", bale=bale)

    def too_few(self, row: Row, left: int) -> Text:
        return Text(
            "This row takes {taken} of the lot {lot}, which has {left} left in the free stock. Mend the row.",
            taken=n_bales(row["bales"]),
            lot=row["lot"],
            left=left,
        )
