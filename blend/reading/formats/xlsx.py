"""xlsx and xlsm. Calamine reads the values; the XML tells what it hides: errors, formats and hidden rows."""

from __future__ import annotations

import io
import re
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from openpyxl.utils.cell import column_index_from_string, coordinate_to_tuple
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from blend.reading.formats.package import Package
from blend.reading.formats.styles import Style, columns_between, format_code, style_of
from blend.reading.sheet import MAX_CELLS, MAX_ROWS, Sheet, check_extent
from blend.tables.cells import Unreadable

_ROW_NUMBER = re.compile(rb'(<(?:row|c) r="[A-Z]*)(\d+)')
_ON = ("1", "true")
_STRUCK_TEXT = Style(struck=True)


def read_xlsx(file: str, content: bytes, package: Package) -> list[Sheet]:
    styles, struck_strings, marks = _styles(package), _struck_strings(package), {}
    for name, path in _sheet_paths(package).items():
        marks[name] = _scan(xml := package.read(path), styles, struck_strings)
        # Before calamine, which would make room for every cell up to the farthest.
        check_extent(file, name, marks[name].rows, marks[name].columns)
        if marks[name].rows > len(xml):  # a stray cell far below
            package.rewrite(path, marks[name].without_gaps(xml))
    check_extent(file, "", 1, sum(mark.rows * mark.columns for mark in marks.values()))
    workbook, sheets = CalamineWorkbook.from_filelike(io.BytesIO(package.respelt() or content)), []
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            source = workbook.get_sheet_by_name(about.name)
            rows = [
                [] if row.count("") == len(row) else row for row in source.to_python(skip_empty_area=False)
            ]
            sheet = Sheet(
                file,
                about.name,
                rows,
                source.merged_cell_ranges or [],
                about.visible != SheetVisibleEnum.Visible,
            )
            marks[about.name].apply(sheet)
            sheets.append(sheet)
    return sheets


def _sheet_paths(package: Package) -> dict[str, str]:
    targets = package.links("workbook.xml")
    return {
        sheet.attrib["name"]: targets[link]
        for sheet in ElementTree.fromstring(package.read("xl/workbook.xml")).findall(".//{*}sheet")
        for attribute, link in sheet.attrib.items()
        if attribute.endswith("}id")
    }


def _strikes(element: ElementTree.Element) -> bool:
    return any(strike.get("val", "1") in _ON for strike in element.iterfind(".//{*}strike"))


def _styles(package: Package) -> dict[str, Style]:
    """Only those that change what a cell means."""
    if "xl/styles.xml" not in package:
        return {}
    root = ElementTree.fromstring(package.read("xl/styles.xml"))
    codes = {int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in root.findall("{*}numFmts/{*}numFmt")}
    struck = {str(index) for index, font in enumerate(root.findall("{*}fonts/{*}font")) if _strikes(font)}
    styles = (
        style_of(format_code(int(xf.get("numFmtId", 0)), codes), xf.get("fontId") in struck)
        for xf in root.findall("{*}cellXfs/{*}xf")
    )
    return {str(index): style for index, style in enumerate(styles) if style}


def _struck_strings(package: Package) -> set[str]:
    xml = package.read("xl/sharedStrings.xml") if "xl/sharedStrings.xml" in package else b""
    strings = ElementTree.fromstring(xml).findall("{*}si") if b"strike" in xml else []
    return {str(index) for index, string in enumerate(strings) if _strikes(string)}


@dataclass
class _Marks:
    rows: int = 0
    columns: int = 0
    styled: list[tuple[int, int, Style]] = field(default_factory=list)
    unreadable: dict[tuple[int, int], Unreadable] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck_rows: set[int] = field(default_factory=set)
    true_rows: list[int] = field(default_factory=list)  # from 1, if the gaps between them were closed

    def without_gaps(self, xml: bytes) -> bytes:
        """Numbers the rows 1, 2, 3, if each row and cell states its number. `apply` puts them back."""
        if re.search(rb"<(\w+:)?(row|c)(>| (?!r=\"))|<\w+:row", xml):
            return xml
        self.true_rows = sorted({int(number) for _start, number in _ROW_NUMBER.findall(xml)})
        new = {number: place for place, number in enumerate(self.true_rows, 1)}
        return _ROW_NUMBER.sub(lambda match: b"%s%d" % (match[1], new[int(match[2])]), xml)

    def note_row(self, row: int, attributes: dict[str, str], styles: dict[str, Style]) -> None:
        if attributes.get("hidden") in _ON or float(attributes.get("ht", 1)) < 1:
            self.hidden_rows.add(row)
        if styles.get(attributes.get("s", ""), Style()).struck:
            self.struck_rows.add(row)

    def note_columns(self, attributes: dict[str, str]) -> None:
        if attributes.get("hidden") in _ON or not float(attributes.get("width", 1)):
            self.hidden_columns.update(
                columns_between(int(attributes["min"]) - 1, int(attributes["max"]) - 1)
            )

    def apply(self, sheet: Sheet) -> None:
        if self.true_rows:
            filled = dict(zip(self.true_rows, sheet.rows, strict=False))
            sheet.rows = [filled.get(number, []) for number in range(1, max(filled, default=0) + 1)]
        sheet.hidden_rows, sheet.hidden_columns = self.hidden_rows, self.hidden_columns
        sheet.struck_rows = self.struck_rows
        for row, column, style in self.styled:
            style.apply(sheet, row, column)
        for (row, column), mark in self.unreadable.items():
            sheet.rows += [[] for _ in range(row + 1 - len(sheet.rows))]
            sheet.rows[row] += [""] * (column + 1 - len(sheet.rows[row]))
            sheet.rows[row][column] = mark


