"""Two columns for one meaning, and lists of movements that pass for a stock."""

from __future__ import annotations

import re
from dataclasses import replace

from blend.i18n import Text
from blend.reading.layouts.common import Header, count_in
from blend.reading.sheet import SAMPLED, Sheet
from blend.tables.cells import Cell, as_numbers, as_text, column_letters, is_blank
from blend.tables.columns import Table
from blend.tables.rows import Findings
from blend.tables.words import fold

_BALANCE = re.compile(
    r"\b(saldo|sld|balance|disponive(l|is)|disponibles?|available|on hand|remaining|restantes?|estoque|stock|existencias?|atual)\b"
)
_NOT_TODAYS_BALES = re.compile(
    r"\b(inicial|anterior|opening|min\w*|kg|peso|weight|valor|value|dias|days|meses|months)\b|[$%@]"
)
_IN = re.compile(r"entradas?|compras?|recebimentos?|receipts?|purchases?|ingresos?|in")
_OUT = re.compile(r"saidas?|salidas?|consumo|baixas?|vendas?|requisicao|issues?|consumption|egresos?|out")
_CAME = re.compile(rf"\b({_IN.pattern}|recebid[oa]s?|received)$")
_LEFT = re.compile(rf"\b({_OUT.pattern}|consumid[oa]s?|issued|used|consumed)\b")
_KIND = re.compile(
    r"((tipo|tp|type)( de| of)? )?(mov|movto|moviment\w+|movimiento|movement|transaction)( type)?"
)
_DATE = re.compile(r"\b(data|date|dia|dt|fecha)\b")


def with_rivals_settled(sheet: Sheet, table: Table, header: Header, findings: Findings) -> Header:
    """Keeps one column for each meaning."""
    rivals, columns = dict(header.rivals), dict(header.columns)
    balances = _balances(sheet, header) if table.name in ("stock", "bale_list") else []
    if balances and ("bales" in columns or "bale" not in columns):
        counts = rivals.get("bales", [columns.get("bales", balances[0])])
        rivals["bales"] = list(dict.fromkeys([*counts, *balances]))
    for name, places in rivals.items():
        if name not in header.by_hand:
            columns[name] = _chosen(sheet, table, header, name, places, balances, findings)
    others = {c: title for c, title in header.titles.items() if c not in columns.values()}
    return replace(header, columns=columns, others=others)


def _chosen(
    sheet: Sheet,
    table: Table,
    header: Header,
    name: str,
    places: list[int],
    balances: list[int],
    findings: Findings,
) -> int:
    titles, meaning = header.titles, table.by_name[name].title
    filled = [c for c in places if sheet.filled_under(header.row, c)] or places[:1]
    left = [c for c in filled if c not in sheet.hidden_columns] or filled
    if len(left) == 1:
        if left[0] != places[0] or len(filled) > 1:
            text = Text(
                "{column} was read from “{header}”, and not from {others}, which is empty or hidden.",
                column=meaning,
                header=titles[left[0]],
                others=[f"“{titles[c]}”" for c in places if c not in left],
            )
            findings.warn(sheet.place(header.row, left[0]), text)
        return left[0]
    rows = range(header.row + 1, len(sheet.rows))
    if all(sheet.cell(r, c) == sheet.cell(r, left[0]) for r in rows for c in left[1:]):
        return left[0]
    # A count is never guessed, and neither is a choice between two headers that are alike.
    assumed = None if name == "bales" or set(left[1:]) & set(header.doubled) else left[0]
    if name == "bales" and len(balance := [c for c in left if c in balances]) == 1:
        others = [c for c in left if c not in balance]
        counts = ([count_in(sheet.cell(r, c)) for c in (*balance, *others)] for r in rows[:SAMPLED])
        assumed = balance[0] if all(row[0] <= max(row[1:]) for row in counts) else None
    alike = len({fold(titles[c]) for c in left}) < len(left)
    options = {column_letters(c) if alike else titles[c]: c for c in left}
    labels = {
        option: Text("“{header}”, in column {letter}", header=titles[c], letter=column_letters(c))
        for option, c in options.items()
    }
    answer = findings.ask(
        sheet,
        name,
        sheet.place(header.row, left[1]),
        Text(
            "{column} could be read from more than one column: {headers}.",
            column=meaning,
            headers=[f"“{titles[c]}”" for c in left],
        ),
        labels,
        next((option for option, c in options.items() if c == assumed), None),
    )
    return options.get(answer or "", left[0])


