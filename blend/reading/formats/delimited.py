"""Text with any usual separator."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter

from blend.domain.errors import InputError, Place, Remark
from blend.i18n import Text
from blend.reading.formats.spaced import cell_pattern, read_spaced
from blend.reading.sheet import Sheet, check_extent
from blend.tables.cells import Cell, Unreadable

SEPARATORS = ";\t|,"
_ERROR = re.compile(r"#(N/[AD]|DIV/0!|VAL(UE|OR)!|REF!|NAME\?|NOME\?|N[UÚ]M!|NUL[LO]!|#+)")
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'('*[=+\-@#].*|\d+)""", re.DOTALL)


def _separator(text: str) -> str:
    """Picks the separator that gives most lines as many cells. A comma, also a decimal mark, loses ties."""

    def agreement(separator: str) -> float:
        rows = list(csv.reader(io.StringIO(text[:50_000], newline=""), delimiter=separator))[:200]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return widths.total() + max(widths.values(), default=0) / 2

    return max(SEPARATORS, key=agreement)


def text_cell(text: str) -> Cell:
    if kept := _KEPT_AS_TEXT.fullmatch(text):
        return kept[1] or kept[2] or ""
    return Unreadable(text) if _ERROR.fullmatch(text) else text


def _holds_rows(cell: str, separator: str, above: list[list[Cell]]) -> bool:
    """Is a later line of this cell as wide as the row above it?"""
    width = max(2, len(above[-1]) if above else 0)
    return any(line.count(separator) >= width - 1 for line in cell.splitlines()[1:])


def read_delimited(file: str, text: str) -> Sheet:
    text = text.rstrip("\x1a\x00")
    if text.startswith("```"):  # copied from a chat, with its fence
        text = re.sub(r"(?m)^```\w*", "", text)
    if "\x00" in text:
        raise ValueError("not delimited text")
    check_extent(file, "", max(text.count("\n"), text.count("\r")), 1)
    declared = re.match(r'"?sep=(.)"?\s*[\r\n]', text)
    if not declared and (pattern := cell_pattern(text)):
        return read_spaced(file, text, pattern)
    separator = declared[1] if declared else _separator(text)
    check_extent(file, "", 1, text.count(separator))
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[list[Cell]] = []
    for row in reader:
        if reader.line_num > len(rows) + 1 and any(_holds_rows(cell, separator, rows) for cell in row):
            problem = Text("A quotation mark opens here and swallows the lines below. Remove it or close it.")
            raise InputError(Remark(problem, Place(file, "", f"A{len(rows) + 1}")))
        rows.append([text_cell(cell) if cell[:1] in "='#" else cell for cell in row])
    check_extent(file, "", len(rows), max(map(len, rows), default=0))
    return Sheet(file, "", rows[1:] if declared else rows)
