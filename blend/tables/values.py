"""Turns a table's cells into values, in our units."""

from __future__ import annotations

import operator
from typing import Any

from blend.tables.cells import (
    BadCell,
    Cell,
    Doubtful,
    NumberStyle,
    as_numbers,
    decimal_mark,
    is_marked_percent,
    read_cell,
)
from blend.tables.columns import STATUS_COLUMNS, Column
from blend.tables.damage import drop_rounded_numbers, restore_grades
from blend.tables.rows import Findings, ParsedTable, RecordPlace, Row
from blend.tables.statuses import apply_statuses
from blend.tables.units import convert_units


def read_values(parsed: ParsedTable, findings: Findings) -> None:
    from_spreadsheet = parsed.table.lists_bales and not isinstance(parsed.source.place(), RecordPlace)
    apply_statuses(parsed, findings)
    if from_spreadsheet and "grade" in parsed.headers:
        restore_grades(parsed, findings)
    _read_cells(parsed, findings)
    if from_spreadsheet and "bale" in parsed.headers:
        drop_rounded_numbers(parsed, findings)
    convert_units(parsed, findings)


def _read_cells(parsed: ParsedTable, findings: Findings) -> None:
    """Turns raw cells into values. Each distinct cell is read once, so long lists stay quick."""
    columns = [parsed.table.by_name[name] for name in parsed.headers if name not in STATUS_COLUMNS]
    raw = {column.name: [row.values.get(column.name, "") for row in parsed.rows] for column in columns}
    # By type too where types are mixed, or 15 and a cell that shows 15% would be one.
    keys = {
        name: column_cells
        if len(set(map(type, column_cells))) == 1
        else list(zip(map(type, column_cells), column_cells, strict=True))
        for name, column_cells in raw.items()
    }
    distinct = {name: dict(zip(keys[name], column_cells, strict=True)) for name, column_cells in raw.items()}
    numeric = [column for column in columns if column.kind in ("whole", "number", "percent")]
    cells = {column.name: list(distinct[column.name].values()) for column in numeric}
    sheet_mark = decimal_mark(cell for column_cells in cells.values() for cell in column_cells)
    points = any(
        not is_marked_percent(cell) and min(as_numbers(cell).values(), default=0) > 1
        for column in numeric
        if column.kind == "percent" and not column.in_points
        for cell in cells[column.name]
    )
    for column in columns:
        numbers = cells.get(column.name, [])
        bare = any(str(cell).strip().isdigit() or isinstance(cell, float | int) for cell in numbers)
        style = NumberStyle(decimal_mark(numbers) or sheet_mark, bare, points)
        meanings = {key: _meaning(cell, column, style) for key, cell in distinct[column.name].items()}
        if all(map(operator.is_, meanings.values(), distinct[column.name].values())):
            del raw[column.name]  # the cells are their values already
            continue
        meant = list(map(meanings.__getitem__, keys[column.name]))
        if set(map(type, meanings.values())) & {BadCell, Doubtful}:
            meant = [
                _settled(row, column.name, value, findings)
                for row, value in zip(parsed.rows, meant, strict=True)
            ]
        raw[column.name] = meant
    for row, row_values in zip(parsed.rows, zip(*raw.values(), strict=True), strict=False):
        row.values.update(zip(raw, row_values, strict=False))


def _meaning(cell: Cell, column: Column, style: NumberStyle) -> Any:
    try:
        return read_cell(cell, column, style)
    except BadCell as bad:
        return BadCell(bad.text)  # a fresh one holds no traceback


def _settled(row: Row, name: str, value: Any, findings: Findings) -> Any:
    if isinstance(value, BadCell):
        row.faults += ((name, value.text),)
        return None
    if isinstance(value, Doubtful):
        findings.warn(row.place(name), value.text)
        return value.value
    return value
