"""Columns that were matched by hand, written down and found again for the next sheet of that form."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

from blend.domain.errors import Place
from blend.i18n import Text
from blend.reading.layouts.common import HEADER_ROWS, Hint, find_header, texts_in
from blend.reading.sheet import Sheet
from blend.tables.case_format import TABLES
from blend.tables.cells import column_letters
from blend.tables.questions import form_of, spelling
from blend.tables.rows import Findings

NO_HEADER = -1
MATCHING = "matching"  # the topic under which one is kept
USE_MATCHING = "columns"  # the topic of whether to go by it


def headers_in(sheet: Sheet, row: int) -> dict[int, str]:
    """Where there is no header row, a column goes by its letter."""
    if row != NO_HEADER:
        return texts_in(sheet, row)
    filled = {column for top in range(HEADER_ROWS) for column in texts_in(sheet, top)}
    return {column: column_letters(column) for column in sorted(filled)}


@dataclass
class _Lettered(Sheet):
    """A sheet with its columns' letters put above it. Its cells keep their addresses."""

    def place(self, row: int | None = None, column: int = 0) -> Place:
        return super().place(row and row - 1, column)


def headed(sheet: Sheet, hint: Hint | None) -> Sheet:
    """The sheet, such that the layouts find its headers where a person said that they are."""
    if not hint or hint.row is None:
        return sheet
    if hint.row == NO_HEADER:
        letters = map(column_letters, range(max(headers_in(sheet, NO_HEADER), default=-1) + 1))
        return replace(
            _Lettered(**vars(sheet)),
            rows=[[letter if hint.columns.get(letter) else "–" for letter in letters], *sheet.rows],
            merged=[((top + 1, left), (bottom + 1, right)) for (top, left), (bottom, right) in sheet.merged],
            hidden_rows={row + 1 for row in sheet.hidden_rows},
            struck_rows={row + 1 for row in sheet.struck_rows},
        )
    found = find_header(sheet, TABLES[hint.table], hint)
    if found and found.row < hint.row:
        return replace(sheet, rows=[*([] for _above in range(hint.row)), *sheet.rows[hint.row :]])
    return sheet


def written(sheet: Sheet, hint: Hint) -> str:
    """The header's row is counted from the form's, as titles above it come and go."""
    below = None if hint.row in (None, NO_HEADER) else (hint.row or 0) - form_of(sheet.cell).row
    columns = {spelling(header): column for header, column in hint.columns.items()}
    return json.dumps([hint.table, columns, hint.across, hint.row == NO_HEADER, below])


def earlier_hint(sheet: Sheet, findings: Findings) -> Hint | None:
    if not findings.answers.remembered:
        return None
    form = form_of(sheet.cell)
    if not (kept := findings.answers.remembered.get((form.signature, MATCHING))):
        return None
    table, columns, across, headless, below = json.loads(kept)
    row = NO_HEADER if headless else form.row + (below or 0)
    headers = [text for text in headers_in(sheet, row).values() if spelling(text) in columns]
    return Hint(table, {text: columns[spelling(text)] for text in headers}, across, row)


def confirmed(sheet: Sheet, hint: Hint | None, findings: Findings) -> Hint | None:
    """Says that an earlier matching is used, and gives it up if a person says so."""
    if not hint:
        return None
    options = {
        "matched": Text("Read it as it was matched") if hint.table else Text("Skip it, as then"),
        "headers": Text("Go by its headers"),
    }
    text = Text("A sheet like this one was matched by hand before.")
    answer = findings.ask(sheet, USE_MATCHING, sheet.place(), text, options, assumed="matched")
    return hint if answer == "matched" else None
