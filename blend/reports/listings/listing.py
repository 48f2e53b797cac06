"""A table for people to read, the same on screen, in the terminal and in a workbook."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from blend.i18n import _, day, number


@dataclass(frozen=True)
class Heading:
    """One column of a listing. Without `decimals`, a number shows as many as it needs."""

    title: str
    decimals: int | None = None
    help: str = ""
    is_money: bool = False

    def in_currency(self, currency: str) -> str:
        return f"{self.title} ({currency})" if self.is_money and currency else self.title

    def shown(self, value: Any) -> str:
        if value is None:
            return ""
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        if isinstance(value, int | float):
            return number(value, self.decimals)
        return day(value) if isinstance(value, datetime.date) else str(value)


@dataclass(init=False)
class Listing:
    title: str
    headings: list[Heading]
    rows: list[list[Any]]

    def __init__(self, title: str, headings: Iterable[Heading | str], rows: list[list[Any]]) -> None:
        """A column that needs only a title may be given as that title."""
        self.title, self.rows = title, rows
        self.headings = [Heading(heading) if isinstance(heading, str) else heading for heading in headings]

    @property
    def columns(self) -> list[str]:
        """The titles of the columns."""
        return [heading.title for heading in self.headings]

    def values(self, title: str) -> list[Any]:
        """Returns the values in the first column with this title."""
        index = self.columns.index(title)
        return [row[index] for row in self.rows]

    def without(self, *titles: str) -> Listing:
        """Returns a copy without the columns of these titles, and without any that is empty throughout."""
        unwanted = {self.columns.index(title) for title in titles}
        kept = [
            index
            for index in range(len(self.headings))
            if index not in unwanted and any(row[index] not in (None, "") for row in self.rows)
        ]
        rows = [[row[index] for index in kept] for row in self.rows]
        return Listing(self.title, [self.headings[index] for index in kept], rows)

    @property
    def text_rows(self) -> list[list[str]]:
        return [
            [heading.shown(value) for heading, value in zip(self.headings, row, strict=True)]
            for row in self.rows
        ]

    @property
    def numeric_columns(self) -> list[int]:
        filled = ([value for value in column if value is not None] for column in zip(*self.rows, strict=True))
        return [
            index
            for index, values in enumerate(filled)
            if values and all(isinstance(v, int | float) and not isinstance(v, bool) for v in values)
        ]
