"""Which table a sheet holds, and how it is laid out."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import PurePath

from blend.domain.readings import READINGS
from blend.i18n import Text
from blend.reading.layouts.common import (
    HEADER_ROWS,
    Header,
    Hint,
    SheetTable,
    find_header,
    header_at,
    missing_columns,
    texts_in,
)
from blend.reading.layouts.concealed import ask_about_concealed
from blend.reading.layouts.crossed import read_crossed
from blend.reading.layouts.listed import read_listed
from blend.reading.layouts.lookalikes import may_count, may_hold_micronaire
from blend.reading.layouts.parts import titles_in
from blend.reading.layouts.rivals import refuse_movements
from blend.reading.layouts.wide import read_wide
from blend.reading.sheet import Sheet
from blend.tables.bale_list_format import BALE_LIST
from blend.tables.case_format import TABLES
from blend.tables.cells import as_numbers, as_text, is_blank
from blend.tables.columns import Table
from blend.tables.lot_format import SHARES
from blend.tables.rows import Findings
from blend.tables.target_format import WIDE_TARGETS, target_column
from blend.tables.words import fold, key

# Each needs more columns than those after it. The other tables look like these, so only a name tells them.
_BY_HEADERS = (
    "issued",
    "previous_shares",
    "shares",
    "limits",
    "previous_means",
    "targets",
    "previous",
    "stock",
    "demand",
    "blends",
    "classes",
)


def named_table(name: str, loosely: bool = False) -> Table | None:
    """Finds the table of this name. With `loosely` the name need only start so, as in "estoque 03-10"."""
    words = re.findall(r"[^\W\d_]+", fold(name))
    starts = [key(" ".join(words[:count])) for count in range(len(words), 0, -1)] if loosely else [key(name)]
    return next((table for start in starts for table in TABLES.values() if start in table.keys), None)


def table_by_name(sheet: Sheet) -> Table | None:
    """A plan's workbook has a sheet called Shares too, which reports those of the classes."""
    table = named_table(sheet.name or PurePath(sheet.file).stem)
    if (
        table is SHARES
        and sheet.name
        and any(key(as_text(cell)) == "audit" for row in sheet.rows[:3] for cell in row)
    ):
        return None
    return table


def read_table(sheet: Sheet, table: Table, hint: Hint | None, findings: Findings) -> SheetTable | None:
    """Reads the table in whichever layout fits, or returns None. A stock may prove to be a bale list."""
    if parsed := _read_layout(sheet, table, hint, findings):
        ask_about_concealed(parsed, findings)
    return parsed


def _read_layout(sheet: Sheet, table: Table, hint: Hint | None, findings: Findings) -> SheetTable | None:
    if table.name == "stock" and not hint and _holds_readings(sheet):
        table = BALE_LIST
    untested = (
        findings.takes_untested
        and table.name in ("bale_list", "deliveries", *(() if hint else ["stock"]))
        and lacks_micronaire(sheet, hint)
    )
    table = BALE_LIST if untested and table.name == "stock" else table
    header = find_header(sheet, table, hint)
    if header and _lacking(sheet, table, header) == ["micronaire"] * untested and not (hint and hint.across):
        if refuse_movements(sheet, table, header, findings):
            return SheetTable(table, sheet, Text("One row for each item"), {})
        return read_listed(sheet, table, header, findings)
    if table.name == "targets" and (header := find_header(sheet, WIDE_TARGETS, hint)):
        wide = "blend" in header.columns and any(map(target_column, header.others.values()))
        return read_listed(sheet, WIDE_TARGETS, header, findings) if wide else None
    if table.name == "limits":
        return read_wide(sheet, table, hint, findings)
    return read_crossed(sheet, table, hint, findings) if "code" in table.by_name else None


def _lacking(sheet: Sheet, table: Table, header: Header | None) -> list[str]:
    given = {*header.columns, *titles_in(sheet, range(header.row), table)} if header else set()
    return missing_columns(table, given)


def _looks_like_a_bale_list(sheet: Sheet) -> bool:
    """It has no piles' codes, and has bales' numbers, lots or readings."""
    header, piles = (find_header(sheet, table, None) for table in (BALE_LIST, TABLES["stock"]))
    if not header or len(header.columns) < 2:
        return False
    telling = header.columns.keys() - TABLES["stock"].by_name.keys() - {"grade", "weight", "received"}
    coded = piles and "code" in piles.columns and piles.columns["code"] != header.columns.get("location")
    return len(telling) > bool(coded)


