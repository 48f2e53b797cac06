"""What all layouts meet: header rows, merged cells, units, notes and totals."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from blend.i18n import Text
from blend.reading.sheet import Sheet
from blend.tables.cells import Cell, as_numbers, as_text, is_blank
from blend.tables.columns import Table
from blend.tables.rows import Findings, ParsedTable
from blend.tables.words import fold

HEADER_ROWS = 60  # how far down a header may stand
HEADER_COLUMNS = 1000

_TOTAL = re.compile(r"(grand |sub ?-?)?(total|totais|totals|tot|soma|sum)\b.*|.* total")
_STATISTIC = re.compile(
    r"(media|medias|average|avg|mean|minimo|maximo|min|max|desvio|std ?dev|sd|cv)\b\W*(geral|padrao|ponderada|do lote)?\W*"
)
_SUMMING = re.compile("tot|s[ou]m|m[eé]|m[ií]|m[aá]|av[eg]|desv|st?d|cv")  # in every word of the two above
_UNIT = re.compile(
    r"[(\[].*[)\]]|%|r?\$(/\w+)?|-+|un(id|idades?|its?)?\.?|fardos?|bales?|mistas?|mixes|kg|mm|in|pol|gf?/tex|[uµμ]g/\w+|n[o°]|pts|texto?"
)


@dataclass(frozen=True)
class Hint:
    """What a person said of a sheet: the table in it, and the column under each header ("" for none)."""

    table: str
    columns: Mapping[str, str] = field(default_factory=dict)
    across: bool = False  # origins run across the top


@dataclass(frozen=True)
class Header:
    row: int
    columns: dict[str, int]
    others: dict[int, str]  # headers that name no column
    doubled: list[int]  # headers that name a column a second time


@dataclass
class SheetTable(ParsedTable):
    """A table whose source is a sheet, in which a layout may look around."""

    source: Sheet


def header_at(sheet: Sheet, row: int, table: Table, hint: Hint | None) -> Header:
    ranked: dict[str, list[tuple[int, int]]] = {}
    texts = texts_in(sheet, row)
    for c, text in texts.items():
        named = (hint.columns[text], -1) if hint and text in hint.columns else table.recognise(text)
        if named and named[0] in table.by_name:
            ranked.setdefault(named[0], []).append((named[1], c))
    columns = {name: min(places)[1] for name, places in ranked.items()}
    doubled = [c for places in ranked.values() for rank, c in sorted(places)[1:] if rank == min(places)[0]]
    return Header(row, columns, {c: text for c, text in texts.items() if c not in columns.values()}, doubled)


def find_header(sheet: Sheet, table: Table, hint: Hint | None) -> Header | None:
    """Finds the first row that names most of the table's columns."""
    headers = (header_at(sheet, row, table, hint) for row in range(min(len(sheet.rows), HEADER_ROWS)))
    best = max(headers, key=lambda h: (-len(table.missing(set(h.columns))), len(h.columns)), default=None)
    return best if best and best.columns else None


def missing_columns(table: Table, columns: set[str]) -> list[str]:
    # A limits table may have empty cells, but a lost column would set every class free.
    ends = [end for end in ("min_pct", "max_pct") if end not in columns] if table.name == "limits" else []
    specification_only = len(ends) == 2 and bool(columns & {"spec_min_pct", "spec_std_pct", "spec_max_pct"})
    return table.missing(columns) + ([] if specification_only else ends)


def texts_in(sheet: Sheet, row: int) -> dict[int, str]:
    """Returns what is written in a row, by column."""
    cells = sheet.rows[row][:HEADER_COLUMNS] if 0 <= row < len(sheet.rows) else []
    return {c: as_text(cell) for c, cell in enumerate(cells) if not is_blank(cell)}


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


def skip_note(sheet: Sheet, row: int, findings: Findings) -> None:
    column = next(c for c, cell in enumerate(sheet.rows[row]) if not is_blank(cell))
    findings.warn(
        sheet.place(row, column),
        Text("“{note}” was taken for a note and skipped.", note=as_text(sheet.cell(row, column))[:80]),
    )