def _attributes(tag: bytes) -> dict[str, str]:
    return dict(re.findall(r'(\w+)="([^"]*)"', tag.decode()))


def _scan(xml: bytes, styles: dict[str, Style], struck_strings: set[str]) -> _Marks:
    """Most large sheets hold plain values only, and a few byte searches show it."""
    rows = max(map(int, re.findall(rb'<row r="(\d+)"', xml)), default=MAX_ROWS + 1)
    columns = max(
        (coordinate_to_tuple(f"{c.decode()}1")[1] for c in set(re.findall(rb'<c r="([A-Z]{2,3})', xml))),
        default=26,
    )
    plain = (
        rows <= MAX_ROWS
        and rows * columns <= MAX_CELLS / 2
        # A cell with no address or one beyond the last row, or a formula.
        and not re.search(rb'<(?:c>|c (?!r="[A-Z]+\d{1,%d}")|f[> /])' % len(str(rows)), xml)
        and b't="e"' not in xml
        and "0" not in styles
        and not (struck_strings or b"<strike" in xml or b"<row>" in xml)
    )
    if not plain:
        return _CellScan(styles, struck_strings).run(xml)
    marks, numbers = _Marks(rows, columns), "|".join(styles).encode()
    for tag in re.findall(rb"<col [^>]*", xml[: xml.find(b"<sheetData")]):
        marks.note_columns(_attributes(tag))
    for row, tag in re.findall(
        rb'<row r="(\d+)"([^>]*? (?:hidden="[1t]|ht="0|s="(?:%s)")[^>]*)' % numbers, xml
    ):
        marks.note_row(int(row) - 1, _attributes(tag), styles)
    if styles and re.search(rb' s="(?:%s)"' % numbers, xml):
        for letters, row, style in re.findall(rb'<c r="([A-Z]+)(\d+)"[^>]*? s="(%s)"' % numbers, xml):
            column = column_index_from_string(letters.decode())
            marks.styled.append((int(row) - 1, column - 1, styles[style.decode()]))
    return marks


class _CellScan:
    def __init__(self, styles: dict[str, Style], struck_strings: set[str]) -> None:
        self.styles, self.struck_strings, self.marks = styles, struck_strings, _Marks()
        self.row = self.column = 0
        self.attributes: dict[str, str] = {}
        self.formula = self.stored = False
        self.text = ""
        self.column_numbers: dict[str, int] = {}

    def run(self, xml: bytes) -> _Marks:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.CharacterDataHandler = self.start, self.characters
        parser.Parse(xml, True)
        self.close_cell()
        return self.marks

    def characters(self, text: str) -> None:
        if self.stored:
            self.text += text

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("v", "is"):
            self.stored = True
        elif tag == "c":
            self.close_cell()
            self.attributes, self.column = attributes, self.column + 1
            if reference := attributes.get("r"):
                letters = reference.rstrip("0123456789")
                if letters not in self.column_numbers:
                    self.column_numbers[letters] = coordinate_to_tuple(reference)[1]
                self.row, self.column = int(reference[len(letters) :]), self.column_numbers[letters]
        elif tag == "row":
            self.close_cell()
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            self.marks.note_row(self.row - 1, attributes, self.styles)
        elif tag == "col":
            self.marks.note_columns(attributes)
        elif tag == "strike" and self.stored and attributes.get("val", "1") in _ON:
            self.marks.struck_rows.add(self.row - 1)
        elif tag == "f":
            self.formula = True
        elif tag == "extLst":
            self.close_cell()
            self.column = 0

    def close_cell(self) -> None:
        if self.column and (self.stored or self.formula):
            marks, at, kind = self.marks, (self.row - 1, self.column - 1), self.attributes.get("t")
            marks.rows, marks.columns = max(marks.rows, self.row), max(marks.columns, self.column)
            if kind == "e":
                marks.unreadable[at] = Unreadable(self.text.strip() or "#")
            elif self.formula and not (self.text.strip() or (kind == "str" and self.stored)):
                marks.unreadable[at] = Unreadable()
            elif kind == "s" and self.text.strip() in self.struck_strings:
                marks.styled.append((*at, _STRUCK_TEXT))
            elif (style := self.styles.get(self.attributes.get("s", "0"))) is not None:
                marks.styled.append((*at, style))
        self.formula = self.stored = False
        self.text = ""
