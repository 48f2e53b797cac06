"""Turns a table's cells into values, in our units."""

from __future__ import annotations

import operator
from typing import Any

from blend.i18n import Text
from blend.tables.cells import (
    DAY_AND_MONTH,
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
from blend.tables.cross_checks import set_impossible_aside, settle_retests
from blend.tables.damage import drop_padding, drop_rounded_numbers, restore_grades
from blend.tables.rows import Findings, ParsedTable, RecordPlace, Row, is_saved
from blend.tables.statuses import apply_statuses
from blend.tables.units import convert_units


def read_values(parsed: ParsedTable, findings: Findings) -> None:
    from_spreadsheet = parsed.table.lists_bales and not isinstance(parsed.source.place(), RecordPlace)
    apply_statuses(parsed, findings)
    if from_spreadsheet and "grade" in parsed.headers:
        restore_grades(parsed, findings)
    _read_cells(parsed, findings)
    if not is_saved(parsed.source):
        drop_padding(parsed, findings)
    if from_spreadsheet and "bale" in parsed.headers:
        drop_rounded_numbers(parsed, findings)
    convert_units(parsed, findings)
    if parsed.table.lists_bales:
        set_impossible_aside(parsed, findings)
        settle_retests(parsed, findings)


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
        month_first = column.kind == "date" and _has_months_first(parsed, column, findings)
        style = NumberStyle(decimal_mark(numbers) or sheet_mark, bare, points, month_first)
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


def _has_months_first(parsed: ParsedTable, column: Column, findings: Findings) -> bool:
    """09/25 proves it for the whole column, unless 25/09 stands there too."""
    rows = {cell: row for row in reversed(parsed.rows) if isinstance(cell := row[column.name], str)}
    dates = [
        (int(date[1]), int(date[2]), cell) for cell in rows if (date := DAY_AND_MONTH.match(cell.strip()))
    ]
    proof = next((cell for first, second, cell in reversed(dates) if first <= 12 < second <= 31), None)
    if proof is None or any(second <= 12 < first <= 31 for first, second, _cell in dates):
        return False
    text = Text(
        "This column was read with the month first, as “{value}” shows. Check that all its dates are so.",
        value=proof,
    )
    findings.warn(rows[proof].place(column.name), text)
    return True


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
