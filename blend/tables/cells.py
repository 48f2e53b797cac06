"""Reads what one cell means: text, a number, a percentage, a date or a yes."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from blend.i18n import Text
from blend.tables.columns import Column
from blend.tables.words import fold, tidy

Cell = Any  # "" when empty; else text, a number, a date, a Percent or an Unreadable

DASHES = ("-", "–", "—", "−", "--")
ROUNDED = Text("The spreadsheet has rounded this long number. Format the column as text and enter it again.")
DAY_AND_MONTH = re.compile(r"^(\d\d?)[-/.](\d\d?)[-/.]")
_YES = ("yes", "y", "sim", "si", "s", "true", "verdadeiro", "x", "1")
_NO = ("no", "n", "nao", "false", "falso", "0", *DASHES)
_MONTHS = "jan|ene feb|fev mar apr|abr may|mai jun jul aug|ago sep|set oct|out nov dec|dez|dic"
_WITH_MARK = {
    mark: re.compile(
        rf"[-+]?(\d+|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+|(?=[{mark}]\d))([{mark}]\d*)?([eE][-+]?\d{{1,3}})?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


class Percent(float):
    """A number known to be a percentage, in points: 15 for a cell that shows 15%."""


class Padded(float):
    """A number that its cell shows as a code: 123 as a number, and 000123 as text."""

    shown: str

    def __new__(cls, value: float, shown: str = "") -> Padded:
        number = super().__new__(cls, value)
        number.shown = shown
        return number

    def __eq__(self, other: object) -> bool:
        return self.shown == other.shown if isinstance(other, Padded) else float(self) == other

    __hash__ = float.__hash__


@dataclass(frozen=True)
class Unreadable:
    """A cell that looks empty to a library and is not: an error, or a formula with no stored value."""

    error: str = ""


class BadCell(Exception):
    def __init__(self, text: Text) -> None:
        self.text = text


@dataclass(frozen=True)
class Doubtful:
    """A value that was read one way and deserves a look."""

    value: Any
    text: Text


@dataclass(frozen=True)
class NumberStyle:
    """What the other cells say about how numbers are written here."""

    decimal_mark: str = ""
    bare_integers: bool = False  # so the column is not padded to three decimals
    points: bool = False  # some plain percentage is above 1, so they are not fractions
    month_first: bool = False


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip(" \t\r\n\xa0\u200b\ufeff")


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return tidy(cell)
    if isinstance(cell, Unreadable):
        return cell.error
    if isinstance(cell, Padded):
        return cell.shown
    if isinstance(cell, float):
        return (str(int(cell)) if cell.is_integer() else f"{cell:.15g}") + "%" * isinstance(cell, Percent)
    return str(cell)


def _bare(text: str) -> str:
    text = re.sub(
        r"^(R\$|US\$|\$|€) ?| ?(%|fardos?|bales?|kg)$", "", tidy(text).replace("−", "-"), flags=re.IGNORECASE
    )
    return "-" + text[1:-1] if text.startswith("(") and text.endswith(")") else text


def as_numbers(cell: Cell) -> dict[str, float]:
    """Returns the number that the cell is under each decimal mark that fits it."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return {".": cell, ",": cell} if math.isfinite(cell) else {}
    text = _bare(cell) if isinstance(cell, str) else ""
    return {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))
        for mark, pattern in _WITH_MARK.items()
        if pattern.fullmatch(text)
    }


def decimal_mark(cells: Iterable[Cell]) -> str:
    """Returns the decimal mark that these cells use, or "" unless they show one and agree on it."""
    marks = {
        next(iter(numbers))
        for cell in cells
        if isinstance(cell, str) and len(numbers := as_numbers(cell)) == 1
    }
    return marks.pop() if len(marks) == 1 else ""


def is_marked_percent(cell: Cell) -> bool:
    return isinstance(cell, Percent) or (isinstance(cell, str) and cell.strip().endswith("%"))


def read_cell(cell: Cell, column: Column, style: NumberStyle) -> Any:
    """Returns the cell's value, None if it is empty, or a Doubtful. Raises BadCell."""
    if column.kind == "text" and isinstance(cell, str) and cell.isascii() and cell.isalnum():
        return cell  # most of a long list's bale numbers
    if isinstance(cell, Unreadable):
        if cell.error:
            raise BadCell(
                Text(
                    "The cell holds the error {error}. Mend the formula, or type the value.", error=cell.error
                )
            )
        raise BadCell(
            Text(
                "The cell holds a formula with no stored value. Open the file in Excel and save it, or type the value."
            )
        )
    if is_blank(cell):
        return None
    if column.kind == "text":
        return _text(cell)
    if column.kind == "date":
        swapped = style.month_first and isinstance(cell, str)
        return as_date(DAY_AND_MONTH.sub(r"\2/\1/", cell.strip()) if swapped else cell)
    if column.kind == "flag":
        return _flag(cell)
    if as_text(cell) in DASHES:
        return None if column.kind == "number" or column.in_points else _checked(0, column)
    return _number(cell, column, style)


