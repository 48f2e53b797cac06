"""Excel's binary workbook, read from its records ([MS-XLSB]): calamine drops its formats and hidden rows."""

from __future__ import annotations

from collections.abc import Iterator
from struct import pack, unpack, unpack_from

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from blend.reading.formats.package import Package
from blend.reading.formats.styles import ERRORS, Style, columns_between, format_code, style_of
from blend.reading.sheet import Sheet, check_extent
from blend.tables.cells import Cell, Unreadable

_ROW, _STRING, _FONT, _FORMAT, _STYLE, _COLUMNS = 0, 19, 43, 44, 47, 60
_PROPERTIES, _SHEET, _MERGE, _CELL_STYLES = 153, 156, 176, 617
_BLANK, _PACKED, _SHARED, _RICH = 1, 2, 7, 62
_ERROR, _FLAG, _REAL, _TEXT = (3, 11), (4, 10), (5, 9), (6, 8)  # typed, and as a formula's result
_SHORT = range(12, 19)  # the cells 1 to 7 again, without a column: each follows the last
_LAST_DAY = 2_958_465


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        head = []
        for _number in ("kind", "size"):  # seven bits a byte
            value = shift = 0
            while part[at] & 0x80:
                value, shift, at = value | (part[at] & 0x7F) << shift, shift + 7, at + 1
                if shift > 21:
                    raise ValueError("a record's head is too long")
            head.append(value | part[at] << shift)
            at += 1
        if at + head[1] > len(part):
            raise ValueError("a record is cut short")
        yield head[0], part[at : at + head[1]]
        at += head[1]


def _text(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(0, unpack_from("<i", data, at)[0])
    return data[at + 4 : end].decode("utf-16-le", "replace"), end


def _unpacked(number: int) -> float:
    value = number >> 2 if number & 2 else unpack("<d", pack("<ii", 0, number & ~3))[0]
    return value / 100 if number & 1 else float(value)


class _Book:
    def __init__(self, package: Package) -> None:
        def records(name: str) -> Iterator[tuple[int, bytes]]:
            return _records(package.read(name) if name in package else b"")

        self.epoch = WINDOWS_EPOCH
        self.struck_fonts: list[bool] = []
        self.styles: dict[int, tuple[Style, bool]] = {}  # and whether it shows a date
        codes: dict[int, str] = {}
        for kind, data in records("xl/styles.bin"):
            if kind == _FORMAT:
                codes[unpack_from("<H", data)[0]] = _text(data, 2)[0]
            elif kind == _FONT:
                self.struck_fonts.append(bool(data[2] & 8))
            elif kind == _CELL_STYLES:
                self.styles.clear()  # those before were the named styles
            elif kind == _STYLE:
                number, font = unpack_from("<HH", data, 2)
                code = format_code(number, codes)
                self.styles[len(self.styles)] = style_of(code, self._struck(font)), is_date_format(code)
        self.strings = [self._rich(data) for kind, data in records("xl/sharedStrings.bin") if kind == _STRING]

    def _struck(self, font: int) -> bool:
        return any(self.struck_fonts[font : font + 1])

    def _rich(self, data: bytes) -> tuple[str, bool]:
        text, end = _text(data, 1)
        runs = unpack_from("<I", data, end)[0] if data[0] & 1 else 0
        return text, any(self._struck(unpack_from("<H", data, end + 6 + 4 * run)[0]) for run in range(runs))

    def _value(self, kind: int, data: bytes, style: Style, is_date: bool) -> tuple[Cell, bool]:
        if kind in (_SHARED, _RICH):
            return self.strings[unpack_from("<I", data)[0]] if kind == _SHARED else self._rich(data)
        if kind in _TEXT:
            return _text(data, 0)[0], False
        if kind in _ERROR:
            return Unreadable(ERRORS.get(data[0], "#")), False
        if kind in _FLAG:
            return bool(data[0]), False
        number = unpack_from("<d", data)[0] if kind in _REAL else _unpacked(unpack_from("<i", data)[0])
        return from_excel(number, self.epoch) if is_date and 0 <= number <= _LAST_DAY else style.number(
            number
        ), False

    def fill(self, sheet: Sheet, part: bytes) -> None:
        row, column, width, plain = 0, -1, 0, (Style(), False)
        for kind, data in _records(part):
            if kind == _ROW:
                (row, row_style, height, flags), column = unpack_from("<IIHxB", data), -1
                if flags & 0x10 or (flags & 0x20 and not height):
                    sheet.hidden_rows.add(row)
                if flags & 0x40 and self.styles.get(row_style, plain)[0].struck:
                    sheet.struck_rows.add(row)
            elif kind < _STRING or kind == _RICH:
                if kind in _SHORT:
                    kind, column = kind - _SHORT[0] + _BLANK, column + 1
                else:
                    column, data = unpack_from("<I", data)[0], data[4:]
                if kind == _BLANK:
                    continue
                style, is_date = self.styles.get(int.from_bytes(data[:3], "little"), plain)
                value, struck = self._value(kind, data[4:], style, is_date)
                if row >= len(sheet.rows) or column >= width:
                    width = max(width, column + 1)
                    check_extent(sheet.file, sheet.name, max(row + 1, len(sheet.rows)), width)
                    sheet.rows += [[] for _ in range(row + 1 - len(sheet.rows))]
                cells = sheet.rows[row]
                cells += [""] * (column + 1 - len(cells))
                cells[column] = value
                if (struck or style.struck) and value != "":
                    sheet.struck_rows.add(row)
            elif kind == _COLUMNS:
                first, last, size, flags = unpack_from("<III4xB", data)
                if flags & 1 or not size:
                    sheet.hidden_columns.update(columns_between(first, last))
            elif kind == _MERGE:
                top, bottom, left, right = unpack_from("<4I", data)
                sheet.merged.append(((top, left), (bottom, right)))


def read_xlsb(file: str, package: Package) -> list[Sheet]:
    book, links, sheets = _Book(package), package.links("workbook.bin"), []
    for kind, data in _records(package.read("xl/workbook.bin")):
        if kind == _PROPERTIES and data[0] & 1:
            book.epoch = MAC_EPOCH
        elif kind == _SHEET:
            link, end = _text(data, 8)
            if "worksheets/" in links.get(link, "").lower():
                sheets.append(Sheet(file, _text(data, end)[0], [], hidden=bool(data[0])))
                book.fill(sheets[-1], package.read(links[link]))
                check_extent(file, "", 1, sum(len(row) for sheet in sheets for row in sheet.rows))
    return sheets
