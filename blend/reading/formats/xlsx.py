"""xlsx and xlsm. Calamine reads the values; the XML tells what it hides: errors, formulas and percent formats."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree
from xml.parsers import expat

from openpyxl.utils.cell import coordinate_to_tuple
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from blend.reading.sheet import MAX_CELLS, MAX_ROWS, Sheet, check_extent
from blend.tables.cells import Percent, Unreadable


def is_percent_format(code: str) -> bool:
    """A quoted or escaped % is only a label, and does not multiply by 100."""
    return "%" in re.sub(r'"[^"]*"|\\.|_.|\[[^]]*\]', "", code)


def read_xlsx(file: str, content: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    percent_styles, marks = _percent_styles(archive), {}
    for name, path in _sheet_paths(archive).items():
        marks[name] = _scan(archive.read(path), percent_styles)
        # Before calamine, which would make room for every cell up to the farthest.
        check_extent(file, name, marks[name].rows, marks[name].columns)
    check_extent(file, "", 1, sum(mark.rows * mark.columns for mark in marks.values()))
    workbook, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for about in workbook.sheets_metadata:
        if about.typ == SheetTypeEnum.WorkSheet:
            source = workbook.get_sheet_by_name(about.name)
            rows = source.to_python(skip_empty_area=False)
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


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    return {
        sheet.attrib["name"]: posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet")
        for attribute, link in sheet.attrib.items()
        if attribute.endswith("}id")
    }


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    codes = {"9": "0%", "10": "0.00%"}
    codes |= {f.attrib["numFmtId"]: f.get("formatCode", "") for f in styles.findall("{*}numFmts/{*}numFmt")}
    formats = (codes.get(xf.get("numFmtId", ""), "") for xf in styles.findall("{*}cellXfs/{*}xf"))
    return {str(index) for index, code in enumerate(formats) if is_percent_format(code)}


@dataclass
class _Marks:
    rows: int = 0
    columns: int = 0
    percents: list[tuple[int, int]] = field(default_factory=list)
    unreadable: dict[tuple[int, int], Unreadable] = field(default_factory=dict)

    def apply(self, sheet: Sheet) -> None:
        for row, column in self.percents:
            value = sheet.cell(row, column)
            if isinstance(value, int | float):
                sheet.rows[row][column] = Percent(round(value * 100, 10))
        for (row, column), mark in self.unreadable.items():
            sheet.rows += [[] for _ in range(row + 1 - len(sheet.rows))]
            sheet.rows[row] += [""] * (column + 1 - len(sheet.rows[row]))
            sheet.rows[row][column] = mark


def _scan(xml: bytes, percent_styles: set[str]) -> _Marks:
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
        and "0" not in percent_styles
        and not any(b' s="%s"' % style.encode() in xml for style in percent_styles)
    )
    return _Marks(rows, columns) if plain else _CellScan(percent_styles).run(xml)


class _CellScan:
    def __init__(self, percent_styles: set[str]) -> None:
        self.percent_styles, self.marks = percent_styles, _Marks()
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
            elif self.attributes.get("s", "0") in self.percent_styles:
                marks.percents.append(at)
        self.formula = self.stored = False
        self.text = ""
