"""What a bale list lacks, an unused column may hold under a header that we do not know. Its cells tell."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from typing import NamedTuple

from blend.domain.readings import READINGS
from blend.i18n import Text
from blend.reading.layouts.common import Header, count_in
from blend.reading.sheet import SAMPLED, Sheet
from blend.tables.cells import as_numbers, as_text, is_blank
from blend.tables.columns import PER_WEIGHT, Table
from blend.tables.cross_checks import HEAVIEST_BALE, LIGHTEST_BALE
from blend.tables.questions import Form, spelling
from blend.tables.rows import Findings
from blend.tables.units import POUND
from blend.tables.words import fold, key

OTHER = "other"
MOST_LOOKED_AT = 60  # columns
_MOST_IN_A_LOT = 2000
_USUAL_MICRONAIRE = (2.5, 5.5)
# Dates, money, and what else an HVI instrument prints.
_ELSEWHERE = re.compile(
    r"\b(data|date|dt|price|preco|valor|value|cv|tar[ae]|neps?|csp|amt|tr ?(cnt|ar)|trash)\b|[%$]"
)


class _Cell(NamedTuple):
    text: str
    figures: Sequence[float]
    bales: float  # of its row


def _mostly(cells: Sequence[_Cell], fits: Callable[[_Cell], object]) -> bool:
    return 3 * sum(bool(fits(cell)) for cell in cells) >= 2 * len(cells)


def _counts(cells: Sequence[_Cell], _hinted: bool) -> bool:
    """Rows that are merely numbered 1, 2, 3 count nothing."""
    figures = [count_in(cell.text) for cell in cells]
    numbered = len(cells) > 2 and figures == [figures[0] + step for step in range(len(cells))]
    return not numbered and _mostly(
        cells, lambda cell: any(0 < n <= _MOST_IN_A_LOT and not n % 1 for n in cell.figures)
    )


def _recounts(cells: Sequence[_Cell]) -> bool:
    """Beside the books' count stands the warehouse's, which is mostly the same."""
    same = sum(cell.bales > 1 and cell.bales in cell.figures for cell in cells)
    return len(cells) / 2 <= same < len(cells) and _counts(cells, False)


def _weights(cells: Sequence[_Cell], hinted: bool) -> bool:
    """Of a bale or of its lot, in kg or pounds. In tonnes, only a header can tell."""

    def fits(cell: _Cell) -> bool:
        units = (1, POUND, 1 / cell.bales, POUND / cell.bales, *[1000 / cell.bales] * hinted)
        lightest = LIGHTEST_BALE if hinted else 2 * LIGHTEST_BALE
        return any(lightest <= figure * unit <= HEAVIEST_BALE for figure in cell.figures for unit in units)

    return _mostly(cells, fits)


def _grades(cells: Sequence[_Cell], _hinted: bool) -> bool:
    return _mostly(cells, lambda cell: re.fullmatch(r"[1-8][1-5]([-.,/ ][0-8])?", cell.text))


def _lots(cells: Sequence[_Cell], hinted: bool) -> bool:
    """Codes, each of which holds for a run of rows."""
    codes = _mostly(
        cells,
        lambda cell: re.fullmatch(
            r"(?=.*\d)[\w./-]{1,20}" if hinted else r"[^\W\d]{1,3}-?\d+|\d{3,}", cell.text
        ),
    )
    runs = [text for text, _run in groupby(cell.text for cell in cells)]
    return codes and (hinted or 1 < len(runs) == len(set(runs)) <= len(cells) / 4)


def _places(cells: Sequence[_Cell], hinted: bool) -> bool:
    return hinted or _mostly(
        cells, lambda cell: re.fullmatch(r"[^\W\d]{1,3}\d{0,2}[-/. ][^\W\d]{0,3}\d{1,3}", cell.text)
    )


def _names(cells: Sequence[_Cell], hinted: bool) -> bool:
    return (
        hinted
        and _mostly(cells, lambda cell: not cell.figures)
        and not any("algod" in fold(cell.text) for cell in cells)
    )


# A weight, a bale's own number, or a count of something else.
_NO_COUNT = (
    r"wt|weight|peso|kg|lb|@|arroba|\bt\b|\bton"
    r"|\b(ref|cod\w*|seq\w*|id|serial|tag|etiqueta|inicial|first|last|primeiro|ultimo)\b"
    r"|\b(do|del?) (fardo|paca)\b|\b(bale|fardo|paca) (no?|nr|num\w*|final)\b"
    r"|amostra|sample|muestra|yarn|\b(dias|days)\b"
)
# Parts of a header that point to each meaning, and whether the cells fit it. Counts come before the weights that need them.
_LOOKS = {
    "bales": (
        rf"(?!.*({_NO_COUNT}))"
        r".*(bale|bls|fard|fds?\b|paca|qt|quan|cant|\bcount\b|pcs|pecas|vol|unid(?!ade?\b)|units|\bnos\b|stock|estoq)",
        _counts,
    ),
    "weight": (
        r".*(wt|wgt|weight|peso|kg|\blbs?\b|pound|[kq]u?ilo|liq|\bnet|\bton|\bt\b|massa|brut|gross)",
        _weights,
    ),
    "grade": (
        r"(?!.*(embal|classificador|classer)).*(\bgr\b|gra[du]|grd|\bcor\b|\bcol(ou?r|\b)|cg|tipo|class|padrao)",
        _grades,
    ),
    "lot": (r".*((?<![a-z])lo?te?(s|no|num|nr|id)?(?![a-z])|batch|partida|\bmark(s|ing)?\b)", _lots),
    "location": (
        r".*(\bloc|galp|barrac|armaz|dep[o.]|ender|quadra|\brua\b|\bbox|\bbay|rack|shed|godown|\bbin\b|\bwh(se?)?\b|stack|pilha)",
        _places,
    ),
    "origin": (r"(?!desc).*(\bprod\b|produtor|grow|forn|suppl|vend(?!as?\b)|seller|party)", _names),
}


def with_lookalikes_settled(sheet: Sheet, table: Table, header: Header, findings: Findings) -> Header:
    """Header and cells together are assumed to be right. Cells alone are only offered."""
    if not table.lists_bales or sheet.saved:
        return header
    columns, others = dict(header.columns), dict(header.others)
    if "origin" in columns and not sheet.filled_under(header.row, columns["origin"]):
        del columns["origin"]
    unused = [
        c
        for c, title in list(others.items())[:MOST_LOOKED_AT]
        if not (table.recognise(title) or _is_elsewhere(title))
        and title not in header.unwanted
        and key(title) not in map(key, findings.shared_columns)
    ]
    lacking = [name for name in _LOOKS if _lacks(sheet, header, columns, name)]
    rows = range(header.row + 1, min(len(sheet.rows), header.row + 1 + SAMPLED))

    def cells_of(c: int) -> list[_Cell]:
        count = columns.get("bales")
        return [
            _Cell(
                as_text(cell),
                [*as_numbers(cell).values()],
                1 if count is None else count_in(sheet.cell(r, count)) or 1,
            )
            for r in rows
            if not is_blank(cell := sheet.cell(r, c))
        ]

    def ask(c: int, cells: Sequence[_Cell], assumed: str | None) -> None:
        title = header.titles[c]
        answer = findings.ask(
            sheet,
            _topic(title),
            sheet.place(header.row, c),
            Text(
                "What is the column “{header}”, which holds {values}?",
                header=title,
                values=[cell.text[:20] for cell in cells[:3]] or "–",
            ),
            {each: table.by_name[each].title for each in lacking} | {OTHER: Text("Something else")},
            assumed,
            form=Form(spelling(title), (title,), header.row),
        )
        unused.remove(c)
        if answer in lacking:
            if answer in columns:
                others[columns[answer]] = header.titles[columns[answer]]
            columns[answer] = c
            del others[c]
            lacking.remove(answer)

    for c in [c for c in unused if "bales" in columns and _recounts(cells_of(c))][:1]:
        lacking.append("bales")
        ask(c, cells_of(c), OTHER)
        lacking[:] = [name for name in lacking if name != "bales"]
    for c in list(unused):
        said = findings.answers.about(spelling(header.titles[c]), _topic(header.titles[c]))
        if said in lacking:
            ask(c, cells_of(c), said)
        elif said in (OTHER, *_LOOKS):
            unused.remove(c)
    for hinted in (True, False):
        for name in list(lacking):
            words, fit = _LOOKS[name]
            for c in sorted(unused, key=lambda c: bool(re.search("brut|gross", fold(header.titles[c])))):
                pointed_to = name in lacking and (not hinted or re.match(words, _words(header.titles[c])))
                if pointed_to and (cells := cells_of(c)) and fit(cells, hinted):
                    is_needed = name == "bales" and not columns.keys() & READINGS  # lots alone say nothing
                    ask(c, cells, name if hinted else None if is_needed else OTHER)
    return replace(header, columns=columns, others=others)


def may_count(sheet: Sheet, header: Header) -> bool:
    return any(_counts(cells, False) for cells in _unknown_columns(sheet, header))


def may_hold_micronaire(sheet: Sheet, header: Header) -> bool:
    """Then the list is no untested one: a person must match that column."""
    low, high = _USUAL_MICRONAIRE
    return any(
        _mostly(cells, lambda cell: any(figure % 1 and low <= figure <= high for figure in cell.figures))
        for cells in _unknown_columns(sheet, header)
    )


def _unknown_columns(sheet: Sheet, header: Header) -> Iterator[list[_Cell]]:
    for c, title in islice(header.others.items(), MOST_LOOKED_AT):
        is_unknown = title not in header.unwanted and not _is_elsewhere(title)
        if is_unknown and (cells := sheet.filled_under(header.row, c)):
            yield [_Cell(as_text(cell), [*as_numbers(cell).values()], 1) for cell in cells]


def _is_elsewhere(title: str) -> bool:
    return bool(PER_WEIGHT.search(title) or _ELSEWHERE.search(fold(title)))


def _topic(title: str) -> str:
    return f"column:{key(title)}"


def _words(title: str) -> str:
    """NetWt and NO_OF_BALES are words too."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", title))


def _lacks(sheet: Sheet, header: Header, columns: dict[str, int], name: str) -> bool:
    if (
        name == "origin" and name in columns and name not in header.by_hand
    ):  # a gin numbers each grower's farms
        farms = key(header.titles[columns[name]]) in ("farm", "fazenda", "finca")
        return farms and all(map(as_numbers, sheet.filled_under(header.row, columns[name])))
    return name not in columns and not (name == "bales" and "bale" in columns)
