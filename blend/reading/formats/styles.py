"""What a workbook's number formats and fonts add to its values."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from openpyxl.styles.numbers import BUILTIN_FORMATS

from blend.reading.sheet import Sheet
from blend.tables.cells import Cell, Padded, Percent, is_blank

MAX_COLUMNS = 16_384
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_LITERAL = r'"[^"]*"|\\.'


@dataclass(frozen=True)
class Style:
    percent: bool = False
    mask: tuple[str, ...] = ()  # of a format such as 0000-00: "" for each digit, and the signs between
    struck: bool = False

    def __bool__(self) -> bool:
        return self.percent or self.struck or bool(self.mask)

    def apply(self, sheet: Sheet, row: int, column: int) -> None:
        value = sheet.cell(row, column)
        if self.struck and not is_blank(value):
            sheet.struck_rows.add(row)
        if type(value) in (int, float):
            sheet.rows[row][column] = self.number(value)

    def number(self, value: float) -> Cell:
        if self.percent:
            return Percent(round(value * 100, 10))
        if not self.mask or value < 0 or value % 1:
            return value
        places = self.mask.count("")
        digits = f"{int(value):0{places}d}"
        spare = len(digits) - places + 1  # the first place takes the digits that have none
        filling = iter([digits[:spare], *digits[spare:]])
        shown = "".join(sign or next(filling) for sign in self.mask)
        return value if shown == str(int(value)) else Padded(value, shown)


def format_code(number: int, custom: dict[int, str]) -> str:
    return custom.get(number) or BUILTIN_FORMATS.get(number, "")


def style_of(code: str, struck: bool = False) -> Style:
    """A quoted or escaped % is only a label, and does not multiply by 100."""
    first = re.sub(rf"({_LITERAL})|[_*].|\[[^]]*\]|;.*", r"\1", code).lstrip("#")
    bare = re.sub(_LITERAL, "", first)
    if bare.count("0") > 1 and re.fullmatch(r"[-0/ ()A-DF-Z]+", bare):
        signs = (
            re.sub(r'^\\|"', "", sign) if sign != "0" else None
            for sign in re.findall(rf"{_LITERAL}|.", first)
        )
        return Style(mask=tuple(sign or "" for sign in signs if sign != ""), struck=struck)
    return Style(percent="%" in bare, struck=struck)


def as_displayed(value: float, text: str) -> Cell:
    """For files that store what a cell shows beside its value."""
    is_code = re.fullmatch(r"0\d[-\d/. ]*|\d+([-/]\d+)+|[A-Za-z]+[- ]?0\d+", text)
    return Padded(value, text) if is_code and int(re.sub(r"\D", "", text)) == value else value


def columns_between(first: int, last: int) -> Iterable[int]:
    return range(first, min(last + 1, MAX_COLUMNS))
