"""Reads a case: from a path or from uploaded files."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from blend.domain.bale_list import BaleList
from blend.domain.case import Case
from blend.domain.errors import InputError, Place, Remark, refusal
from blend.i18n import Text, storable
from blend.reading.formats import EXTENSIONS, PAGE_EXTENSIONS, check_file_size, read_sheets
from blend.reading.layouts import (
    guess_table,
    holds_blends,
    lacks_micronaire,
    may_be_a_stock,
    read_table,
    report_unread,
    table_by_name,
)
from blend.reading.layouts.common import Hint, SheetTable
from blend.reading.layouts.parts import join
from blend.reading.matchings import confirmed, earlier_hint, headed
from blend.reading.memory import uncollected
from blend.reading.plan_workbooks import planned_application
from blend.reading.sheet import Sheet
from blend.shipped import SAMPLES
from blend.tables.assembly import build_case
from blend.tables.case_format import CLOSING_STOCK, TABLES
from blend.tables.cells import is_blank
from blend.tables.checking import parse_records
from blend.tables.columns import Table
from blend.tables.records import Tables
from blend.tables.rows import Findings, ParsedTable
from blend.tables.values import read_values
from blend.tables.words import key

StrPath = str | os.PathLike[str]
Hints = Mapping[tuple[str, str], Hint]  # by file and sheet

_NOT_READ = Text(
    "This was not read. If it holds a table of the case, give it that table's name, or match it by hand on the Data page."
)
# Sheets that we write for people to read. They hold no input.
REPORT_SHEETS = (
    Text("Help"),
    Text("About"),
    Text("Mixes"),
    Text("Audit"),
    Text("Shares"),
    Text("Pick list"),
    Text("Laydown order"),
    Text("For the ERP"),
    Text("Recipes"),
    Text("Bales by name"),  # in older workbooks
)


@dataclass
class CaseReader:
    """Gathers a case's tables from sheets and records, with what was noticed on the way."""

    tables: dict[str, ParsedTable] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    unread: set[str] = field(default_factory=set)  # tables that are there and could not be read
    source: str = ""
    origins: Sequence[str] = ()  # spellings to keep
    lists_aside: Sequence[BaleList] = ()  # kept out of the tables, for speed
    planned: int | None = None  # the application of the plan whose workbook is among the files

    def add(self, sheets: Iterable[Sheet], hints: Hints | None = None) -> None:
        """A plan's closing stock gives way to a stock in another file: that is today's, and the plan yesterday's."""
        sheets = list(sheets)
        _mark_saved(sheets)
        self.planned = planned_application(sheets)
        plans = {sheet.file for sheet in sheets if key(sheet.name) in map(key, CLOSING_STOCK.values())}
        closing = [s for s in sheets if s.file in plans and _name(table_by_name(s)) in forms_of("stock")]
        others = (guess_table(sheet) for sheet in sheets if plans and sheet.file not in plans)
        if any(_name(table) in forms_of("stock") for table in others):
            self.findings.warn(
                closing[0].place(), Text("This closing stock was not used, as another file holds a stock.")
            )
            sheets = [sheet for sheet in sheets if not any(sheet is unused for unused in closing)]
        self._add(sheets, hints)

    def _add(self, sheets: Iterable[Sheet], hints: Hints | None) -> None:
        """Each sheet's table is the one that a hint, its name or its headers say, in that order."""
        # The shares come first, as they say which further columns of a bale list to keep.
        unnamed, sheets = [], sorted(sheets, key=lambda sheet: _name(table_by_name(sheet)) != "shares")
        for sheet in sheets:
            hint = (hints or {}).get((sheet.file, sheet.name)) or self._matched_before(
                sheet, table_by_name(sheet)
            )
            table = TABLES.get(hint.table) if hint else table_by_name(sheet)
            if table and not hint and table.name == "limits" and (guessed := guess_table(sheet)):
                table = guessed  # "specification" may just as well name the blends
            if _name(table) == "targets" and not hint and holds_blends(sheet):
                others = (table_by_name(other) for other in sheets)
                table = table if "blends" in map(_name, others) else TABLES["blends"]
            if table and not (_is_empty(sheet) and not table.always_written):
                self._take(sheet, table, hint)
            elif not (hint or table or _is_empty(sheet) or _is_report(sheet)):
                unnamed.append(sheet)
        named = set(self.tables) | self.unread
        for sheet in unnamed:
            untested = self.findings.takes_untested and lacks_micronaire(sheet)
            table = None if sheet.hidden else TABLES["bale_list"] if untested else guess_table(sheet)
            if table and table.name not in named:
                self._take(sheet, table, None)
            elif not (table or sheet.hidden) and len(sheets) == 1 and may_be_a_stock(sheet):
                self._take(sheet, TABLES["stock"], None)  # to say what it lacks
            else:
                self.findings.warn(sheet.place(), _NOT_READ)

    def add_records(self, tables: Tables, source_name: str = "") -> None:
        """Takes tables that come from a case and not from a file."""
        for name, records in tables.items():
            self.tables[name] = parse_records(name, records, self.findings, source_name)

    def replace(self, name: str, sheets: list[Sheet]) -> None:
        """Takes one table from these sheets, whatever else they hold."""
        _mark_saved(sheets)
        table, kinds = TABLES[name], forms_of(name)
        for kind in kinds:
            self.tables.pop(kind, None)
            self.unread.discard(kind)
        named = [sheet for sheet in sheets if _name(table_by_name(sheet)) in kinds]
        others = [sheet for sheet in sheets if not (sheet.hidden or _is_empty(sheet))] or sheets
        fitting = [
            sheet
            for sheet in others
            if not _is_report(sheet) and len(others) > 1 and _name(guess_table(sheet)) in kinds
        ]
        for sheet in named or fitting or others[:1]:
            hint = self._matched_before(sheet, table, insist=True)
            self._take(sheet, TABLES[hint.table] if hint else (named and table_by_name(sheet)) or table, hint)
        for sheet in others if named else ():
            if not table_by_name(sheet) and not _is_report(sheet) and _name(guess_table(sheet)) in kinds:
                self.findings.warn(sheet.place(), _NOT_READ)

    def _matched_before(self, sheet: Sheet, named: Table | None, insist: bool = False) -> Hint | None:
        """Some tables have the same headers, so a sheet that is named as another one stays that one."""
        hint = earlier_hint(sheet, self.findings)
        if hint and named and hint.table not in forms_of(named.name):
            if hint.table and not named.missing(set(hint.columns.values())):
                hint = replace(hint, table=named.name)
            elif insist or read_table(sheet, named, None, Findings()):
                return None
        return confirmed(sheet, hint, self.findings)

    @uncollected()
    def _take(self, sheet: Sheet, table: Table, hint: Hint | None) -> None:
        for remark in sheet.warnings:
            self.findings.warn(remark.place, remark.text)
        sheet = headed(sheet, hint)
        parsed = read_table(sheet, table, hint, self.findings)
        if parsed is None:
            self.unread.add(table.name)
            report_unread(sheet, table, hint, self.findings)
            return
        read_values(parsed, self.findings)
        if table.name == "shares":
            self.findings.shared_columns.update(row["column"] for row in parsed.rows if row["column"])
        other = self.tables.setdefault(parsed.table.name, parsed)
        if other is not parsed and not (isinstance(other, SheetTable) and join(other, parsed, self.findings)):
            text = Text(
                "This holds the table “{table}”, and so does {other}. Keep one, or join them.",
                table=parsed.table.header,
                other=other.source.place(),
            )
            self.findings.error(sheet.place(), text)

    def has(self, name: str) -> bool:
        return any(kind in self.tables or kind in self.unread for kind in forms_of(name))

    @property
    def numbers_its_stock(self) -> bool:
        return any(
            "application" in self.tables[kind].headers for kind in forms_of("stock") if kind in self.tables
        )

    def lists_any(self, bales: Iterable[tuple[str | None, str | None]]) -> bool:
        """Does the bale list hold any of these, each a lot and a bale's number?"""
        rows = self.tables["bale_list"].rows if "bale_list" in self.tables else []
        listed = {(None, row["bale"]) if row["bale"] else (row["lot"], None) for row in rows}
        return any(((None, bale) if bale else (lot, None)) in listed for lot, bale in bales)

    @uncollected()
    def case(self, required: Iterable[str] = ("stock", "blends"), stock_for: int | None = None) -> Case:
        for name in required:
            if not self.has(name) and not (name == "demand" and self.has("issued")):
                table = TABLES[name]
                columns = [column.header for column in table.columns if column.required]
                text = Text(
                    "The table “{table}” is missing. Add a sheet or a file of that name, with the columns {columns}.",
                    table=table.header,
                    columns=columns,
                )
                self.findings.error(Place(self.source), text)
        tables = {name: parsed.rows for name, parsed in self.tables.items()}
        if "blends" not in tables or "classes" in self.unread:  # else every name would be an error too
            self.findings.stop_if_errors()
        return build_case(tables, self.findings, stock_for, self.origins, self.lists_aside)


