"""What all layouts meet: header rows, merged cells, units, notes and totals."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from blend.i18n import Text
from blend.reading.sheet import Sheet
from blend.tables.cells import Cell, as_numbers, as_text, is_blank
from blend.tables.columns import Table
from blend.tables.rows import Findings, ParsedTable
from blend.tables.target_format import target_column
from blend.tables.words import fold

HEADER_ROWS = 60  # how far down a header may stand
HEADER_COLUMNS = 1000
LONGEST_HEADER = 200  # characters; the rest of a longer text is not looked at

_TOTAL = re.compile(
    r"(grand |sub ?-?)?(total|totais|totals|totales|tot|soma|sum|suma|resumo|summary)\b.*|.* (sub-?)?(total|soma|sum)"
)
_STATISTICS = (
    r"medias?|promedio|average|avg|mean|mediana?|minim(o|um)|maxim(o|um)|min|max|desv(io|pad)?|std?\W*dev|s\.?d|c\.?v|q9\d"
    r"|contagem|count|qtde?|amplitude"
)
_STATISTIC = re.compile(rf"({_STATISTICS})\b\W*+(geral|padrao|ponderada|do lote)?\W*")
_WITH_STATISTIC = re.compile(rf"\b({_STATISTICS})\b")
_SUMMING = re.compile(
    "tot|s[ou]m|m[eé]|m[ií]|m[aá]|av[eg]|desv|st?d|dev|c\\.?v|s\\.d|q[9t]|co[nu]|ampl"
)  # in every word above
_UNIT = re.compile(
    r"[(\[].*[)\]]|%|r?\$(/\w+)?|-+|un(id|idades?|its?)?\.?|fardos?|bales?|mistas?|mixes|kg|mm|in|pol|gf?/tex|[uµμ]g/\w+|n[o°]|pts|texto?"
)


@dataclass(frozen=True)
class Hint:
    """What a person said of a sheet: the table in it, and the column under each header ("" for none)."""

    table: str
    columns: Mapping[str, str] = field(default_factory=dict)
    across: bool = False  # origins run across the top
    row: int | None = None  # of the headers, if a person chose it; -1 for none


@dataclass(frozen=True)
class Header:
    row: int
    columns: dict[str, int]
    others: dict[int, str]  # headers that name no column
    doubled: list[int]  # headers that name a column a second time
    titles: dict[int, str]  # every header
    rivals: dict[str, list[int]]  # where several headers name one column, the likeliest first
    by_hand: set[str]  # the columns that a person matched, each to one header
    unwanted: frozenset[str] = frozenset()  # the headers that a person matched to nothing


@dataclass
class SheetTable(ParsedTable):
    """A table whose source is a sheet, in which a layout may look around."""

    source: Sheet
    members: set[tuple[str | None, str | None]] | None = None  # its lots and bales, once sheets are joined


def header_at(sheet: Sheet, row: int, table: Table, hint: Hint | None) -> Header:
    return _header_of(texts_in(sheet, row), row, table, hint)


def _header_of(texts: dict[int, str], row: int, table: Table, hint: Hint | None) -> Header:
    ranked: dict[str, list[tuple[int, int]]] = {}
    for c, text in texts.items():
        named = (hint.columns[text], -1) if hint and text in hint.columns else table.recognise(text)
        if named and named[0] in table.by_name:
            ranked.setdefault(named[0], []).append((named[1], c))
    columns = {name: min(places)[1] for name, places in ranked.items()}
    doubled = [c for places in ranked.values() for rank, c in sorted(places)[1:] if rank == min(places)[0]]
    others = {c: text for c, text in texts.items() if c not in columns.values()}
    rivals = {name: [c for _rank, c in sorted(places)] for name, places in ranked.items() if len(places) > 1}
    by_hand = {name for name, places in ranked.items() if sum(rank < 0 for rank, _c in places) == 1}
    unwanted = frozenset(text for text, name in hint.columns.items() if not name) if hint else frozenset()
    return Header(row, columns, others, doubled, texts, rivals, by_hand, unwanted)


def find_header(sheet: Sheet, table: Table, hint: Hint | None) -> Header | None:
    """Finds the first row, or pair of rows, that names most of the table's columns."""
    headers = (header_at(sheet, row, table, hint) for row in range(min(len(sheet.rows), HEADER_ROWS)))
    best = max(headers, key=lambda header: _merit(header, table), default=None)
    if best:
        above, below = (_stacked(sheet, row, table, hint) for row in (best.row, best.row + 1))
        # The row below is no row of data if it has a header in it, so then it wins a tie.
        headed = any(map(table.recognise, texts_in(sheet, best.row + 1).values()))
        choices = (below, best, above) if headed else (best, above, below)
        best = max(filter(None, choices), key=lambda header: _merit(header, table))
    return best if best and best.columns else None


def _merit(header: Header, table: Table) -> tuple[int, int]:
    targets = header.others.values() if table.name in ("blends", "targets") else ()
    return -len(table.missing(set(header.columns))), len(header.columns) + sum(
        bool(target_column(text)) for text in targets
    )


def _stacked(sheet: Sheet, row: int, table: Table, hint: Hint | None) -> Header | None:
    """Reads this row and the one above as one header, in which a word may stand over several columns."""
    upper, lower = texts_in(sheet, row - 1), texts_in(sheet, row)
    if not (upper and lower) or any(map(as_numbers, lower.values())) or is_units(list(lower.values())):
        return None
    texts, over = {}, ""
    for c in range(max(*upper, *lower) + 1):
        over, under = upper.get(c, over if c in lower else ""), lower.get(c, "")
        both = f"{over} {under}".strip()
        if over and under and is_units([under]) and not table.recognise(under):
            texts[c] = f"{over} ({under})"
        elif table.recognise(both) or (not table.lists_bales and target_column(both)):
            texts[c] = both
        elif both:
            texts[c] = under or over
    header = _header_of(texts, row, table, hint)
    return None if table.name == "limits" and header.doubled else header  # those are blends side by side


