"""Readings that were stored while any figure was believed."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import cache
from statistics import median

from blend.domain.list_row import ListRow
from blend.domain.readings import POSSIBLE, no_cotton_has, possible_range
from blend.tables.cross_checks import A_COLUMN

_RANGES = {name: possible_range(name) for name in POSSIBLE}


def _is_possible(name: str, figure: float) -> bool:
    return name not in _RANGES or _RANGES[name][0] <= figure <= _RANGES[name][1]


def rechecked(rows: Collection[ListRow], others: Collection[ListRow] = ()) -> list[ListRow]:
    """A figure that no cotton has holds its bale out. A 0 is only dropped, as it may stand in whole trucks.

    Where most of these rows and the `others` have such figures, the column measures something else, and is left alone.
    """

    @cache
    def is_something_else(name: str) -> bool:
        figures = [figure for row in (*rows, *others) if (figure := row.readings.get(name))]
        return len(figures) >= A_COLUMN and not _is_possible(name, median(figures))

    def again(row: ListRow) -> ListRow:
        for name, figure in row.readings.items():
            if not _is_possible(name, figure) and not (figure and is_something_else(name)):
                row = replace(row, readings={k: v for k, v in row.readings.items() if k != name})
                if figure:
                    texts = {**row.texts, name: f"{figure:g}"}
                    row = replace(row, pile=None, held_out=no_cotton_has(name, figure), texts=texts)
        return row

    return list(map(again, rows))