def forms_of(name: str) -> tuple[str, ...]:
    """Names the tables that can give this one: a bale list can give the stock."""
    return ("stock", "bale_list") if name in ("stock", "bale_list") else (name,)


def _mark_saved(sheets: list[Sheet]) -> None:
    """Our workbooks, and our folders of text files, come with the table of settings."""
    ours = {sheet.container for sheet in sheets if _name(table_by_name(sheet)) == "settings"}
    for sheet in sheets:
        sheet.saved = sheet.container in ours


def _name(table: Table | None) -> str:
    return table.name if table else ""


def _is_empty(sheet: Sheet) -> bool:
    return all(is_blank(cell) for row in sheet.rows for cell in row)


def _is_report(sheet: Sheet) -> bool:
    return any(key(sheet.name) == key(name) for title in REPORT_SHEETS for name in title.spellings())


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


def sheets_at(path: Path) -> list[Sheet]:
    try:
        check_file_size(path.name, path.stat().st_size)
        return read_sheets(storable(path.name), path.read_bytes())
    except OSError as error:
        raise refusal(
            str(path), Text("This cannot be opened. Check the name, and that no other program has locked it.")
        ) from error


def _may_hold_tables(file: Path) -> bool:
    """A page or an XML file in a folder is mostly a report or an invoice, so it must bear a table's name."""
    ending = file.suffix.lower()[1:]
    named_page = ending in PAGE_EXTENSIONS and table_by_name(Sheet(file.name, "", [])) is not None
    return (ending in EXTENSIONS or named_page) and file.name[0] not in "~."


