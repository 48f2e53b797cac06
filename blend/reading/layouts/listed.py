"""The plain layout: a row of headers, then a row for each item."""

from __future__ import annotations

import difflib

from blend.i18n import Text
from blend.reading.layouts.common import (
    Header,
    SheetTable,
    check_total,
    count_in,
    is_note,
    is_statistic,
    is_total,
    is_units,
    may_sum_up,
    merged_sources,
    skip_note,
)
from blend.reading.layouts.further import with_further_columns
from blend.reading.sheet import Sheet
from blend.tables.cells import Cell, as_numbers, as_text, is_blank
from blend.tables.columns import PER_WEIGHT, Table
from blend.tables.rows import CARRIED_DOWN, Findings, Row
from blend.tables.words import key


def read_listed(sheet: Sheet, table: Table, header: Header, findings: Findings) -> SheetTable:
    table, header = with_further_columns(sheet, table, header, findings)
    headers = {name: as_text(sheet.cell(header.row, c)) for name, c in header.columns.items()}
    parsed = SheetTable(
        table, sheet, Text("One row for each item"), headers, ignored=list(header.others.values())
    )
    _check_headers(parsed, header, findings)
    _Body(parsed, header, findings).read()
    return parsed


def _check_headers(parsed: SheetTable, header: Header, findings: Findings) -> None:
    for c in header.doubled:
        findings.error(
            parsed.source.place(header.row, c),
            Text("Two columns are called “{header}”. Rename or delete one.", header=header.others[c]),
        )
    absent = {
        k: column for column in parsed.table.columns if column.name not in header.columns for k in column.keys
    }
    for c, text in header.others.items():
        if PER_WEIGHT.search(text):
            findings.warn(
                parsed.source.place(header.row, c),
                Text(
                    "The column “{header}” was not read, as it is by weight. Give prices per bale.",
                    header=text,
                ),
            )
        elif close := difflib.get_close_matches(key(text), absent, n=1, cutoff=0.8):
            findings.warn(
                parsed.source.place(header.row, c),
                Text(
                    "The column “{header}” was not read. If it is “{column}”, rename it.",
                    header=text,
                    column=absent[close[0]].header,
                ),
            )


class _Body:
    def __init__(self, parsed: SheetTable, header: Header, findings: Findings) -> None:
        self.parsed, self.header, self.findings = parsed, header, findings
        self.sheet, self.table = parsed.source, parsed.table
        self.merged = merged_sources(self.sheet)
        self.width = max([*header.columns.values(), *header.others]) + 1
        self.total = self.subtotal = 0.0
        self.summed = 0  # rows already in the totals
        self.warned_of_carrying = False

    def read(self) -> None:
        sheet, columns, rows = self.sheet, self.header.columns, self.parsed.rows
        titles = [sheet.cell(self.header.row, c) for c in columns.values()]
        for index in range(self.header.row + 1, len(sheet.rows)):
            cells = sheet.rows[index]
            cells = cells if len(cells) >= self.width else cells + [""] * (self.width - len(cells))
            wanted = list(map(cells.__getitem__, columns.values()))
            if wanted == titles or (not rows and is_units(wanted)):
                continue
            row = Row(sheet, index, columns, dict(zip(columns, wanted, strict=False)))
            if (may_sum_up(cells) and self._is_summary(row, cells)) or all(map(is_blank, wanted)):
                continue
            gaps = "" in wanted
            if gaps and is_note(sheet, index):
                skip_note(sheet, index, self.findings)
                continue
            if not sheet.name and len(cells) > self.width and not all(map(is_blank, cells[self.width :])):
                text = Text(
                    "This row has more cells than there are headers. Put quotation marks around a value that holds the separator."
                )
                self.findings.error(sheet.place(index, self.width), text)
            if gaps:
                self._fill_gaps(row)
            rows.append(row)

    def _is_summary(self, row: Row, cells: list[Cell]) -> bool:
        """Is this a total or an average? A blend may be called Total, so a full row must also add up."""
        first = next(cell for cell in cells if not is_blank(cell))
        if self.table.lists_bales:
            names = ("bale", "lot", "origin", "grade") if "" in row.values.values() else ("bale", "lot")
            labels = (
                cell
                for name in names
                if isinstance(cell := row.values.get(name), str) and cell[-1:].isalpha()
            )
            first = next((cell for cell in labels if is_total(cell) or is_statistic(cell)), first)
        if not isinstance(first, str) or first[:1].isdigit():
            first = row["origin"]
            if not is_total(first) or row["code"] is None:
                return False
        if not (is_total(first) or is_statistic(first)):
            return False
        quantity = self.table.quantity if self.table.quantity in row.cells else ""
        for above in self.parsed.rows[self.summed :]:
            count = count_in(above[quantity]) if quantity else 1
            self.total, self.subtotal = self.total + count, self.subtotal + count
        self.summed = len(self.parsed.rows)
        sums = [self.total, self.subtotal]
        filled = {name for name, cell in row.values.items() if not is_blank(cell)}
        if not self.table.missing(filled) and first in (row["blend"], row["origin"]):
            stated = as_numbers(row[quantity]).values()
            if not (is_total(first) and self.summed and set(stated) & set(sums)) or (
                first in (row["blend"],) and "code" in filled
            ):
                return False
        if is_total(first) and quantity:
            check_total(self.parsed, (row.index, self.header.columns[quantity]), sums, self.findings)
            self.subtotal = 0
        return True

    def _fill_gaps(self, row: Row) -> None:
        """Fills empty cells from a merged cell or the row above. A merged count would be counted twice."""
        for name, column in self.header.columns.items():
            if row[name] != "" or name == self.table.quantity == "bales":
                continue
            if source := self.merged.get((row.index, column)):
                row.values[name] = self.sheet.cell(*source)
            elif self.parsed.rows and self.table.by_name[name].carried_down:
                row.values[name] = self.parsed.rows[-1][name]
                if not self.warned_of_carrying:
                    self.warned_of_carrying = True
                    self.findings.warn(row.place(name), CARRIED_DOWN)
