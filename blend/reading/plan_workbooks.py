"""Recognises the workbook of a plan."""

from __future__ import annotations

from collections.abc import Sequence

from blend.i18n import Text
from blend.reading.sheet import Sheet
from blend.tables.case_format import CLOSING_STOCK
from blend.tables.cells import as_text
from blend.tables.words import key

_TOP_ROWS = 20  # of the audit, in which the verdict stands


def planned_application(sheets: Sequence[Sheet]) -> int | None:
    """The number of the application that it planned. Older workbooks give it only beside the verdict."""
    plans = {sheet.file for sheet in sheets if key(sheet.name) in map(key, CLOSING_STOCK.values())}
    for sheet in sheets:
        if sheet.file in plans and sheet.name in Text("Audit").spellings():
            for row in range(_TOP_ROWS):
                below = as_text(sheet.cell(row + 1, 0))
                if sheet.cell(row, 0) in Text("Application").spellings() and below.isdecimal():
                    return int(below)
    return None