def files_of(source: StrPath) -> list[Path]:
    path = SAMPLES.get(str(source), Path(source))
    return [file for file in sorted(path.iterdir()) if _may_hold_tables(file)] if path.is_dir() else [path]


def open_case(
    source: StrPath, replacements: Mapping[str, StrPath], findings: Findings | None = None
) -> CaseReader:
    """`source` is a workbook, a folder, or the word "sample" or "sample-hvi"."""
    path = SAMPLES.get(str(source), Path(source))
    reader, sheets = CaseReader(findings=findings or Findings(), source=storable(path.name)), []
    for file in files_of(source):
        try:
            sheets += sheets_at(file)
        except InputError as error:
            reader.findings.errors += error.problems
    reader.findings.stop_if_errors()
    replaced = {kind for name in replacements for kind in forms_of(name)}
    if "shares" in replacements:  # before any bale list is read
        reader.replace("shares", sheets_at(Path(replacements["shares"])))
    reader.add(sheet for sheet in sheets if _name(table_by_name(sheet)) not in replaced)
    for name in (name for name in replacements if name != "shares"):
        reader.replace(name, sheets_at(Path(replacements[name])))
    if "stock" in replaced and "consumed" not in replaced and not reader.numbers_its_stock:
        reader.tables.pop("consumed", None)  # it was taken from another stock
        issued = reader.tables["issued"].rows if "issued" in reader.tables.keys() - replaced else []
        if issued and not reader.lists_any((row["lot"], row["bale"]) for row in issued[:1]):
            del reader.tables["issued"]
    return reader
