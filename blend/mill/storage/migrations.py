"""The steps that make each format of the ledger from the one before. Append; never change a released one."""

from __future__ import annotations

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace

from blend.domain.bale_list import BaleList, Laydown, Laydowns
from blend.domain.case import Case
from blend.domain.classes import Bales
from blend.domain.list_row import ListRow
from blend.mill.lookup import Thing
from blend.mill.rechecking import rechecked
from blend.mill.record import Record
from blend.mill.state import Block, Mill
from blend.mill.stock import entered, rows_of
from blend.mill.storage import codec, issued, versions
from blend.mill.storage.record_codec import read_record, write_summary

APPLICATION_ID = 0x424C4E44  # "BLND"
LATEST = "revision = (SELECT max(revision) FROM records AS other WHERE other.number = records.number)"
STANDING = f"{LATEST} AND (number, revision) NOT IN voids"


def after_record(mill: Mill, record: Record, listed: BaleList | None = None) -> Mill:
    """The mill as a record that was not released in it leaves it. `listed` are the bales left, where known."""
    following = record.next_application
    following = replace(following, bale_list=following.bale_list if listed is None else listed)
    return replace(
        mill.with_tables_of(Case((replace(following, orders={}),), settings=record.model.settings)),
        rows=entered((), rows_of(following)),
        number=following.number,
        open_lots=following.open_lots,
        demand=mill.demand,
        arrivals=mill.arrivals,
        arrival_prices=mill.arrival_prices,
        deliveries={number: rows for number, rows in mill.deliveries.items() if number >= following.number},
        last_orders=following.orders,
        parallel_run=record.application.consumed is not None,
    )


def _mill_from_the_last_record(connection: sqlite3.Connection) -> None:
    """Format 1 had records alone, and the app went on from the last of them."""
    for (content,) in connection.execute(
        "SELECT content FROM records ORDER BY number DESC, revision DESC LIMIT 1"
    ).fetchall():
        record = read_record(codec.unpack(content))
        entry = versions.Entry(1, f"after-{record.token}", record.time, record.author, "migrate", "")
        versions.write(connection, Mill(), after_record(Mill(), record), entry)


def _mixes_of(stored: codec.Json) -> dict[tuple[str, int], Laydown]:
    """A record's mixes, without reading the stock that it was planned on."""
    if stored.get("opening") is None:
        return read_record(stored).by_mix
    plan = stored["model"] | stored["laid"]
    laydowns, orders = codec.read(plan["laydowns"], Laydowns), stored["summary"]["orders"]
    by_pile = {
        name: (tuple(ListRow(pile) for pile, count in mix.items() for _bale in range(count)),) * orders[name]
        for name, mix in codec.read(plan["mixes"], Mapping[str, Bales]).items()
    }
    return {
        (name, n): bales for name, laid in (by_pile | laydowns).items() for n, bales in enumerate(laid, 1)
    }


def _bales_by_mix(connection: sqlite3.Connection) -> None:
    """Format 2 knew what a release took, and not for which mix. By lot it wrote off numbers that nobody chose."""
    for number, summary, content in connection.execute(
        f"SELECT number, summary, content FROM records WHERE {STANDING}"
    ):
        issued.write(
            connection, number, _mixes_of(codec.unpack(content) | {"summary": codec.unpack(summary)})
        )


def _summaries_anew(connection: sqlite3.Connection) -> None:
    """Those of format 1 lack the orders and the bales, and a parallel run's lack most of the scorecard."""
    for token, packed in connection.execute("SELECT token, summary FROM records").fetchall():
        if "orders" not in (summary := codec.unpack(packed)) or summary["team"]:
            [(content,)] = connection.execute("SELECT content FROM records WHERE token = ?", (token,))
            record = read_record(
                codec.unpack(content), lambda version: versions.read(connection, version).application
            )
            connection.execute(
                "UPDATE records SET summary = ? WHERE token = ?", (codec.pack(write_summary(record)), token)
            )


