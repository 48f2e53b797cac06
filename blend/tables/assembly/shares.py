"""The rules on shares, and what is known of the last mixes' lots and shares."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from blend.domain.bale_list import BaleList
from blend.domain.case import EACH_VALUE, Blend, Share
from blend.domain.last_mixes import Recipe, Shares
from blend.i18n import Text
from blend.tables.assembly.blends import Dated, check_order, in_force, since
from blend.tables.lot_format import SHARES, column_named
from blend.tables.names import Names
from blend.tables.rows import Row
from blend.tables.words import fold, key, suggestion

NO_SHARES = {("origin", EACH_VALUE): Share()}  # how a history says that a blend's shares were lifted


class ShareNames:
    """Matches the columns and values that shares name to the bale lists' own spellings."""

    def __init__(self, lists: Sequence[BaleList], names: Names) -> None:
        self.lists, self.names = [rows for rows in lists if rows], names

    def column(self, row: Row) -> str:
        typed = row["column"]
        if name := column_named(typed):
            return name
        listed = {column for rows in self.lists for column in (*rows.readings, *rows.texts)}
        return next((column for column in sorted(listed) if key(column) == key(typed)), typed)

    def value(self, row: Row, column: str, warn: bool) -> str:
        """An unknown one is kept, as its bales may come later."""
        if not (typed := row["value"]):
            return EACH_VALUE
        listed = {fold(value): value for rows in self.lists for value in rows.groups(column)[1] if value}
        if warn and listed and fold(typed) not in listed:
            remedy = suggestion(typed, sorted(listed.values()))
            text = Text(
                "No bale has “{value}” in the column {column}. {remedy}",
                value=typed,
                column=row["column"],
                remedy=remedy,
            )
            self.names.findings.warn(row.place("value"), text)
        return listed.get(fold(typed), typed)


def with_shares(blends: Dated[Blend], rows: list[Row], called: ShareNames) -> Dated[Blend]:
    shares: Dated[dict[tuple[str, str], Share]] = defaultdict(lambda: defaultdict(dict))
    names = called.names
    for row in rows:
        check_order(row, "min_pct", "max_pct", names)
        if blend := names.blend(row):
            share, column = Share(**row.as_fields(SHARES.fields_in(Share))), called.column(row)
            subject = column, called.value(row, column, warn=True)
            if shares[blend][since(row)].setdefault(subject, share) != share:
                text = Text(
                    "{blend} has two different shares for {item}. Delete one.",
                    blend=blend,
                    item=" ".join(subject).strip(),
                )
                names.findings.error(row.place("column"), text)

    def at(name: str, number: int) -> Blend:
        given = in_force(shares, number).get(name, {})
        return replace(in_force(blends, number)[name], shares={} if given == NO_SHARES else given)

    return {
        name: {
            n: at(name, n)
            for n in sorted({max(n, min(versions)) for n in (*versions, *shares.get(name, ()))})
        }
        for name, versions in blends.items()
    }


def _plain(lot: str) -> str:
    """A spreadsheet drops a number's leading zeros."""
    return fold(lot).lstrip("0")


def build_previous_lots(rows: list[Row], called: ShareNames) -> Dated[Recipe]:
    """A lot takes the bale list's spelling, if only one fits. An unknown one is kept, as it may have ended."""
    spellings: dict[str, set[str]] = defaultdict(set)
    for lot in {row.lot for listed in called.lists for row in listed if row.lot} if rows else ():
        spellings[_plain(lot)].add(lot)
    recipes: Dated[Counter[str]] = defaultdict(lambda: defaultdict(Counter))
    for row in rows:
        if blend := called.names.blend(row):
            alike = spellings[_plain(row["lot"])]
            recipes[blend][since(row)][min(alike) if len(alike) == 1 else row["lot"]] += row["bales"]
    return {blend: {n: dict(+recipe) for n, recipe in dated.items()} for blend, dated in recipes.items()}


def build_previous_shares(rows: list[Row], called: ShareNames) -> Dated[Shares]:
    shares: Dated[dict[str, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    for row in rows:
        if blend := called.names.blend(row):
            column = called.column(row)
            shares[blend][since(row)].setdefault(column, {})[called.value(row, column, warn=False)] = row[
                "share_pct"
            ]
    return {blend: dict(dated) for blend, dated in shares.items()}
