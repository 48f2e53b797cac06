"""The cross-table: a row for each code, and the origins across the top."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

from blend.domain.classes import CODED
from blend.i18n import Text
from blend.reading.layouts.common import (
    HEADER_ROWS,
    Hint,
    SheetTable,
    check_total,
    count_in,
    header_at,
    is_statistic,
    is_total,
    is_units,
    merged_sources,
    skip_note,
    texts_in,
)
from blend.reading.sheet import Sheet
from blend.tables.cells import Cell, Unreadable, as_numbers, as_text, is_blank
from blend.tables.columns import ORIGIN, Table
from blend.tables.rows import At, Findings, Row
from blend.tables.words import fold, key

_MARKERS = {*ORIGIN.keys, "procedencias", "origens", "origins", "rotuloscoluna", "columnlabels"}
_NAMED_ORIGIN = re.compile(r"(?:proced[eê]ncia|proc\.?|origem|origin)[ :_]+(.+)", re.IGNORECASE)
_BLEND_TITLE = re.compile(r"(?:mistura|blend)[ :]+(.+)", re.IGNORECASE)
_NO_ORIGIN = re.compile(
    r".*%.*|(peso|weight|kg|kilos|ton|valor|value|obs|observac\w+|notas?|notes?)\b.*|id|item|linha|row|n[o°]?\.?|#|media|average"
)


@dataclass(frozen=True)
class _Top:
    """The head of a cross-table, in one row or two."""

    row: int  # the one with the origins
    columns: dict[str, int]
    origins: dict[int, str]
    total: int | None
    ignored: list[str]
    titles: dict[int, str]


def read_crossed(sheet: Sheet, table: Table, hint: Hint | None, findings: Findings) -> SheetTable | None:
    tops = (_top_at(sheet, row, table, hint) for row in range(min(len(sheet.rows), HEADER_ROWS)))
    top = next(filter(None, tops), None)
    if top is None:
        return None
    body = _Body(sheet, table, top, hint, findings)
    if table.missing({*body.parsed.headers}):
        return None
    body.read()
    return body.parsed


def _top_at(sheet: Sheet, row: int, table: Table, hint: Hint | None) -> _Top | None:
    header = header_at(sheet, row, table, hint)
    columns, across = dict(header.columns), dict(header.others)
    marked = bool(hint and hint.across) or any(
        key(text) in _MARKERS for text in texts_in(sheet, row - 1).values()
    )
    for c, text in header.others.items():  # a corner such as "Code / Origin"
        down, *rest = re.split(r"[/\\]| x ", text)
        if rest and key(rest[0]) in _MARKERS and table.recognise(down):
            columns["code"], marked = c, True
            del across[c]
    if "code" not in columns and not columns.keys() >= set(CODED):
        corner = min(across, default=0) - 1  # left empty
        if not marked or corner < 0 or corner in columns.values() or is_blank(sheet.cell(row + 1, corner)):
            return None
        columns["code"] = corner
    if "bales" in columns:
        return None
    titles = texts_in(sheet, row)
    if "origin" in columns:  # the word here, and the origins under it
        first, below = columns.pop("origin"), texts_in(sheet, row + 1)
        if first not in below or below.keys() & set(columns.values()):
            return None
        row, marked, across = row + 1, True, dict(sorted((across | below).items()))
    left = max(columns[name] for name in ("code", *CODED) if name in columns)
    total = max(
        (c for c, text in across.items() if c > left and is_total(text)), default=None
    )  # the others are subtotals
    origins = {
        c: named[1] if (named := _NAMED_ORIGIN.fullmatch(text)) else text
        for c, text in across.items()
        if c > left
        and not is_total(text)
        and not _NO_ORIGIN.fullmatch(fold(text))
        and not _only_words(sheet, row, c)
    }
    if total is not None and min(origins, default=0) < total:
        origins = {c: name for c, name in origins.items() if c < total}
    plain = all(len(name) <= 2 or name.isdigit() or name != across[c] for c, name in origins.items())
    if not origins or not (marked or total is not None or (plain and len(origins) > 1)):
        return None
    return _Top(
        row,
        columns,
        origins,
        total,
        [text for c, text in across.items() if c not in origins and c != total],
        titles,
    )


def _only_words(sheet: Sheet, row: int, column: int) -> bool:
    cells = [
        cell
        for r in range(row + 1, min(row + 200, len(sheet.rows)))
        if not is_blank(cell := sheet.cell(r, column))
    ]
    return bool(cells) and all(
        isinstance(cell, str)
        and not as_numbers(cell)
        and sum(map(str.isalpha, cell)) > 2
        and not is_units([cell])
        for cell in cells
    )


class _Body:
    def __init__(self, sheet: Sheet, table: Table, top: _Top, hint: Hint | None, findings: Findings) -> None:
        self.sheet, self.table, self.top, self.hint, self.findings = sheet, table, top, hint, findings
        self.merged = merged_sources(sheet)
        self.carried: dict[str, tuple[Cell, At]] = {}
        self.sums: Counter[int | None] = Counter()  # by column; None for all of them
        self.block: Counter[int | None] = Counter()
        self._code_lengths: set[int] | None = None
        headers = {name: top.titles.get(c, "") for name, c in top.columns.items()}
        headers |= {"origin": ", ".join(top.origins.values()), "bales": ""}
        if table.name == "previous" and "blend" not in top.columns and self._take_title(top.row):
            headers["blend"] = as_text(self.carried["blend"][0])
        self.parsed = SheetTable(table, sheet, Text("Origins across the top"), headers, ignored=top.ignored)

    def _take_title(self, head: int) -> bool:
        """Without a column for the blend, each blend has a block of its own under its name."""
        for row in range(head - 1, max(head - 4, -1), -1):
            texts = {c: text for c, text in texts_in(self.sheet, row).items() if key(text) not in _MARKERS}
            if len(texts) == 1 and not self.table.recognise(text := texts[column := min(texts)]):
                self.carried["blend"] = (
                    named[1] if (named := _BLEND_TITLE.fullmatch(text)) else text,
                    (row, column),
                )
                return True
        return False

    def read(self) -> None:
        sheet, index = self.sheet, self.top.row
        self._check_top()
        while (index := index + 1) < len(sheet.rows):
            texts = texts_in(sheet, index)
            if not texts or (not self.parsed.rows and is_units(list(texts.values()))):
                continue
            first = next(iter(texts.values()))
            if top := self._new_top(index, texts):
                self.top, index = top, top.row
                self._check_top()
                if "blend" in self.carried and "blend" not in top.columns:
                    self._take_title(top.row)
                    self.block.clear()
            elif any(is_total(texts.get(c, "")) for c in self._label_columns(texts)):
                self._check_totals(index)
            elif is_statistic(first) or key(first) in _MARKERS:
                continue
            elif (
                len(texts) > 1
                or texts.keys() & self.top.origins.keys()
                or ("blend" in self.top.columns and self.top.columns["blend"] in texts)
            ):
                self._read_row(index)
            elif not self._is_code(first):  # a code with no bales says nothing
                self._heading(index)
        self._check_last_origin()

    def _is_code(self, text: str) -> bool:
        codes = self.top.columns.get("code", 0)
        if self._code_lengths is None:
            rows = (texts_in(self.sheet, row) for row in range(self.top.row + 1, len(self.sheet.rows)))
            self._code_lengths = {len(row[codes]) for row in rows if len(row) > 1 and codes in row}
        return len(text) in self._code_lengths and any(map(str.isdigit, text)) and " " not in text

    def _heading(self, index: int) -> None:
        """Takes words alone in a row as the next blend's name, or else skips them with a warning."""
        if "blend" in self.carried and "blend" not in self.top.columns and not self._is_sentence(index):
            self._take_title(index + 1)
            self.block.clear()
        else:
            skip_note(self.sheet, index, self.findings)

    def _is_sentence(self, index: int) -> bool:
        [text] = texts_in(self.sheet, index).values()
        return text.count(" ") > 3 or (":" in text and not _BLEND_TITLE.fullmatch(text))

    def _check_last_origin(self) -> None:
        *others, last = self.top.origins
        if (
            len(others) > 1
            and self.top.total is None
            and 0 < self.sums[last] == sum(self.sums[c] for c in others)
        ):
            text = Text(
                "The origin “{value}” holds as many bales as all the others. If it is a total, call it Total.",
                value=self.top.origins[last],
            )
            self.findings.warn(self.sheet.place(self.top.row, last), text)

    def _label_columns(self, texts: dict[int, str]) -> list[int]:
        """Lists the columns where a total row says so. A blend called Total has a code beside it."""
        code = self.top.columns.get("code", self.top.columns.get("type", 0))
        return [code] if code in texts else [c for c in texts if c < min(self.top.origins)]

    def _new_top(self, index: int, texts: dict[int, str]) -> _Top | None:
        again = any(
            texts.get(c) == title for c, title in self.top.titles.items() if c in self.top.columns.values()
        )
        return (
            _top_at(self.sheet, index, self.table, self.hint) if again or texts == self.top.titles else None
        )

    def _check_top(self) -> None:
        seen = set()
        for c, name in self.top.origins.items():
            cell = self.sheet.cell(self.top.row, c)
            if fold(name) in seen and not isinstance(cell, Unreadable):
                self.findings.error(
                    self.sheet.place(self.top.row, c),
                    Text("Two columns are called “{header}”. Rename or delete one.", header=name),
                )
            seen.add(fold(name))
        unsure = self.top.total is None and (
            self.top.ignored or any(len(name) > 3 for name in self.top.origins.values())
        )
        if unsure or any(
            not (is_total(text) or _NO_ORIGIN.fullmatch(fold(text))) for text in self.top.ignored
        ):
            self.findings.warn(
                self.sheet.place(self.top.row, min(self.top.origins)),
                Text(
                    "These columns were read as origins: {origins}. Check that they are all, and that each holds bales.",
                    origins=list(self.top.origins.values()),
                ),
            )

    def _read_row(self, index: int) -> None:
        sheet, top = self.sheet, self.top
        labels: dict[str, tuple[Cell, At]] = {}
        for name, c in top.columns.items():
            labels[name] = sheet.cell(*self.merged.get((index, c), (index, c))), c
            if name in ("blend", "application") and not is_blank(labels[name][0]):
                self.carried[name] = labels[name][0], (index, c)
        labels |= self.carried
        values, cells = ({name: pair[part] for name, pair in labels.items()} for part in (0, 1))
        total = 0.0
        for c, origin in top.origins.items():
            if not is_blank(cell := sheet.cell(index, c)):
                named = head if isinstance(head := sheet.cell(top.row, c), Unreadable) else origin
                self.parsed.rows.append(
                    Row(
                        sheet,
                        index,
                        cells | {"origin": (top.row, c), "bales": c},
                        values | {"origin": named, "bales": cell},
                    )
                )
                total += count_in(cell)
                for sums in (self.sums, self.block):
                    sums.update({c: count_in(cell), None: count_in(cell)})
        headed = {*top.origins, *top.columns.values(), *top.titles, *texts_in(sheet, top.row)}
        for c, text in texts_in(sheet, index).items():
            if (
                c not in headed
                and min(top.origins) - 1 <= c <= (top.total or max(top.origins) + 1)
                and as_numbers(text)
            ):
                self.findings.error(
                    sheet.place(index, c),
                    Text("This figure has no origin above it. Name the origin, or delete it."),
                )
        if top.total is not None:
            check_total(self.parsed, (index, top.total), [total], self.findings)

    def _check_totals(self, index: int) -> None:
        for c in (*self.top.origins, self.top.total):
            if c is not None:
                summed = None if c == self.top.total else c
                check_total(self.parsed, (index, c), [self.block[summed], self.sums[summed]], self.findings)
        self.block.clear()
