"""The data that a person works on: a case, and where each of its tables came from."""

from __future__ import annotations

import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from blend.domain.case import Application, Case
from blend.domain.classes import Bales
from blend.domain.errors import InputError, Place, Remark
from blend.i18n import Text, _
from blend.reading.cases import CaseReader, Hints, forms_of, open_case
from blend.reading.formats import read_sheets
from blend.reading.layouts.common import Hint
from blend.reading.memory import uncollected
from blend.reading.sheet import Sheet
from blend.shipped import SYNTHETIC_FARM
from blend.tables.case_format import TABLES
from blend.tables.long_tables import LONG_TABLES, lists_of, with_lists, without_lists
from blend.tables.records import Record, Tables, case_tables, is_issued
from blend.tables.rows import ParsedTable
from blend.tables.target_format import reading_named
from blend.tables.words import fold

# Sources that no file can be called.
SAMPLE, EDITED, LEDGER = "", "/edited", "/ledger"


@dataclass(frozen=True)
class Dataset:
    case: Case
    sources: Mapping[str, str]  # file name by table
    understood: Sequence[ParsedTable] = ()
    token: str = field(default_factory=lambda: uuid.uuid4().hex)  # names this data in caches

    @property
    def borrowed(self) -> list[Text]:
        """Lists the titles of the tables that are still the sample's."""
        return [TABLES[name].title for name, source in self.sources.items() if source == SAMPLE]

    @property
    def is_synthetic(self) -> bool:
        return any(pile.origin.startswith(SYNTHETIC_FARM) for pile in self.case.applications[0].stock)

    def has_own(self, *tables: str) -> bool:
        """Was any of these uploaded or typed, rather than the sample's or carried on by the ledger?"""
        return any(self.sources.get(name, LEDGER) not in (LEDGER, SAMPLE) for name in tables)

    def edited(self, case: Case, tables: Iterable[str]) -> Dataset:
        """An edited table of the sample's is still the sample's, and keeps its caveats."""
        sources = {name: EDITED for name in tables if name not in self.sources}
        return Dataset(case, {**self.sources, **sources, "edits": EDITED})


@dataclass
class Upload:
    """Files as they were read, and the data that they were added to."""

    base: Dataset
    application: Application
    sheets: list[Sheet]
    hints: dict[tuple[str, str], Hint] = field(default_factory=dict)
    problems: tuple[Remark, ...] = ()
    token: str = ""  # of the data that came of it

    def load(self) -> Dataset | None:
        try:
            dataset = with_upload(self.base, self.application, self.sheets, self.hints)
        except InputError as error:
            self.problems = error.problems
            return None
        self.problems, self.token = (), dataset.token
        return dataset


@cache
def sample_dataset() -> Dataset:
    reader = open_case("sample", {})
    return Dataset(reader.case(), dict.fromkeys(reader.tables, SAMPLE), token="sample")


@cache
def hvi_sample_dataset() -> Dataset:
    reader = open_case("sample-hvi", {})
    return Dataset(reader.case(), dict.fromkeys(["stock", *reader.tables], SAMPLE), token="sample-hvi")


def sheets_of(files: Sequence[tuple[str, bytes]]) -> list[Sheet]:
    sheets: list[Sheet] = []
    problems: list[Remark] = []
    for name, content in files:
        try:
            sheets += read_sheets(name, content)
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return sheets