def row_numbers(indices: Iterable[int]) -> str:
    """Names rows as Excel does, with each run as its two ends."""
    runs: list[list[int]] = []
    for index in sorted(indices):
        if runs and runs[-1][1] == index:
            runs[-1][1] += 1
        else:
            runs.append([index + 1, index + 1])
    named = [str(first) if first == last else f"{first}–{last}" for first, last in runs[:30]]
    return ", ".join(named) + "…" * (len(runs) > 30)


def missing_columns(table: Table, columns: set[str]) -> list[str]:
    # A limits table may have empty cells, but a lost column would set every class free.
    ends = [end for end in ("min_pct", "max_pct") if end not in columns] if table.name == "limits" else []
    specification_only = len(ends) == 2 and bool(columns & {"spec_min_pct", "spec_std_pct", "spec_max_pct"})
    return table.missing(columns) + ([] if specification_only else ends)


def texts_in(sheet: Sheet, row: int) -> dict[int, str]:
    """Returns what is written in a row, by column."""
    cells = sheet.rows[row][:HEADER_COLUMNS] if 0 <= row < len(sheet.rows) else []
    return {c: as_text(cell)[:LONGEST_HEADER] for c, cell in enumerate(cells) if not is_blank(cell)}


def merged_sources(sheet: Sheet) -> dict[tuple[int, int], tuple[int, int]]:
    """Maps each cell that a merge covers to the cell that holds the value."""
    sources: dict[tuple[int, int], tuple[int, int]] = {}
    room = sum(map(len, sheet.rows)) + HEADER_COLUMNS
    for (top, left), (bottom, right) in sheet.merged:
        for row in range(top, min(bottom + 1, len(sheet.rows))):
            if (room := room - 1) < 0:  # only overlapping merges get here
                return sources
            sources.update(((row, column), (top, left)) for column in range(left, min(right + 1, left + 50)))
    return sources


def may_sum_up(cells: list[Cell]) -> bool:
    """Could this be a total or an average? This quick look spares most rows of a long list a slower one."""
    words = " ".join(
        [cell for cell in cells if type(cell) is str and not (cell[:1].isdigit() and cell[-1].isdigit())]
    )
    return bool(_SUMMING.search(words.lower()))


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_TOTAL.fullmatch(fold(cell)))


def is_statistic(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_STATISTIC.fullmatch(fold(cell)))


def beside_statistic(cell: Cell) -> str | None:
    """Returns the rest of a label that mentions a statistic, as "l1" of "L1 Média"."""
    rest, mentions = _WITH_STATISTIC.subn("", fold(cell)) if isinstance(cell, str) else ("", 0)
    return rest.strip(" .:-%") if mentions else None


def is_units(cells: list[Cell]) -> bool:
    return all(is_blank(cell) or _UNIT.fullmatch(fold(as_text(cell))) for cell in cells)


def is_note(sheet: Sheet, row: int) -> bool:
    """Is this row a lone sentence set apart from the others, such as a footer or a comment?"""
    filled = [cell for cell in sheet.rows[row] if not is_blank(cell)]
    if not filled or not isinstance(filled[0], str):
        return False
    text = filled[0].strip()
    set_apart = all(map(is_blank, sheet.rows[row - 1])) and " " in text
    return len(filled) == 1 and (
        set_apart or ":" in text or text.count(" ") > 3 or text.startswith(("#", "* "))
    )


def count_in(cell: Cell) -> float:
    """Reads a cell of bales leniently, as totals are only checked and a cell's faults are told elsewhere."""
    return max(as_numbers(cell).values(), key=lambda value: (value % 1 == 0, abs(value)), default=0)


def check_total(parsed: SheetTable, at: tuple[int, int], sums: list[float], findings: Findings) -> None:
    """A total may be that of everything above it or of its own block, so any of `sums` will do."""
    cell = parsed.source.cell(*at)
    if stated := as_numbers(cell):
        agrees = any(abs(value - total) < 1e-6 for value in stated.values() for total in sums)
        parsed.totals_agree = agrees and parsed.totals_agree is not False
        if not agrees:
            findings.warn(
                parsed.source.place(*at),
                Text(
                    "This total is {stated}, but its cells add up to {total}. The cells were used: check that none is missing.",
                    stated=count_in(cell),
                    total=sums[0],
                ),
            )


def ask_whether_they_count(
    parsed: SheetTable, indices: set[int], topic: str, text: Text, findings: Findings
) -> None:
    """These rows count unless a person says otherwise."""
    sheet, options = parsed.source, {"count": Text("Count them"), "skip": Text("Leave them out")}
    if findings.ask(sheet, topic, sheet.place(min(indices)), text, options, "count") == "skip":
        parsed.rows[:] = [row for row in parsed.rows if row.index not in indices]


def skip_note(sheet: Sheet, row: int, findings: Findings) -> None:
    column = next(c for c, cell in enumerate(sheet.rows[row]) if not is_blank(cell))
    findings.warn(
        sheet.place(row, column),
        Text("“{note}” was taken for a note and skipped.", note=as_text(sheet.cell(row, column))[:80]),
    )
