"""OpenDocument, read from its XML: calamine drops its errors, percentages and merged cells."""

from __future__ import annotations

import datetime
import zipfile
from xml.etree.ElementTree import Element, iterparse

from blend.reading.sheet import Sheet, check_extent
from blend.tables.cells import Cell, Percent, Unreadable

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("table", "office", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


def read_ods(file: str, archive: zipfile.ZipFile) -> list[Sheet]:
    sheets: list[Sheet] = []
    row_number = cells_read = 0
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start":
                if element.tag == _TABLE + "table":
                    sheets.append(Sheet(file, element.get(_TABLE + "name", ""), []))
                    row_number = 0
            elif element.tag == _TABLE + "table-row":
                sheet, repeats = sheets[-1], int(element.get(_TABLE + "number-rows-repeated", 1))
                if cells := _row(element, sheet, row_number):
                    cells_read += repeats * len(cells)
                    check_extent(file, sheet.name, row_number + repeats, len(cells))
                    check_extent(file, sheet.name, 1, cells_read)
                    sheet.rows += [[] for _ in range(row_number - len(sheet.rows))]
                    sheet.rows += [list(cells) for _ in range(repeats)]
                row_number += repeats
                element.clear()
    return sheets


def _row(row: Element, sheet: Sheet, row_number: int) -> list[Cell]:
    cells: list[Cell] = []
    column = 0
    for element in row:
        repeats = int(element.get(_TABLE + "number-columns-repeated", 1))
        down = int(element.get(_TABLE + "number-rows-spanned", 1))
        across = int(element.get(_TABLE + "number-columns-spanned", 1))
        if down * across > 1:
            sheet.merged.append(((row_number, column), (row_number + down - 1, column + across - 1)))
        if (value := _value(element)) != "":
            check_extent(sheet.file, sheet.name, 1, column + repeats)
            cells += [""] * (column - len(cells)) + [value] * repeats
        column += repeats
    return cells


def _value(cell: Element) -> Cell:
    kind = cell.get(_OFFICE + "value-type")
    text = " ".join(map(_words, cell.findall(_TEXT + "p")))
    if cell.get(_CALC_TYPE) == "error" or (cell.get(_TABLE + "formula") and text.startswith(("#", "Err:"))):
        return Unreadable(text or "#")
    if kind in ("float", "currency"):
        return float(cell.attrib[_OFFICE + "value"])
    if kind == "percentage":
        return Percent(round(float(cell.attrib[_OFFICE + "value"]) * 100, 10))
    if kind == "date":
        return datetime.date.fromisoformat(cell.attrib[_OFFICE + "date-value"][:10])
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value") == "true"
    if cell.get(_TABLE + "formula") and kind is None and not len(cell):
        return Unreadable()
    return text or cell.get(_OFFICE + "string-value", "")


def _words(element: Element) -> str:
    space = " " if element.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break") else ""
    return space + (element.text or "") + "".join(_words(child) + (child.tail or "") for child in element)
