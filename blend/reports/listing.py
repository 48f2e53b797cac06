"""A table for people to read, the same on screen, in the terminal and in a workbook."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from typing import Any

from blend.i18n import _, day, number


@dataclass
class Listing:
    title: str
    columns: list[str]
    rows: list[list[Any]]
    decimals: dict[int, int] = field(default_factory=dict)  # by column, for fractions
    help: dict[int, str] = field(default_factory=dict)  # by column

    def shown(self, value: Any, column: int) -> str:
        if value is None:
            return ""
        if isinstance(value, bool):
            return _("yes") if value else _("no")
        if isinstance(value, int | float):
            return number(value, self.decimals.get(column))
        return day(value) if isinstance(value, datetime.date) else str(value)

    def without(self, *columns: int) -> Listing:
        """Less these columns, and any that is empty throughout."""
        kept = [
            c
            for c in range(len(self.columns))
            if c not in columns and any(row[c] not in (None, "") for row in self.rows)
        ]
        decimals = {new: self.decimals[old] for new, old in enumerate(kept) if old in self.decimals}
        return Listing(
            self.title,
            [self.columns[c] for c in kept],
            [[row[c] for c in kept] for row in self.rows],
            decimals,
        )

    @property
    def text_rows(self) -> list[list[str]]:
        return [[self.shown(value, column) for column, value in enumerate(row)] for row in self.rows]

    @property
    def numeric_columns(self) -> list[int]:
        columns = ([value for value in own if value is not None] for own in zip(*self.rows, strict=True))
        return [
            index
            for index, values in enumerate(columns)
            if values and all(isinstance(v, int | float) and not isinstance(v, bool) for v in values)
        ]
