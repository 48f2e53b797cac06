"""The table of the bales that stand in releases, and the search for bales that have left the stock."""

from __future__ import annotations

import json
import sqlite3
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from blend.domain.bale_list import Laydown
from blend.domain.list_row import ListRow
from blend.mill.lookup import Issued
from blend.mill.storage import codec

COLUMNS = ", ".join(Issued._fields)


def _bare(number: str) -> str:
    """`tags.bare`, in a form that SQLite can index."""
    return f"ltrim(lower(replace(replace(replace({number}, ' ', ''), '(', ''), ')', '')), '0')"


ISSUED_KEY, STOCK_KEY = _bare("bale"), _bare("json_extract(content, '$[0].bale')")
_AMONG = "IN (SELECT value FROM json_each(?))"


def write(
    connection: sqlite3.Connection,
    number: int,
    mixes: Mapping[tuple[str, int], Laydown],
    laid: Collection[tuple[str, int]] = (),
) -> None:
    connection.execute("DELETE FROM issued WHERE number = ?", (number,))
    rows = (
        Issued(number, *mix, lot, bale, count, pile, location, mix in laid)
        for mix, bales in mixes.items()
        for (lot, bale, pile, location), count in Counter(
            (row.lot, row.bale, row.pile.label if row.pile else "", row.location) for row in bales
        ).items()
    )
    connection.executemany(
        f"INSERT INTO issued ({COLUMNS}) VALUES ({', '.join('?' * len(Issued._fields))})", rows
    )


def read(connection: sqlite3.Connection, where: str, *values: object) -> list[Issued]:
    rows = connection.execute(f"SELECT {COLUMNS} FROM issued WHERE {where} ORDER BY number, rowid", values)
    return [Issued._make((*row[:-1], bool(row[-1]))) for row in rows]


def with_keys(connection: sqlite3.Connection, keys: Iterable[str]) -> list[Issued]:
    return read(connection, f"{ISSUED_KEY} {_AMONG}", json.dumps(list(keys)))


def names(connection: sqlite3.Connection) -> Iterator[Sequence[str | None]]:
    """Each lot, location and pile that was ever issued."""
    yield from connection.execute("SELECT DISTINCT lot, location, pile FROM issued")


def ever_in_stock(connection: sqlite3.Connection, keys: Iterable[str]) -> list[ListRow]:
    """Each of these bales as the stock last had it."""
    stored = connection.execute(
        f"SELECT content FROM stock WHERE {STOCK_KEY} {_AMONG} ORDER BY since", (json.dumps(list(keys)),)
    ).fetchall()
    with codec.decoding():
        rows = [codec.read_row(json.loads(content)) for (content,) in stored]
    return list({row.key: row for row in rows}.values())
