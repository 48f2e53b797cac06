"""Writes listings into a workbook whose headers filter, and repeat in print.

The XML is our own, in templates/: on 60,000 rows that is seven times as fast as XlsxWriter, and openpyxl
takes longer over a large closing stock than planning does.
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import jinja2

from blend.i18n import _
from blend.reports.excel.cells import HEADER, TITLE, WIDEST, Cells, xml_text
from blend.reports.listings.listing import Heading, Listing
from blend.tables.cells import column_letters

MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_ROWS_AT_ONCE = 5_000
_UPRIGHT_WIDTH = 110  # characters; a wider sheet is printed on its side
_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {"text": xml_text, "letter": lambda number: column_letters(number - 1)}


@dataclass(frozen=True)
class _Sheet:
    number: int
    name: str
    listings: Sequence[Listing]

    @property
    def table(self) -> Listing | None:
        """The listing that has the sheet to itself, with its headers in the first row."""
        return self.listings[0] if len(self.listings) == 1 and self.listings[0].headings else None

    @property
    def helped(self) -> list[tuple[int, Heading]]:
        """The headers that get a note, by column."""
        headings = self.table.headings if self.table else []
        return [(column, heading) for column, heading in enumerate(headings, 1) if heading.help]

    @property
    def widths(self) -> list[int]:
        widths: dict[int, int] = {}
        for listing in self.listings:
            for row in (listing.columns, *listing.rows[:: len(listing.rows) // 200 + 1]):
                for column, value in enumerate(row):
                    widths[column] = max(widths.get(column, 6), len(value) if isinstance(value, str) else 9)
        return [min(width + 4, WIDEST) for width in widths.values()]


def workbook(sheets: Mapping[str, Sequence[Listing]], page_header: Sequence[str] = ()) -> bytes:
    """Several listings on one sheet go one under the other, each with its title.

    `page_header` is the left, middle and right of the head of every printed page, before its number.
    """
    book: list[_Sheet] = []
    for number, (name, listings) in enumerate(sheets.items(), 1):
        book.append(_Sheet(number, _sheet_name(name, [sheet.name for sheet in book]), listings))
    content, cells = io.BytesIO(), Cells()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:

        def write(path: str, template: str, **values: object) -> None:
            with archive.open(path, "w") as file:
                for piece in _TEMPLATES.get_template(template).generate(**values):
                    file.write(piece.encode())

        write("[Content_Types].xml", "content_types.xml", book=book)
        write("_rels/.rels", "links.xml", links=[("officeDocument", "xl/workbook.xml")])
        write("xl/workbook.xml", "workbook.xml", book=book)
        links = [("worksheet", f"worksheets/sheet{sheet.number}.xml") for sheet in book]
        links += [("styles", "styles.xml"), ("sharedStrings", "sharedStrings.xml")]
        write("xl/_rels/workbook.xml.rels", "links.xml", links=links)
        for sheet in book:
            number, widths = sheet.number, sheet.widths
            write(
                f"xl/worksheets/sheet{number}.xml",
                "sheet.xml",
                sheet=sheet,
                widths=widths,
                rows=_rows(sheet, cells),
                sideways=sum(widths) > _UPRIGHT_WIDTH,
                page_header=_page_header(*page_header),
            )
            if sheet.helped:
                links = [("comments", f"../comments{number}.xml"), ("vmlDrawing", f"../notes{number}.vml")]
                write(f"xl/worksheets/_rels/sheet{number}.xml.rels", "links.xml", links=links)
                write(f"xl/comments{number}.xml", "comments.xml", sheet=sheet)
                write(f"xl/notes{number}.vml", "notes.vml", sheet=sheet)
        strings = "".join([f'<si><t xml:space="preserve">{text}</t></si>' for text in cells.strings])
        write("xl/sharedStrings.xml", "strings.xml", strings=strings)
        write("xl/styles.xml", "styles.xml", styles=list(cells.styles))
    return content.getvalue()


def _cut(text: str, length: int) -> str:
    """Excel's limits count UTF-16 units."""
    return text.encode("utf-16-le", "replace")[: 2 * length].decode("utf-16-le", "ignore")


def _sheet_name(name: str, taken: Sequence[str]) -> str:
    """Excel refuses a whole workbook over one name that is long, empty, repeated or oddly spelt."""
    name = re.sub(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)", " ", name)
    refused = {"", "history", *(other.casefold() for other in taken)}
    endings = (f" {number}" if number > 1 else "" for number in count(1))
    names = ((_cut(name, 31 - len(ending)) + ending).strip(" '") for ending in endings)
    return next(name for name in names if name.casefold() not in refused)


def _page_header(left: str = "", middle: str = "", right: str = "") -> str:
    """In Excel's codes, where & starts one. All of it may have 255 characters."""
    left, middle, right = (
        re.sub(r"(?<!&)((?:&&)*)&$", r"\1", _cut(part.replace("&", "&&"), 65))
        for part in (left, middle, right)
    )
    page = _("page {page} of {pages}", page="&P", pages="&N")
    return f"&L{left}&C{middle}&R{' · '.join(filter(None, (right, page)))}"


def _rows(sheet: _Sheet, cells: Cells) -> Iterator[str]:
    """The cells are made column by column and joined row by row, which keeps the loops out of Python."""
    numbers = count(1)
    for listing in sheet.listings:
        if not sheet.table:
            yield _row_pattern(1).format(next(numbers), cells.text(listing.title, TITLE))
        pattern = _row_pattern(len(listing.headings))
        yield pattern.format(next(numbers), *(cells.text(title, HEADER) for title in listing.columns))
        for start in range(0, len(listing.rows), _ROWS_AT_ONCE):
            rows = listing.rows[start : start + _ROWS_AT_ONCE]
            columns = [
                cells.column(values, heading.decimals)
                for heading, values in zip(listing.headings, zip(*rows, strict=True), strict=True)
            ]
            yield "".join(map(pattern.format, [str(next(numbers)) for _row in rows], *columns))
        next(numbers)  # an empty row before the next listing


def _row_pattern(columns: int) -> str:
    cells = (f'<c r="{column_letters(column - 1)}{{0}}"{{{column}}}' for column in range(1, columns + 1))
    return f'<row r="{{0}}">{"".join(cells)}</row>'
