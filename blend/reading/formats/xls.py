"""Excel 97-2003. xlrd, unlike calamine, tells errors and percent formats apart."""

from __future__ import annotations

import io

import xlrd

from blend.reading.formats.styles import style_of
from blend.reading.sheet import Sheet, check_extent
from blend.tables.cells import Cell, Unreadable


def read_xls(file: str, content: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    struck = {index for index, font in enumerate(book.font_list) if font.struck_out}
    styles = [
        style_of(book.format_map[xf.format_key].format_str or "", xf.font_index in struck)
        for xf in book.xf_list
    ]
    struck_styles = {index for index, style in enumerate(styles) if style.struck}

    def value(cell: xlrd.sheet.Cell) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Unreadable(xlrd.error_text_from_code.get(cell.value, "#"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return styles[cell.xf_index].number(cell.value)
        return cell.value

    sheets = []
    for source in book.sheets():
        check_extent(file, source.name, source.nrows, source.ncols)
        rows = [[value(cell) for cell in row] for row in source.get_rows()]
        merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in source.merged_cells]
        sheet = Sheet(file, source.name, rows, merged, hidden=bool(source.visibility))
        sheet.hidden_rows = {
            row for row, info in source.rowinfo_map.items() if info.hidden or not info.height
        }
        sheet.hidden_columns = {c for c, info in source.colinfo_map.items() if info.hidden or not info.width}
        if struck:
            sheet.struck_rows = _struck_rows(source, struck_styles, struck)
        sheets.append(sheet)
    return sheets


def _struck_rows(source: xlrd.sheet.Sheet, styles: set[int], fonts: set[int]) -> set[int]:
    rows = {row for row, info in source.rowinfo_map.items() if info.xf_index in styles}
    for (row, _column), runs in source.rich_text_runlist_map.items():
        if any(font in fonts for _start, font in runs):
            rows.add(row)
    for row, cells in enumerate(source.get_rows()):
        if any(cell.xf_index in styles and cell.value != "" for cell in cells):
            rows.add(row)
    return rows