def _text(cell: Cell) -> str | None:
    if isinstance(cell, datetime.date | datetime.time):
        raise BadCell(
            Text("The spreadsheet has turned this into a date. Format the column as text and type it again.")
        )
    if (isinstance(cell, float) and abs(cell) >= 1e15) or re.fullmatch(
        r"\d([.,]\d+)?[Ee]\+\d{2,3}", str(cell).strip()
    ):
        raise BadCell(ROUNDED)
    return as_text(cell) or None


def as_flag(cell: Cell) -> bool | None:
    word = fold(as_text(cell))
    return word in _YES if word in _YES + _NO else None


def _flag(cell: Cell) -> bool:
    if (flag := as_flag(cell)) is None:
        raise BadCell(Text("“{value}” is neither yes nor no. Type one of the two.", value=as_text(cell)))
    return flag


def month_numbered(text: str) -> str:
    for number, month in enumerate(_MONTHS.split(), 1):
        text = re.sub(rf"\b({month})[a-z]*", str(number), text)
    return text


def as_date(cell: Cell) -> datetime.date:
    if isinstance(cell, datetime.date):
        return datetime.date(cell.year, cell.month, cell.day)
    text = fold(as_text(cell))
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):  # a spreadsheet's count of days
        return datetime.date(1899, 12, 30) + datetime.timedelta(int(text[:5]))
    text = re.sub(r"[ t]\d{1,2}:\d\d.*", "", text)
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", re.sub(r"^([a-z]{3,})\.? (\d+),", r"\2 \1", text))
    parts = re.split(r"[-/., ]+(?:de )?", month_numbered(text))
    try:
        year, month_number, day = map(int, parts if len(parts[0]) == 4 else parts[::-1])
        return datetime.date(year + 2000 if year < 100 else year, month_number, day)
    except (ValueError, OverflowError):
        raise BadCell(
            Text("“{value}” is not a date. Write the day first, as in 31/12/2025.", value=as_text(cell))
        ) from None


def _number(cell: Cell, column: Column, style: NumberStyle) -> Any:
    numbers, shown = as_numbers(cell), as_text(cell)
    if not numbers or (is_marked_percent(cell) and column.kind != "percent"):
        raise BadCell(Text("“{value}” is not a number. Type digits only.", value=shown))
    small, large = min(numbers.values(), key=abs), max(numbers.values(), key=abs)
    if abs(large) > column.high or small == large:
        value = _checked(small, column)
    elif style.decimal_mark:
        value = _checked(numbers[style.decimal_mark], column)
    elif column.kind == "whole" and (small % 1 or style.bare_integers):
        text = Text(
            "“{value}” was read as {large:d}, with a thousands mark. Check that this is meant.",
            value=shown,
            large=int(large),
        )
        return Doubtful(_checked(large, column), text)
    else:
        raise BadCell(
            Text(
                "“{value}” could be {large:d} or {small}. Type it without a thousands mark, or with two or four decimals.",
                value=shown,
                large=int(large),
                small=small,
            )
        )
    if column.kind == "percent" and 0 < value <= 1 and not is_marked_percent(cell):
        if not (style.points or column.may_be_small):
            raise BadCell(
                Text(
                    "“{value}” could be {points}% or {fraction}%. Type it with a % sign.",
                    value=shown,
                    points=value,
                    fraction=value * 100,
                )
            )
        if value < 1:
            return Doubtful(
                value,
                Text(
                    "“{value}” was read as {points}%, like its neighbours, not as {fraction}%. Type it with a % sign to be sure.",
                    value=shown,
                    points=value,
                    fraction=value * 100,
                ),
            )
    return value


def _checked(value: float, column: Column) -> float:
    if not column.low <= value <= column.high:
        raise BadCell(
            Text(
                "{column} must be from {low} to {high}; this is {value}.",
                column=column.title,
                low=column.low,
                high=column.high,
                value=value,
            )
        )
    if column.kind != "whole":
        return float(value)
    if abs(value - round(value)) > 1e-9:
        raise BadCell(
            Text("{column} must be a whole number; this is {value}.", column=column.title, value=value)
        )
    return round(value)


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
