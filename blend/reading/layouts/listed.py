"""The plain layout: a row of headers, then a row for each item."""

from __future__ import annotations

import difflib
from bisect import bisect
from itertools import accumulate, islice, pairwise

from blend.i18n import Text
from blend.reading.layouts.common import (
    Header,
    SheetTable,
    beside_statistic,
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
from blend.reading.layouts.further import MOST_FURTHER, with_further_columns
from blend.reading.layouts.lookalikes import with_lookalikes_settled
from blend.reading.layouts.parts import Titles, titles_in
from blend.reading.layouts.repeats import ask_about_repeats
from blend.reading.layouts.rivals import with_rivals_settled
from blend.reading.layouts.subtotals import drop_subtotals, identity_of
from blend.reading.sheet import Sheet
from blend.tables.cells import Cell, as_numbers, as_text, is_blank
from blend.tables.columns import PER_WEIGHT, Table
from blend.tables.rows import CARRIED_DOWN, At, Findings, Row
from blend.tables.statuses import warn_if_status
from blend.tables.words import fold, key


def read_listed(sheet: Sheet, table: Table, header: Header, findings: Findings) -> SheetTable:
    header = with_rivals_settled(sheet, table, header, findings)
    header = with_lookalikes_settled(sheet, table, header, findings)
    table, header = with_further_columns(sheet, table, header, findings)
    headers = {name: header.titles[c] for name, c in header.columns.items()}
    parsed = SheetTable(
        table, sheet, Text("One row for each item"), headers, ignored=list(header.others.values())
    )
    _check_headers(parsed, header, findings)
    _Body(parsed, header, findings).read()
    ask_about_repeats(parsed, header.row, findings)
    return parsed


def _check_headers(parsed: SheetTable, header: Header, findings: Findings) -> None:
    absent = {
        k: column for column in parsed.table.columns if column.name not in header.columns for k in column.keys
    }
    for c, text in islice(header.others.items(), MOST_FURTHER):
        if parsed.table.name in ("stock", "bale_list", "deliveries", "arrivals"):
            cells = (row[c] for row in parsed.source.rows[header.row + 1 :] if len(row) > c)
            warn_if_status(text, cells, parsed.source.place(header.row, c), findings)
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
        self.width = max([*header.columns.values(), *header.titles]) + 1
        self.total = self.subtotal = 0.0
        self.summed = 0  # rows already in the totals
        self.warned_of_carrying = False
        self.identity = identity_of(header.columns)
        self.totals: list[tuple[int, int]] = []  # their cells, checked once the subtotals are gone
        self.places: dict[str, At] = dict(header.columns)
        self.titled: dict[str, str] = {}  # what the titles above say of each row

    def read(self) -> None:
        sheet, columns, rows = self.sheet, self.header.columns, self.parsed.rows
        titles = [sheet.cell(self.header.row, c) for c in columns.values()]
        units: list[Cell] = []
        read = max(columns.values()) + 1
        self._take_titles(titles_in(sheet, range(self.header.row), self.table))
        for index in range(self.header.row + 1, len(sheet.rows)):
            if not (cells := sheet.rows[index]):
                continue
            cells = cells if len(cells) >= read else cells + [""] * (read - len(cells))
            wanted = list(map(cells.__getitem__, columns.values()))
            if wanted in (titles, units):  # again on each page of a report
                continue
            row = Row(sheet, index, self.places, dict(zip(columns, wanted, strict=False)))
            if not rows and self._is_units(row):
                units = wanted
                continue
            gaps = "" in wanted
            if gaps and self._is_title(index, cells):
                continue
            summing = row.values.get(self.identity) in ("n", "N") or may_sum_up(cells)
            if (summing and self._is_summary(row, cells)) or all(map(is_blank, wanted)):
                continue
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
            if self.titled:
                row.values.update(self.titled)
            rows.append(row)
        drop_subtotals(self.parsed, self.identity, self.findings)
        self._check_totals()

    def _take_titles(self, titles: Titles) -> None:
        """A title gives what the columns lack, for the rows under it."""
        for name, (value, at) in titles.items():
            if name not in self.header.columns:
                self.titled[name], self.places = value, self.places | {name: at}
                self.parsed.headers.setdefault(name, as_text(self.sheet.cell(*at)))

    def _is_title(self, index: int, cells: list[Cell]) -> bool:
        first = next((cell for cell in cells if cell != ""), "")
        if not isinstance(first, str) or first[:1].isdigit():
            return False
        labelled = ":" in first and self.table.recognise(first.partition(":")[0])
        alone = bool(self.titled) and cells.count("") == len(cells) - 1
        titles = titles_in(self.sheet, range(index, index + 1), self.table) if labelled or alone else {}
        self._take_titles(titles)
        return bool(titles.keys() - self.header.columns.keys())

    def _is_units(self, row: Row) -> bool:
        """Among the units of a row that names nothing and has no figure, some may be unknown to us."""
        cells = [cell for cell in row.values.values() if not is_blank(cell)]
        unnamed = is_blank(row[self.identity]) and not any(map(as_numbers, cells))
        return is_units(cells) or (unnamed and 2 * sum(is_units([cell]) for cell in cells) >= len(cells))

    def _check_totals(self) -> None:
        rows, quantity = self.parsed.rows if self.totals else [], self.table.quantity
        indices, sums = [row.index for row in rows], [0, *accumulate(count_in(row[quantity]) for row in rows)]
        for (start, _), (index, column) in pairwise([(0, 0), *self.totals]):
            total = sums[bisect(indices, index)]
            check_total(
                self.parsed, (index, column), [total, total - sums[bisect(indices, start)]], self.findings
            )

    def _is_summary(self, row: Row, cells: list[Cell]) -> bool:
        """Is this a total or an average? A blend may be called Total, so a full row must also add up."""
        first = next(cell for cell in cells if not is_blank(cell))
        if self._is_group_statistic(row, cells):
            return True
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
        quantity = self.table.quantity if self.table.quantity in self.header.columns else ""
        for above in self.parsed.rows[self.summed :]:
            count = count_in(above[quantity]) if quantity else 1
            self.total, self.subtotal = self.total + count, self.subtotal + count
        self.summed = len(self.parsed.rows)
        sums = [self.total, self.subtotal]
        filled = {name for name, cell in row.values.items() if not is_blank(cell)}
        if not self.table.missing(filled) and first in (row["blend"], row["origin"]):
            if self.parsed.rows and first == self.parsed.rows[-1]["origin"]:
                return False  # an origin of that name, as in the row above
            stated = as_numbers(row[quantity]).values()
            if not (is_total(first) and self.summed and set(stated) & set(sums)) or (
                first in (row["blend"],) and "code" in filled
            ):
                return False
        if is_total(first) and quantity:
            self.totals.append((row.index, self.header.columns[quantity]))
            self.subtotal = 0
        return True

    def _is_group_statistic(self, row: Row, cells: list[Cell]) -> bool:
        """Excel labels one "L1 Média". But a grower may be Média Sorocabana, and a lot CV-12."""
        if not (self.table.quantity and self.parsed.rows) or self.identity in ("", "blend", "type"):
            return False
        name = row[self.identity]
        if not isinstance(name, str) or name.isdigit():
            return False
        label = next(cell for cell in cells if not is_blank(cell)) if is_blank(name) else name
        nobodys = self.identity == "bale" or is_blank(row["origin"] or "")
        if (rest := "" if self._counts_rows(label, row) else beside_statistic(label)) is None:
            return False
        if rest and rest in (fold(as_text(cell)) for cell in self.parsed.rows[-1].values.values()):
            return not rest.isdigit() or is_blank(name) or "" in row.values.values()
        if is_blank(name):
            return label not in (row["origin"], row["blend"], row["location"])
        return nobodys and ("lot" in rest or not any(map(str.isdigit, rest)))

    def _counts_rows(self, label: Cell, row: Row) -> bool:
        """Among statistics, N holds only counts. A lot called N has a reading, or more bales than there are rows."""
        if label not in ("n", "N"):
            return False
        figures = [max(read.values()) for cell in row.values.values() if (read := as_numbers(cell))]
        is_lone_count = len(figures) == 1 and figures[0] > len(self.parsed.rows)
        return not (is_lone_count or any(figure % 1 for figure in figures))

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
