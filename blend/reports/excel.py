"""Writes listings into a formatted workbook, in which text stays text."""

from __future__ import annotations

import datetime
import io
import re
from collections.abc import Mapping, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from blend.reports.listing import Listing
from blend.tables.cells import Percent

MIME = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_WIDEST = 70


def workbook(sheets: Mapping[str, Sequence[Listing]]) -> bytes:
    """Several listings on one sheet go one under the other, each with its title."""
    book = Workbook(write_only=True)
    for name, listings in sheets.items():
        sheet = book.create_sheet(re.sub(r"[\[\]:*?/\\]", " ", name)[:31])
        _lay_out(sheet, listings)
        for listing in listings:
            _write(sheet, listing, titled=len(listings) > 1)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _lay_out(sheet: Any, listings: Sequence[Listing]) -> None:
    widths: dict[int, int] = {}
    for listing in listings:
        for row in (listing.columns, *listing.rows[:200]):
            for column, value in enumerate(row):
                widths[column] = max(widths.get(column, 8), len(value) if isinstance(value, str) else 10)
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column + 1)].width = min(width + 3, _WIDEST)
    sheet.freeze_panes = "A2" if len(listings) == 1 else None
    sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = 9, 0  # A4, as many pages down as it takes
    sheet.sheet_properties.pageSetUpPr.fitToPage = True


def _write(sheet: Any, listing: Listing, titled: bool) -> None:
    if titled:
        title = _cell(sheet, listing.title)
        title.font, title.alignment = Font(bold=True, size=13), Alignment()
        sheet.append([title])
    headers = [_cell(sheet, column) for column in listing.columns]
    for heading, header in zip(listing.headings, headers, strict=True):
        header.font, header.fill = Font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="1F4E79")
        if heading.help:
            header.comment = Comment(heading.help, "", width=300)
    sheet.append(headers)
    for row in listing.rows:
        sheet.append(
            [
                _value(sheet, value, heading.decimals)
                for heading, value in zip(listing.headings, row, strict=True)
            ]
        )
    if titled:
        sheet.append([])


def _value(sheet: Any, value: Any, decimals: int | None) -> Any:
    plain_text = isinstance(value, str) and value.isalpha() and len(value) < _WIDEST
    if value is None or plain_text or (type(value) in (int, float, bool) and decimals is None):
        return value
    cell = _cell(sheet, value / 100 if isinstance(value, Percent) else value)
    if isinstance(value, Percent):
        cell.number_format = "0.0#%"
    elif isinstance(value, datetime.date):
        cell.number_format = "dd/mm/yyyy"
    elif decimals is not None and not isinstance(value, str):
        cell.number_format = ("#,##0." + "0" * decimals).rstrip(".")
    return cell


def _cell(sheet: Any, value: Any) -> Any:
    if not isinstance(value, str):
        return WriteOnlyCell(sheet, value)
    # Excel reads _x0041_ as the letter A unless its underscore is itself escaped.
    cell = WriteOnlyCell(
        sheet, re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", ILLEGAL_CHARACTERS_RE.sub(" ", value))
    )
    cell.data_type = "s"  # or a leading = would make it a formula
    if value[:1].isdigit() or value[:1] in "=+-@":
        cell.number_format = "@"  # so that it survives being edited, too
    if len(value) > _WIDEST:
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    return cell
