"""A list of lots that says the same twice: rows that were pasted again, or past mixes one under the other."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection

from blend.domain.readings import READINGS
from blend.i18n import Text
from blend.reading.layouts.common import SheetTable, ask_whether_they_count, row_numbers, texts_in
from blend.reading.sheet import Sheet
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
    rows = [row for row in parsed.rows if as_text(row["lot"]) and as_text(row["bales"]) not in ("", "0", "1")]
    groups = [*_alike(rows, sheet, but={"bales"}), *_alike(rows, sheet, but=READINGS.keys())]
    if again := {row.index for group in groups for row in group[1:]}:
        text = Text(
            "The rows {rows} repeat a lot with the same count, or with the same readings, as the rows {first}. Are they more bales?",
            first=row_numbers({group[0].index for group in groups} - again),
            rows=row_numbers(again),
        )
        ask_whether_they_count(parsed, again, "repeated-rows", text, findings)


def _alike(rows: list[Row], sheet: Sheet, but: Collection[str]) -> list[list[Row]]:
    """Rows that nothing tells apart but these columns: a recount, or a second test."""
    groups: dict[tuple[str, ...], list[Row]] = defaultdict(list)
    for row in rows:
        skipped = [row.cells[name] for name in but if name in row.cells]
        written = (cell for c, cell in enumerate(sheet.rows[row.index]) if c not in skipped)
        meant = (value for name, value in row.values.items() if name not in but)
        groups[tuple(map(as_text, (*written, *meant)))].append(row)
    return [group for group in groups.values() if len(group) > 1]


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