@uncollected()
def with_upload(
    current: Dataset, application: Application, sheets: list[Sheet], hints: Hints | None = None
) -> Dataset:
    """A stock and blends together are a new case. Anything less replaces those tables of the current one."""
    reader = CaseReader()
    reader.add(sheets, hints)
    uploaded = list(reader.tables.values())
    accounted = {parsed.source.place().file for parsed in uploaded} | {
        error.place.file for error in reader.findings.errors
    }
    for file in dict.fromkeys(sheet.file for sheet in sheets):
        if file not in accounted:
            text = Text(
                "No table was recognised in this file. Use the template's headers, or match the columns by hand below."
            )
            reader.findings.error(Place(file), text)
    sources = {parsed.table.name: parsed.source.place().file for parsed in uploaded}
    number, whole = None, reader.has("stock") and reader.has("blends")
    same_mill = not whole or LEDGER in current.sources.values()
    if same_mill:
        reader.origins = [
            pile.origin
            for bales in (application.stock, application.blocked, *application.previous.values())
            for pile in bales
        ]
    aside: Case | None = None
    if not whole:
        if _same_application(current.case, reader):
            number = application.number
        base = _kept_case(current, application, reader)
        if _leaves_lists_alone(base, reader):
            aside, reader.lists_aside = base, lists_of(base)
            sources = {
                name: current.sources[name] for name in LONG_TABLES if name in current.sources
            } | sources
        kept = _kept_tables(without_lists(base) if aside else base, current.sources, reader)
        reader.add_records(kept, _("the current data"))
        sources = {name: current.sources.get(name, EDITED) for name in kept} | sources
    case = reader.case(stock_for=number)
    if aside:
        blends = {fold(name): name for a in case.applications for name in a.blends}
        case = with_lists(case, aside, lambda blend: blends.get(fold(blend)))
    stocks = [parsed for parsed in uploaded if same_mill and parsed.table.name in forms_of("stock")]
    if any("blocked" not in parsed.headers for parsed in stocks):
        case = _still_blocked(case, application)
    if not current.borrowed and any("price" not in parsed.headers for parsed in stocks):
        case = _still_priced(case, application)
    return Dataset(case, sources, uploaded)


def _still_priced(case: Case, earlier: Application) -> Case:
    today = case.applications[0]
    prices = {
        pile: price for pile, price in earlier.prices.items() if pile in today.stock or pile in today.blocked
    }
    if len(case.applications) > 1 or today.prices or not prices:
        return case
    said = Remark(Text("This stock has no prices, so its piles keep those that they had."))
    return replace(case, applications=(replace(today, prices=prices),), warnings=(*case.warnings, said))


def _still_blocked(case: Case, earlier: Application) -> Case:
    """A stock report knows nothing of the piles that were blocked in the app."""
    today = case.applications[0].blocking_as(earlier)
    if len(case.applications) > 1 or today.blocked == case.applications[0].blocked:
        return case
    piles = [f"{pile.code}/{pile.origin}" for pile in today.blocked]
    said = Remark(Text("These piles stay blocked: {piles}. Free them on the Edit page.", piles=piles))
    return replace(case, applications=(today,), warnings=(*case.warnings, said))


def _same_application(case: Case, reader: CaseReader) -> bool:
    """A case that is no history keeps its number, unless the upload numbers the applications itself."""
    alone = len(case.applications) == 1 and not case.applications[0].consumed
    return alone and not any(map(reader.has, ("demand", "consumed", "issued")))


def _leaves_lists_alone(case: Case, reader: CaseReader) -> bool:
    """Can the bales stay as they were read? A new demand may move the opening past a delivery."""
    if any(map(reader.has, (*LONG_TABLES, "classes", "consumed"))):
        return False
    numbers = (
        {row["application"] for row in reader.tables["demand"].rows} if "demand" in reader.tables else set()
    )
    opening = min(numbers - {None}, default=case.applications[0].number)
    moved = opening != case.applications[0].number or (numbers and is_issued(case))
    return any(lists_of(case)) and not (moved and (case.deliveries or is_issued(case)))


def _opens_the_history(case: Case, reader: CaseReader) -> bool:
    """An uploaded list that still has bales which the first application took is the opening one, mended."""
    consumed = case.applications[0].consumed
    mixes = [mix for laid in consumed.laydowns.values() for mix in laid] if consumed else []
    return reader.lists_any((row.lot, row.bale) for mix in mixes for row in mix)


def _still_to_come(case: Case, reader: CaseReader) -> Case:
    """A delivery whose bales are in the uploaded list has come."""
    come = [n for n, rows in case.deliveries.items() if reader.lists_any((row.lot, row.bale) for row in rows)]
    if not come or reader.has("deliveries"):
        return case
    text = Text(
        "This list holds bales of the deliveries for {numbers:d}, so those are no longer expected.",
        numbers=come,
    )
    reader.findings.warn(reader.tables["bale_list"].source.place(), text)
    return replace(case, deliveries={n: rows for n, rows in case.deliveries.items() if n not in come})


