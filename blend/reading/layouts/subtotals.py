"""Subtotals that do not say so: rows that name no bale, lot or pile, and sum up their neighbours."""

from __future__ import annotations

import re
from itertools import accumulate
from math import isclose

from blend.i18n import Text
from blend.reading.layouts.common import SheetTable, count_in, row_numbers
from blend.tables.cells import as_numbers, is_blank
from blend.tables.rows import Findings, Row

_IDENTITIES = ("bale", "lot", "code", "type", "blend")
_DIGIT = re.compile(r"\d")
_ROUNDING = 0.051  # of a micronaire shown with one decimal


def identity_of(columns: dict[str, int]) -> str:
    """Names the column that tells one row from another."""
    return next((name for name in _IDENTITIES if name in columns), "")


def drop_subtotals(parsed: SheetTable, identity: str, findings: Findings) -> None:
    rows, quantity = parsed.rows, parsed.table.quantity
    if not (identity and quantity):
        return
    unnamed = [i for i, row in enumerate(rows) if _is_unnamed(row, identity)]
    edges, dropped = [-1, *unnamed, len(rows)], set()
    for before, at, after in zip(edges, edges[1:], edges[2:], strict=False):
        groups = [rows[before + 1 : at], rows[at + 1 : after][::-1]]
        if at in (0, len(rows) - 1):  # a grand total
            groups.append([row for row in rows if not _is_unnamed(row, identity)])
        if any(_sums_up(rows[at], group, identity, quantity) for group in groups if group):
            dropped.add(at)
    if dropped:
        text = Text(
            "These rows sum up the rows beside them, so they were skipped as subtotals: {rows}. If one is not, give its “{column}”.",
            column=parsed.headers[identity],
            rows=row_numbers(rows[at].index for at in dropped),
        )
        findings.warn(rows[min(dropped)].place(identity), text)
        rows[:] = [row for i, row in enumerate(rows) if i not in dropped]


def _is_unnamed(row: Row, identity: str) -> bool:
    """Bales, lots and codes have digits. A word in their place may be a label, unless the lot awaits its readings."""
    name = row.values[identity]
    if not isinstance(name, str) or (_DIGIT.search(name) and not name.endswith(("fardos", "bales"))):
        return False
    waiting = row["origin"] and row["micronaire"] == ""
    return is_blank(name) or (identity in ("bale", "lot", "code") and not waiting)


def _sums_up(row: Row, group: list[Row], identity: str, quantity: str) -> bool:
    """The row may sum up the whole group, or only its end, which is the part next to it."""
    if identity == "bale" and row["lot"] and row["lot"] != group[-1]["lot"]:
        return False  # a lot whose bales have no numbers yet
    for name in (quantity, "weight"):
        if (stated := count_in(row[name])) > 0:
            sums = accumulate(count_in(other[name]) for other in reversed(group))
            size = next((n for n, total in enumerate(sums, 1) if isclose(total, stated)), 0)
            if size == 1:  # the subtotal of one row repeats it
                return all(is_blank(row[k]) or row[k] == group[-1][k] for k in row.values if k != identity)
            if size:
                return is_blank(row["micronaire"] or "") or _is_mean(row, group[-size:])
    # Means alone look like a bale whose number was left out, but that would have its grade and origin.
    bare = any(is_blank(row[name]) and not is_blank(group[-1][name]) for name in ("grade", "origin"))
    return bare and not count_in(row[quantity]) and len(group) > 1 and _is_mean(row, group)


def _is_mean(row: Row, group: list[Row]) -> bool:
    """Is the row's micronaire the group's, by row or by bale?"""
    stated, *readings = (min(as_numbers(r["micronaire"]).values(), default=0) for r in (row, *group))
    counts = [count_in(other["bales"]) or 1 for other in group]
    by_bale = sum(reading * count for reading, count in zip(readings, counts, strict=True)) / (
        sum(counts) or 1
    )
    return stated > 0 and any(
        abs(stated - mean) < _ROUNDING for mean in (by_bale, sum(readings) / len(group))
    )
