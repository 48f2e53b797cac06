"""A list of lots that says the same twice: rows that were pasted again, or past mixes one under the other."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict

from blend.i18n import Text
from blend.reading.layouts.common import SheetTable, ask_whether_they_count, row_numbers, texts_in
from blend.tables.cells import as_text
from blend.tables.rows import Findings, Row
from blend.tables.words import key

_OF_A_MIX = ("blend", "mix", "mistura", "mista", "laydown", "mezcla")


def ask_about_repeats(parsed: SheetTable, head: int, findings: Findings) -> None:
    sheet = parsed.source
    if (
        not parsed.table.lists_bales
        or sheet.saved
        or "bale" in parsed.headers
        or not {"lot", "bales"} <= parsed.headers.keys()
    ):
        return
    if not _is_a_stock(parsed, head, findings):
        return
    alike: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in parsed.rows:
        if as_text(row["lot"]) and as_text(row["bales"]) not in ("", "0", "1"):
            alike[tuple(map(as_text, (*sheet.rows[row.index], *row.values.values())))].append(row)
    if again := {row.index for rows in alike.values() for row in rows[1:]}:
        text = Text(
            "These rows are the same as the rows {first} above them: {rows}. Are they more bales?",
            first=row_numbers(rows[0].index for rows in alike.values() if len(rows) > 1),
            rows=row_numbers(again),
        )
        ask_whether_they_count(parsed, again, "repeated-rows", text, findings)


def _is_a_stock(parsed: SheetTable, head: int, findings: Findings) -> bool:
    """Mixes come in blocks, each under the headers again, and draw on the same lots."""
    sheet, blocks = parsed.source, defaultdict[str, set[int]](set)
    heads = [index for index in range(head, len(sheet.rows)) if sheet.rows[index] == sheet.rows[head]]
    block = head
    for row in parsed.rows:
        block = heads[bisect_left(heads, row.index) - 1]
        if lot := as_text(row["lot"]):
            blocks[lot].add(block)
    titled = any(
        key(text).startswith(_OF_A_MIX) for row in range(head) for text in texts_in(sheet, row).values()
    )
    shared = sum(len(each) > 1 for each in blocks.values())
    if not shared or not (titled or 2 * shared > len(blocks)):
        return True
    text = Text(
        "This seems to be past mixes, one under the other, and not a stock: its blocks repeat the same lots. Past mixes go in the table of bales issued."
    )
    return (
        findings.ask(
            sheet, "blocks", sheet.place(block), text, {"stock": Text("It is a stock: add the blocks up")}
        )
        is not None
    )
