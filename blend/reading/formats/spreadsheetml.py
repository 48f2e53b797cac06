"""Excel 2003's XML spreadsheet, which many programs export as .xls."""

from __future__ import annotations

import datetime
from xml.etree.ElementTree import Element, fromstring

from blend.reading.formats.styles import Style, columns_between, style_of
from blend.reading.sheet import Sheet, check_extent
from blend.tables.cells import Cell, Unreadable

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"


def _get(element: Element | None, name: str, default: str = "") -> str:
    return default if element is None else element.get(f"{{{NAMESPACE}}}{name}", element.get(name, default))


def _is_hidden(element: Element, size: str) -> bool:
    return _get(element, "Hidden") == "1" or not float(_get(element, size, "1"))


def _styles(book: Element) -> dict[str, Style]:
    looks: dict[str, tuple[str, str]] = {}
    for style in book.findall("{*}Styles/{*}Style"):
        code, struck = looks.get(_get(style, "Parent"), ("", ""))
        looks[_get(style, "ID")] = (
            _get(style.find("{*}NumberFormat"), "Format", code).replace("Percent", "0%"),
            _get(style.find("{*}Font"), "StrikeThrough", struck),
        )
    return {name: style_of(code, struck == "1") for name, (code, struck) in looks.items()}


def _value(cell: Element, data: Element | None) -> Cell:
    if data is None:
        return Unreadable() if _get(cell, "Formula") else ""
    kind, text = _get(data, "Type"), "".join(data.itertext())
    try:
        if kind == "Number":
            return float(text)
        if kind == "DateTime":
            return datetime.date.fromisoformat(text[:10])
    except ValueError:
        return text  # exporters mark whole columns as numbers, whatever is in them
    return Unreadable(text or "#") if kind == "Error" else text == "1" if kind == "Boolean" else text


def _fill(sheet: Sheet, table: Element, styles: dict[str, Style]) -> None:
    column_styles: dict[int, str] = {}
    last = row = -1
    for element in table.findall("{*}Column"):
        first = int(_get(element, "Index", str(last + 2))) - 1
        last = first + int(_get(element, "Span", "0"))
        column_styles |= dict.fromkeys(columns_between(first, last), _get(element, "StyleID"))
        if _is_hidden(element, "Width"):
            sheet.hidden_columns.update(columns_between(first, last))
    for element in table.findall("{*}Row"):
        row, column = int(_get(element, "Index", str(row + 2))) - 1, -1
        if _is_hidden(element, "Height"):
            sheet.hidden_rows.add(row)
        for cell in element.findall("{*}Cell"):
            column = int(_get(cell, "Index", str(column + 2))) - 1
            down, across = int(_get(cell, "MergeDown", "0")), int(_get(cell, "MergeAcross", "0"))
            if down or across:
                sheet.merged.append(((row, column), (row + down, column + across)))
            if (value := _value(cell, cell.find("{*}Data"))) != "":
                check_extent(sheet.file, sheet.name, row + 1, column + 1)
                sheet.rows += [[] for _ in range(row + 1 - len(sheet.rows))]
                sheet.rows[row] += [""] * (column - len(sheet.rows[row])) + [value]
                name = _get(cell, "StyleID") or _get(element, "StyleID") or column_styles.get(column, "")
                styles.get(name, Style()).apply(sheet, row, column)
                if cell.find("{*}Data//{*}S") is not None:
                    sheet.struck_rows.add(row)
            column += across
        row += int(_get(element, "Span", "0"))


def read_spreadsheetml(file: str, text: str) -> list[Sheet]:
    book, sheets = fromstring(text.strip()), []
    styles = _styles(book)
    for source in book.findall("{*}Worksheet"):
        hidden = "Hidden" in source.findtext("{*}WorksheetOptions/{*}Visible", "")
        sheets.append(Sheet(file, _get(source, "Name"), [], hidden=hidden))
        for table in source.findall("{*}Table"):
            _fill(sheets[-1], table, styles)
    return sheets