def _words(cell: Cell) -> str:
    return fold(as_text(cell)).replace("_", " ").strip(" .")


def _counts(sheet: Sheet, header: Header, words: re.Pattern[str]) -> list[int]:
    """Finds the columns of figures whose headers have these words."""
    free = {*header.others, header.columns.get("bales"), header.columns.get("received")}
    return [
        c
        for c, title in header.titles.items()
        if c in free
        and words.search(_words(title))
        and not (_NOT_TODAYS_BALES.search(_words(title)) or _DATE.search(_words(title)))
        and (cells := sheet.filled_under(header.row, c))
        and 2 * sum(bool(as_numbers(cell)) for cell in cells) > len(cells)
    ]


def _balances(sheet: Sheet, header: Header) -> list[int]:
    return _counts(sheet, header, _BALANCE)


def refuse_movements(sheet: Sheet, table: Table, header: Header, findings: Findings) -> bool:
    """Says so if a stock's rows are receipts and issues, whose sum is no stock."""
    column = _sign_of_movements(sheet, header) if table.name in ("stock", "bale_list") else None
    if column is not None:
        text = Text(
            "This is a list of movements and not a stock: see the column “{header}”. Export the balance of each pile, lot or bale instead.",
            header=header.titles[column],
        )
        findings.error(sheet.place(header.row, column), text)
    return column is not None


def _sign_of_movements(sheet: Sheet, header: Header) -> int | None:
    body, columns = sheet.rows[header.row + 1 :], header.columns
    for c in [*header.others, *(columns[name] for name in ("type", "grade", "status") if name in columns)]:
        sample = sheet.filled_under(header.row, c)
        kinds = _KIND.fullmatch(_words(header.titles[c])) and {_words(cell) for cell in sample}
        if (kinds and len(kinds) > 1 and all(kind[:1].isalpha() for kind in kinds)) or _tells_direction(
            sample, body, c
        ):
            return c
    dated = any(_DATE.search(_words(title)) for title in header.titles.values())
    if left := _counts(sheet, header, _LEFT):
        came = _counts(sheet, header, _CAME)
        if not _balances(sheet, header):
            return next((c for c in left if any(count_in(row[c]) for row in body if len(row) > c)), None)
        # A balance that runs down the rows has issues in rows of their own.
        rows = range(header.row + 1, len(sheet.rows))[:SAMPLED]
        moved = ([count_in(sheet.cell(r, c)) for c in (*came[:1], left[0])] for r in rows)
        if dated and came and any(out and not received for received, out in moved):
            return left[0]
    if dated and (count := columns.get("bales")) is not None:
        counts = {row[count] for row in body if len(row) > count}
        return count if any(count_in(cell) < 0 for cell in counts) else None
    return None


def _tells_direction(sample: list[Cell], body: list[list[Cell]], c: int) -> bool:
    """A column with both receipts and issues. A long list may open with many of one, so all of it is seen."""

    def direction(cell: Cell) -> str:
        word = _words(cell).partition(" ")[0]
        return (
            "in"
            if word == "e" or _IN.fullmatch(word)
            else "out"
            if word == "s" or _OUT.fullmatch(word)
            else ""
        )

    if not any(map(direction, set(sample))):
        return False
    cells = {row[c] for row in body if len(row) > c and not is_blank(row[c])}
    if all(_words(cell).startswith(("saida", "salida")) for cell in cells):
        return True
    letters = {_words(cell) for cell in cells if len(_words(cell)) == 1}
    return {"in", "out"} <= set(map(direction, cells)) and letters <= {"e", "s", "t", "a"}