def _holds_readings(sheet: Sheet) -> bool:
    """A stock by class has a bale list's headers too. Its micronaires are names, though, not readings."""
    header = find_header(sheet, BALE_LIST, None)
    if not header or BALE_LIST.missing(set(header.columns)):
        return False
    if "grade" not in header.columns:  # a table of piles or of blends may mention a micronaire too
        piles = header_at(sheet, header.row, TABLES["previous"], None).columns
        coded = "code" in piles and piles["code"] != header.columns.get("location")
        named = header.columns.keys() & {"bale", "lot"}
        if "bale" not in named and (coded or (not named and piles.keys() & {"code", "blend"})):
            return False
    cells = (sheet.cell(header.row + down, header.columns["micronaire"]) for down in range(1, 200))
    values = [value for cell in cells for value in as_numbers(cell).values()]
    is_no_stock = TABLES["stock"].missing(set(header_at(sheet, header.row, TABLES["stock"], None).columns))
    return (
        "bale" in header.columns
        or bool("lot" in header.columns and values and is_no_stock)
        or any(value % 1 for value in values)
        or len(header.columns.keys() & {"sci", "strength", "length"}) > 0
    )


def lacks_micronaire(sheet: Sheet, hint: Hint | None = None) -> bool:
    """Does it name bales or lots, with no column that holds micronaires or piles' codes?"""
    header = find_header(sheet, BALE_LIST, hint)
    if not header or header.columns.keys() & {"micronaire", "category"} or may_hold_micronaire(sheet, header):
        return False
    others = header_at(sheet, header.row, TABLES["previous"], hint).columns
    coded = "code" in others and others["code"] not in (
        header.columns.get("location"),
        header.columns.get("bale"),
    )
    of_lots = "lot" in header.columns and (
        header.columns.keys() & {"bales", *READINGS} or may_count(sheet, header)
    )
    return bool("bale" in header.columns or of_lots) and not (coded or "blend" in others)


def guess_table(sheet: Sheet) -> Table | None:
    loose = [named_table(name, loosely=True) for name in (sheet.name, PurePath(sheet.file).stem)]
    for table in (*filter(None, loose), *(TABLES[name] for name in _BY_HEADERS)):
        header = find_header(sheet, table, None)
        if table.name == "classes" and table not in loose and header and header.others:
            continue  # limits with unknown headers also have these two columns
        if table.name == "targets" and not (header and "reading" in header.columns):
            if table not in loose:
                continue
            table = TABLES["blends"] if holds_blends(sheet) else table
        top = replace(sheet, rows=sheet.rows[: HEADER_ROWS + 200])
        if parsed := read_table(top, table, None, Findings()):
            return TABLES[parsed.table.name]
    return None


def holds_blends(sheet: Sheet) -> bool:
    header = find_header(sheet, TABLES["blends"], None)
    return bool(header and not TABLES["blends"].missing(set(header.columns)))


def likely_header(sheet: Sheet) -> tuple[int, list[str]]:
    """Returns the first row with most text in it, for a person to match by hand."""
    rows = sheet.rows[:HEADER_ROWS] or [[]]
    index = max(
        range(len(rows)), key=lambda r: sum(isinstance(cell, str) and not is_blank(cell) for cell in rows[r])
    )
    return index, [as_text(cell) for cell in rows[index] if not is_blank(cell)]


def _has_no_header(sheet: Sheet) -> bool:
    """Even the row with most words has figures, and the rows after it have them in the same columns."""
    rows = [texts for row in range(HEADER_ROWS) if len(texts := texts_in(sheet, row)) > 1]
    figures = [{c for c, text in texts.items() if as_numbers(text)} for texts in rows]
    return bool(rows) and all(figures) and figures[0] <= set().union(*figures[1:] or figures)


def may_be_a_stock(sheet: Sheet) -> bool:
    """Can more be said of a sheet that fits no table than that it was not recognised?"""
    header = find_header(sheet, TABLES["stock"], None)
    moves = header and refuse_movements(sheet, TABLES["stock"], header, Findings())
    return bool(moves) or _looks_like_a_bale_list(sheet) or _has_no_header(sheet)


def report_unread(sheet: Sheet, table: Table, hint: Hint | None, findings: Findings) -> None:
    if table.name == "stock" and not hint and _looks_like_a_bale_list(sheet):
        table = BALE_LIST
    header = find_header(sheet, table, hint)
    if header and refuse_movements(sheet, table, header, findings):
        return
    row, headers = likely_header(sheet)
    if not hint and not (header and len(header.columns) > 1) and _has_no_header(sheet):
        text = Text(
            "There is no header row here. Add one that names the columns, or match them by hand on the Data page."
        )
    else:
        text = Text(
            "The table “{table}” needs the columns {missing}. The headers here are: {headers}. Rename them, or match them by hand on the Data page.",
            table=table.header,
            missing=[table.by_name[name].header for name in _lacking(sheet, table, header)],
            headers=headers[:20] or "–",
        )
    findings.error(sheet.place(header.row if header else row), text)
