"""Which table a sheet holds, and how it is laid out."""

from __future__ import annotations

import re
from pathlib import PurePath

from blend.files.cells import as_text
from blend.files.columns import TABLES, Table
from blend.files.layouts.common import HEADER_ROWS, Hint, find_header
from blend.files.layouts.listed import read_listed
from blend.files.rows import Findings, Found
from blend.files.sheet import Sheet, is_blank
from blend.files.words import fold, key
from blend.i18n import Text

# Each needs more columns than those after it. The other tables look like these, so only a name tells them.
_BY_HEADERS = ("limits", "previous", "stock", "demand", "blends", "classes")


def named_table(name: str, loosely: bool = False) -> Table | None:
    """`loosely`: the name only starts with the table's, as in "estoque 03-10"."""
    words = re.findall(r"[^\W\d_]+", fold(name))
    starts = [key(" ".join(words[:count])) for count in range(len(words), 0, -1)] if loosely else [key(name)]
    return next((table for start in starts for table in TABLES.values() if start in table.keys), None)


def table_by_name(sheet: Sheet) -> Table | None:
    return named_table(sheet.name or PurePath(sheet.file).stem)


def read_table(sheet: Sheet, table: Table, hint: Hint | None, findings: Findings) -> Found | None:
    """None if the sheet does not hold the table in any layout."""
    header = find_header(sheet, table, hint)
    if header and _complete(table, set(header.columns)):
        return read_listed(sheet, table, header, findings)
    return None


def _complete(table: Table, columns: set[str]) -> bool:
    return not _missing(table, columns)


def _missing(table: Table, columns: set[str]) -> list[str]:
    # A limits table may have empty cells, but a lost column would set every class free.
    ends = [end for end in ("min_pct", "max_pct") if end not in columns] if table.name == "limits" else []
    specification_only = len(ends) == 2 and bool(columns & {"spec_min_pct", "spec_std_pct", "spec_max_pct"})
    return table.missing(columns) + ([] if specification_only else ends)


def guess_table(sheet: Sheet) -> Table | None:
    loose = [named_table(name, loosely=True) for name in (sheet.name, PurePath(sheet.file).stem)]
    for table in (*filter(None, loose), *(TABLES[name] for name in _BY_HEADERS)):
        header = find_header(sheet, table, None)
        if table.name == "classes" and table not in loose and header and header.others:
            continue  # limits with unknown headers also have these two columns
        top = Sheet(sheet.file, sheet.name, sheet.rows[: HEADER_ROWS + 40], sheet.merged)
        if read_table(top, table, None, Findings()):
            return table
    return None


def likely_header(sheet: Sheet) -> tuple[int, list[str]]:
    """The first row with most text in it, for a person to map by hand."""
    rows = sheet.rows[:HEADER_ROWS] or [[]]
    index = max(
        range(len(rows)), key=lambda r: sum(isinstance(cell, str) and not is_blank(cell) for cell in rows[r])
    )
    return index, [as_text(cell) for cell in rows[index] if not is_blank(cell)]


def report_unread(sheet: Sheet, table: Table, hint: Hint | None, findings: Findings) -> None:
    header = find_header(sheet, table, hint)
    row, headers = likely_header(sheet)
    findings.error(
        sheet.place(header.row if header else row),
        Text(
            "The table “{table}” needs the columns {missing}. The headers here are: {headers}. Rename them, or match them by hand on the Data page.",
            table=table.header,
            missing=[
                table.by_name[name].header for name in _missing(table, set(header.columns if header else ()))
            ],
            headers=headers[:20] or "–",
        ),
    )
