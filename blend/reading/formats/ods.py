"""OpenDocument, read from its XML: calamine drops its errors, percentages and merged cells."""

from __future__ import annotations

import datetime
import io
import re
from xml.etree.ElementTree import Element, fromstring, iterparse

from blend.reading.formats.package import Package
from blend.reading.formats.styles import as_displayed, columns_between
from blend.reading.sheet import Sheet, check_extent
from blend.tables.cells import Cell, Percent, Unreadable

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("table", "office", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"


class _Styles:
    """The names of the styles that strike through, and of those that hide."""

    def __init__(self) -> None:
        self.struck: set[str | None] = set()
        self.hiding: set[str | None] = set()

    def add(self, style: Element) -> None:
        looks = {name.rpartition("}")[2]: value for part in style for name, value in part.attrib.items()}
        inherited = "solid" if style.get(_STYLE + "parent-style-name") in self.struck else "none"
        if looks.get("text-line-through-style", looks.get("text-line-through-type", inherited)) != "none":
            self.struck.add(style.get(_STYLE + "name", ""))
        size = looks.get("row-height") or looks.get("column-width", "")
        if looks.get("display") == "false" or re.fullmatch(r"0(\.0+)?[a-z]+", size):
            self.hiding.add(style.get(_STYLE + "name", ""))

    def hides(self, element: Element) -> bool:
        shown = element.get(_TABLE + "visibility", "visible") == "visible"
        return not shown or element.get(_TABLE + "style-name") in self.hiding

    def strikes(self, row: Element, column_styles: dict[int, str | None]) -> bool:
        column = 0
        for cell in row if self.struck else ():
            default = row.get(_TABLE + "default-cell-style-name", column_styles.get(column))
            names = {cell.get(_TABLE + "style-name", default)}
            names.update(span.get(_TEXT + "style-name") for span in cell.iter(_TEXT + "span"))
            if len(cell) and names & self.struck:
                return True
            column += int(cell.get(_TABLE + "number-columns-repeated", 1))
        return False


def read_ods(file: str, package: Package) -> list[Sheet]:
    sheets: list[Sheet] = []
    row_number = cells_read = columns = 0
    styles = _Styles()
    column_styles: dict[int, str | None] = {}
    if "styles.xml" in package:
        for style in fromstring(package.read("styles.xml")).iterfind("{*}styles/{*}style"):
            styles.add(style)
    with io.BytesIO(package.read("content.xml")) as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start":
                if element.tag == _TABLE + "table":
                    sheets.append(
                        Sheet(file, element.get(_TABLE + "name", ""), [], hidden=styles.hides(element))
                    )
                    row_number, columns, column_styles = 0, 0, {}
            elif element.tag == _STYLE + "style":
                styles.add(element)
            elif element.tag == _TABLE + "table-column":
                first, columns = columns, columns + int(element.get(_TABLE + "number-columns-repeated", 1))
                these = columns_between(first, columns - 1)
                column_styles |= dict.fromkeys(these, element.get(_TABLE + "default-cell-style-name"))
                if styles.hides(element):
                    sheets[-1].hidden_columns.update(these)
            elif element.tag == _TABLE + "table-row":
                sheet, repeats = sheets[-1], int(element.get(_TABLE + "number-rows-repeated", 1))
                if cells := _row(element, sheet, row_number):
                    cells_read += repeats * len(cells)
                    check_extent(file, sheet.name, row_number + repeats, len(cells))
                    check_extent(file, sheet.name, 1, cells_read)
                    sheet.rows += [[] for _ in range(row_number - len(sheet.rows))]
                    sheet.rows += [list(cells) for _ in range(repeats)]
                    if styles.hides(element):
                        sheet.hidden_rows.update(range(row_number, row_number + repeats))
                    if styles.strikes(element, column_styles):
                        sheet.struck_rows.update(range(row_number, row_number + repeats))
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
        return as_displayed(float(cell.attrib[_OFFICE + "value"]), text)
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
