"""Spells a file's lots, locations and bale numbers as the mill does. Excel drops the zeros of lot 07, and its block must hold."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from blend.domain.list_row import ListRow
from blend.domain.tags import SCANNERS_PREFIX, TagIndex, bare
from blend.i18n import Text
from blend.mill.commands.desk import Desk
from blend.mill.lookup import MOST_NAMED
from blend.mill.state import Mill
from blend.tables.rows import Findings, ParsedTable

_QUESTIONS = {
    "lot": Text(
        "These lots differ from the mill's only in zeros, case or spacing ({count}): {pairs}. Are they the same?"
    ),
    "location": Text(
        "These locations differ from the mill's only in zeros, case or spacing ({count}): {pairs}. Are they the same?"
    ),
}
_CHOICES = {"same": Text("The same"), "other": Text("Different ones")}


def respell(desk: Desk, parsed: ParsedTable, findings: Findings) -> None:
    for column in _QUESTIONS:
        _respell_names(desk.mill, parsed, column, findings)
    for row in parsed.rows if "bale" in parsed.headers else ():
        row.values["bale"] = row["bale"] and row["bale"].removeprefix(SCANNERS_PREFIX)
    if desk.mill.rows:
        _respell_bales(desk, parsed)


def _known(mill: Mill, column: str) -> Iterator[str | None]:
    for rows in (mill.rows, *mill.deliveries.values()):
        yield from (getattr(row, column) for row in rows)
    yield from mill.blocked_names(column)


def _alike(names: Iterable[str | None]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name in filter(None, dict.fromkeys(names)):
        groups[bare(name)].append(name)
    return groups


def _respell_names(mill: Mill, parsed: ParsedTable, column: str, findings: Findings) -> None:
    """Where the file or the mill has two such spellings, those tell things apart."""
    typed = _alike(row[column] for row in parsed.rows)
    known = _alike(_known(mill, column)) if typed else {}
    meant = {
        names[0]: known[key][0]
        for key, names in typed.items()
        if len(names) == len(known.get(key, ())) == 1 and names != known[key]
    }
    if not (rows := [row for row in parsed.rows if row[column] in meant] if meant else []):
        return
    pairs = [f"“{name}” = “{meant[name]}”" for name in list(meant)[:MOST_NAMED]]
    text = Text(_QUESTIONS[column].template, count=len(meant), pairs=pairs)
    place = rows[0].place(column)
    # That one name was another's says nothing of the next, so that answer is asked for again.
    if findings.ask(parsed.source, f"{column}-spelling", place, text, _CHOICES, "same", ["other"]) == "same":
        for row in rows:
            row.values[column] = meant[row[column]]


def _respell_bales(desk: Desk, parsed: ParsedTable) -> None:
    """Nothing is asked: every look-up takes 0091 and 91 of one lot for one bale."""
    if not (numbered := [row for row in parsed.rows if row["bale"]]):
        return
    held = {(lot, row.bale) for row in desk.mill.rows for lot in (row.lot, None)}
    strangers = [row for row in numbered if (row["lot"], row["bale"]) not in held]
    known = TagIndex(desk.ledger.ever_in_stock({bare(row["bale"]) for row in strangers}))
    listed = {(row["lot"], row["bale"]) for row in numbered}
    for row in strangers:
        was = known.get(ListRow(None, bale=row["bale"], lot=row["lot"]))
        if was and (row["lot"], was.bale) not in listed:
            row.values["bale"] = was.bale
            listed.add((row["lot"], was.bale))
