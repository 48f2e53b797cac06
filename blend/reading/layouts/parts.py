"""One table in parts: a sheet or a block for each lot or grower, under a title that names it."""

from __future__ import annotations

import re

from blend.i18n import Text
from blend.reading.layouts.common import SheetTable, texts_in
from blend.reading.sheet import Sheet
from blend.tables.columns import Table
from blend.tables.rows import Findings
from blend.tables.words import fold

Titles = dict[str, tuple[str, tuple[int, int]]]  # by column: the value, and its cell

_TITLED = ("lot", "origin", "location")
_NEXT_TITLE = re.compile(r"\s+(?:[-–|/]\s+)?(?=[^\W\d]+(?: ID)?:)")
_LOT = re.compile(r"(?i)lote?(?![a-z])[ _.-]*(?:n[º°o]\.? ?)?(\S*\d\S*)")
_UNNAMED_SHEET = re.compile(r"(plan|planilha|sheet|folha|hoja|table|tabela|page|pagina)? ?(?<=[a-z ])\d*")


def titles_in(sheet: Sheet, rows: range, table: Table) -> Titles:
    """Reads titles such as "Produtor: Aurora", in one cell or in two side by side."""
    titles: Titles = {}
    for row in rows:
        texts = texts_in(sheet, row)
        for c, text in texts.items():
            whole = table.recognise(text.partition(":")[0]) and text.count(":") == 1
            for part in [text] if whole else _NEXT_TITLE.split(text):
                label, colon, value = part.partition(":")
                if lot := _LOT.fullmatch(part):
                    label, value = "lot", lot[1]
                elif not value and (colon or len(texts) == 2) and ":" not in texts.get(c + 1, ":"):
                    value = texts[c + 1]
                name = (table.recognise(label) or ("",))[0]
                if name in _TITLED and value.strip() and (colon or lot or not table.recognise(value)):
                    titles[name] = value.strip(), (row, c)
    return titles


def join(whole: SheetTable, part: SheetTable, findings: Findings) -> bool:
    """Adds a sheet to a bale list or a stock, unless it may be another copy of the same bales."""
    one_file = whole.source.file == part.source.file
    if not (part.table.lists_bales or (part.table.name == "stock" and one_file)):
        return False
    if ("bale" in whole.headers) != ("bale" in part.headers):
        return False  # a summary of the lots, beside their bales
    if whole.members is None:
        whole.members = _members(whole, one_file)
    members = _members(part, one_file)
    if not whole.members.isdisjoint(members) or (None, None) in members | whole.members:
        return False
    whole.members |= members
    whole.rows += part.rows
    whole.headers = part.headers | whole.headers
    whole.table = whole.table.widened(c for c in part.table.columns if c.name not in whole.table.by_name)
    text = Text("This was read together with {other}, as one table.", other=whole.source.place())
    findings.warn(part.source.place(), text)
    return True


def _members(parsed: SheetTable, by_sheet: bool) -> set[tuple[str | None, str | None]]:
    """Tells what a part holds. Where it names no lot, its sheet's name is the lot."""
    if not parsed.table.lists_bales:
        return {(row["origin"], None) for row in parsed.rows}
    name = parsed.source.name.strip()
    if not by_sheet or "lot" in parsed.headers or _UNNAMED_SHEET.fullmatch(fold(name)):
        return {(row["lot"], row["bale"]) for row in parsed.rows}
    lot = _LOT.fullmatch(name)
    parsed.headers["lot"] = name
    for row in parsed.rows:
        row.values["lot"] = lot[1] if lot else name
    # Lots may each number their bales from 1. Sheets named after days or months must not repeat a bale.
    sure = lot or re.fullmatch(r"(?i)l ?\d+", name)
    return {(row["lot"] if sure else None, row["bale"]) for row in parsed.rows}