def _with_lots(connection: sqlite3.Connection, mill: Mill) -> Mill:
    """Format 2 remembered no blend's last recipe, no open lots, and no block as being on a lot."""
    mixes: dict[str, dict[tuple[int, int], Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for item in issued.read(connection, "lot IS NOT NULL"):
        mixes[item.blend][item.number, item.mix][item.lot or ""] += item.bales
    used = {lot for of_blend in mixes.values() for recipe in of_blend.values() for lot in recipe}
    free = {row.lot for row in mill.rows if not row.blocked}
    blocked = BaleList(row for row in mill.rows if row.lot and row.lot not in free)
    return replace(
        mill,
        previous_lots={name: dict(each[max(each)]) for name, each in mixes.items() if name in mill.previous},
        open_lots=frozenset(used & {row.lot for row in mill.rows}),
        blocks=tuple(
            Block(Thing("lot", lot or ""), reason or "")
            for (lot, reason), rows in Counter(
                (row.lot, row.block_reason) for row in blocked for _bale in range(row.bales)
            ).items()
            if rows > 1
        ),
    )


def _with_possible_readings(connection: sqlite3.Connection, mill: Mill) -> Mill:
    """Format 2 believed any figure, also in the last mix, which the next would follow."""
    deliveries = {number: BaleList(rechecked(rows, mill.rows)) for number, rows in mill.deliveries.items()}
    means, unseen = dict(mill.previous_means), set(mill.previous_means)
    newest_first = f"SELECT summary, content FROM records WHERE {STANDING} ORDER BY number DESC"
    for packed, content in connection.execute(newest_first):
        if blends := unseen & (summary := codec.unpack(packed))["orders"].keys():
            unseen -= blends
            mixes = _mixes_of(codec.unpack(content) | {"summary": summary})
            for name, bales in {name: bales for (name, _n), bales in mixes.items() if name in blends}.items():
                pairs = zip(bales, rechecked(bales, mill.rows), strict=True)
                spoilt = {
                    reading for old, new in pairs for reading in old.readings.keys() - new.readings.keys()
                }
                means[name] = {
                    reading: mean for reading, mean in means[name].items() if reading not in spoilt
                }
    return replace(mill, rows=BaleList(rechecked(mill.rows)), deliveries=deliveries, previous_means=means)


def _mill_of_format_3(connection: sqlite3.Connection) -> None:
    mill = versions.read(connection)
    if (changed := _with_possible_readings(connection, _with_lots(connection, mill))) != mill:
        last = versions.journal(connection, 1)[0]
        entry = versions.Entry(mill.version + 1, f"{mill.token}-3", last.time, last.author, "migrate", "")
        versions.write(connection, mill, changed, entry)


MIGRATIONS: list[tuple[str | Callable[[sqlite3.Connection], None], ...]] = [
    (
        f"PRAGMA application_id = {APPLICATION_ID}",
        """CREATE TABLE records (
            number INTEGER NOT NULL, revision INTEGER NOT NULL, token TEXT NOT NULL UNIQUE,
            summary BLOB NOT NULL, content BLOB NOT NULL, PRIMARY KEY (number, revision))""",
        "CREATE TABLE own_track (number INTEGER PRIMARY KEY, basis TEXT NOT NULL, scores BLOB NOT NULL, content BLOB NOT NULL)",
        "CREATE TRIGGER records_stay BEFORE DELETE ON records BEGIN SELECT RAISE(ABORT, 'records stay'); END",
    ),
    (
        """CREATE TABLE journal (
            version INTEGER PRIMARY KEY, token TEXT NOT NULL, time TEXT NOT NULL, author TEXT NOT NULL,
            command TEXT NOT NULL, detail TEXT NOT NULL)""",
        "CREATE TABLE parts (name TEXT NOT NULL, version INTEGER NOT NULL, content BLOB NOT NULL, PRIMARY KEY (name, version))",
        # A row is in the stock from the version `since` and up to, not including, `until`.
        "CREATE TABLE stock (entry INTEGER NOT NULL, since INTEGER NOT NULL, until INTEGER, content TEXT NOT NULL, PRIMARY KEY (entry, since))",
        "CREATE INDEX stock_since ON stock (since)",
        "CREATE INDEX stock_until ON stock (until) WHERE until IS NOT NULL",
        "CREATE TABLE issued (number INTEGER NOT NULL, lot TEXT, bale TEXT, bales INTEGER NOT NULL)",
        "CREATE INDEX issued_number ON issued (number)",
        "CREATE TABLE drafts (owner TEXT NOT NULL, number INTEGER NOT NULL, content BLOB NOT NULL, PRIMARY KEY (owner, number))",
        "CREATE TABLE uploads (owner TEXT NOT NULL, name TEXT NOT NULL, content BLOB NOT NULL)",
        "CREATE TABLE voids (number INTEGER NOT NULL, revision INTEGER NOT NULL, PRIMARY KEY (number, revision))",
        _mill_from_the_last_record,
    ),
    (
        "DROP TABLE issued",
        """CREATE TABLE issued (
            number INTEGER NOT NULL, blend TEXT NOT NULL, mix INTEGER NOT NULL, lot TEXT, bale TEXT,
            bales INTEGER NOT NULL, pile TEXT NOT NULL, location TEXT, laid INTEGER NOT NULL)""",
        "CREATE INDEX issued_number ON issued (number)",
        "CREATE INDEX issued_lot ON issued (lot)",
        f"CREATE INDEX issued_bale ON issued ({issued.ISSUED_KEY})",
        f"CREATE INDEX stock_bale ON stock ({issued.STOCK_KEY})",
        """CREATE TABLE scans (
            number INTEGER NOT NULL, blend TEXT NOT NULL, mix INTEGER NOT NULL, tag TEXT NOT NULL,
            insisted INTEGER NOT NULL)""",
        _bales_by_mix,
        _summaries_anew,
        "DROP TABLE own_track",  # it held nothing that cannot be planned again
        _mill_of_format_3,
    ),
]
