"""Excel 97-2003. xlrd, unlike calamine, tells errors and percent formats apart."""

from __future__ import annotations

import io

import xlrd

from blend.reading.formats.xlsx import is_percent_format
from blend.reading.sheet import Sheet, check_extent
from blend.tables.cells import Cell, Percent, Unreadable


def read_xls(file: str, content: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    percent = [is_percent_format(book.format_map[xf.format_key].format_str or "") for xf in book.xf_list]

    def value(cell: xlrd.sheet.Cell) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Unreadable(xlrd.error_text_from_code.get(cell.value, "#"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_NUMBER and percent[cell.xf_index]:
            return Percent(round(cell.value * 100, 10))
        return cell.value

    sheets = []
    for source in book.sheets():
        check_extent(file, source.name, source.nrows, source.ncols)
        rows = [[value(cell) for cell in row] for row in source.get_rows()]
        merged = [((top, left), (bottom - 1, right - 1)) for top, bottom, left, right in source.merged_cells]
        sheets.append(Sheet(file, source.name, rows, merged, hidden=bool(source.visibility)))
    return sheets
