"""Records that were edited or kept become rows, and pass the same checks as the rows of a file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from blend.domain.bale_list import BaleList
from blend.domain.case import Case
from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.errors import Place
from blend.i18n import Text
from blend.tables.assembly import build_case
from blend.tables.case_format import TABLES
from blend.tables.cells import Cell, Percent, is_blank
from blend.tables.columns import Column, Table
from blend.tables.records import RowValues, Tables, columns_in, unit_in
from blend.tables.rows import CARRIED_DOWN, Findings, ParsedTable, RecordPlace, Row
from blend.tables.values import read_values

_NAMING_CELLS = 3  # so many of a row's texts are enough to tell it from its neighbours


@dataclass(frozen=True)
class _Records:
    """The source of rows that stand in no file."""

    name: str  # what messages call the data
    table: Table
    columns: list[Column]
    records: list[RowValues]
    saved = True

    def cell(self, row: int, column: int) -> Cell:
        value = self.records[row].get(self.columns[column].name)
        if value is None:
            return ""
        is_percent = self.columns[column].kind == "percent" and isinstance(value, int | float)
        return Percent(value) if is_percent else value

    def place(self, row: int | None = None, column: int = 0) -> Place:
        if row is None:
            return RecordPlace(self.name, self.table.header, table=self.table.name)
        texts = [self.records[row].get(c.name) for c in self.table.columns if c.kind == "text"]
        words = [str(CHARACTERISTIC_NAMES.get(text, text)) for text in texts if text]
        return RecordPlace(
            self.name,
            self.table.header,
            " · ".join(words[:_NAMING_CELLS]),
            self.table.name,
            row,
            self.columns[column].name,
        )


def parse_records(
    name: str, records: list[RowValues], findings: Findings, source_name: str = ""
) -> ParsedTable:
    """Turns the records of the table `name` into rows of values, skipping empty ones."""
    columns = columns_in(name, records)
    table = TABLES[name].widened(column for column in columns if column.name not in TABLES[name].by_name)
    source = _Records(source_name, table, columns, records)
    positions = {column.name: position for position, column in enumerate(source.columns)}
    parsed = ParsedTable(
        table,
        source,
        Text("One row for each item"),
        {column.name: column.name + unit_in(column, records) for column in columns},
    )
    for index in range(len(records)):
        cells = {name: source.cell(index, position) for name, position in positions.items()}
        if not all(map(is_blank, cells.values())):
            parsed.rows.append(Row(source, index, positions, cells))
    _carry_down(parsed, findings)
    read_values(parsed, findings)
    return parsed


def _carry_down(parsed: ParsedTable, findings: Findings) -> None:
    """A block pasted from a spreadsheet often names its blend only once."""
    carried = [column.name for column in parsed.table.columns if column.carried_down]
    gaps = [
        (above, row, name)
        for above, row in zip(parsed.rows, parsed.rows[1:], strict=False)
        for name in carried
        if row[name] == ""
    ]
    for above, row, name in gaps:
        row.values[name] = above[name]
    for _above, row, name in gaps[:1]:
        findings.warn(row.place(name), CARRIED_DOWN)


def case_from_records(tables: Tables, lists_aside: Sequence[BaleList] = ()) -> Case:
    """Builds the case that these tables make. Raises InputError, naming rows by RecordPlace."""
    findings = Findings()
    rows = {name: parse_records(name, records, findings).rows for name, records in tables.items()}
    return build_case(rows, findings, lists_aside=lists_aside)