def _kept_case(current: Dataset, application: Application, reader: CaseReader) -> Case:
    blends = reader.tables.get("blends")
    case = replace(current.case, settings=None)
    if reader.has("stock") and current.sources.get("deliveries") == SAMPLE:
        case = replace(case, deliveries={})  # made-up bales must never join a real stock
    if _same_application(case, reader):
        case = replace(case, applications=(application,))
        if reader.has("stock") and current.sources.get("stock") == LEDGER:
            # What was expected before today has come, or not.
            case = replace(
                case, arrivals={n: bales for n, bales in case.arrivals.items() if n > application.number}
            )
    elif (reader.has("stock") and not reader.numbers_its_stock and not _opens_the_history(case, reader)) or (
        blends and current.sources.get("stock") == SAMPLE
    ):
        # The history no longer fits. Its application becomes the first, with the deliveries as far ahead.
        ahead = {
            n - application.number + 1: rows for n, rows in case.deliveries.items() if n > application.number
        }
        renumbered = len(case.applications) > 1 or application.consumed
        case = Case(
            (replace(application, number=1, date=None, consumed=None),),
            deliveries=ahead if renumbered and not reader.has("demand") else case.deliveries,
        )
    return _still_to_come(case, reader)


def _kept_tables(case: Case, sources: Mapping[str, str], reader: CaseReader) -> Tables:
    blends = reader.tables.get("blends")
    tables = {name: records for name, records in case_tables(case).items() if not reader.has(name)}
    if reader.has("issued") and len(case.applications) == 1 and case.applications[0].number == 1:
        for name in tables.keys() & forms_of("stock"):  # it opens whichever application was issued first
            tables[name] = [record | {"application": None} for record in tables[name]]
    if is_issued(case) and reader.has("issued") and not reader.has("demand"):
        tables["demand"] = [r for r in tables["demand"] if not _only_counts_mixes(r, case)]
    if blends and "targets" in tables:
        tables["targets"] = _not_restated(tables["targets"], blends)
    if blends:
        names = {fold(row["blend"] or "") for row in blends.rows}
        for name, records in tables.items():
            foreign = sources.get(name) == SAMPLE
            tables[name] = [
                r for r in records if not r.get("blend") or (fold(r["blend"]) in names and not foreign)
            ]
            if len(tables[name]) < len(records) and not foreign:
                gone = sorted(
                    {r["blend"] for r in records if r.get("blend") and fold(r["blend"]) not in names}
                )
                reader.findings.warn(
                    blends.source.place(),
                    Text(
                        "These blends are no longer listed, so their rows in the other tables were left out: {blends}.",
                        blends=gone,
                    ),
                )
    return {name: records for name, records in tables.items() if records or name in ("stock", "blends")}


def _only_counts_mixes(order: Record, case: Case) -> bool:
    """Such an order came from the bales issued, and must follow new ones."""
    real = next((a.consumed for a in case.applications if a.number == order["application"]), None)
    return bool(
        real and not order.get("date") and len(real.laydowns.get(order["blend"], ())) == order["mixes"]
    )


def _not_restated(targets: list[Record], blends: ParsedTable) -> list[Record]:
    """Targets that stand as columns of the uploaded blends replace those rules, and leave the others."""
    restated = [name.partition(":") for name in blends.headers if ":" in name]
    return [
        record
        | {
            rule: None
            for rule, _colon, reading in restated
            if fold(reading_named(reading) or reading)
            == fold(reading_named(record["reading"]) or record["reading"])
        }
        for record in targets
    ]


def mixes_in(sheets: list[Sheet], application: Application) -> tuple[Mapping[str, Bales], tuple[Remark, ...]]:
    """Reads one mix of each blend from a file laid out like the previous mixes, with any warnings."""
    reader = CaseReader()
    reader.replace("previous", sheets)
    tables = case_tables(
        Case((Application(1, application.stock, application.blends, {}, scheme=application.scheme),))
    )
    reader.add_records({name: tables[name] for name in ("stock", "blends", "classes")})
    numbers = {row["application"] for parsed in reader.tables.values() for row in parsed.rows} - {None}
    case = reader.case(stock_for=max(numbers, default=1))
    if not case.application().previous:
        raise InputError(Remark(Text("This file holds no mixes."), Place(sheets[0].file if sheets else "")))
    return case.application().previous, case.warnings
