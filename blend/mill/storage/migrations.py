"""The steps that make each format of the ledger from the one before. Append; never change a released one."""

from __future__ import annotations

import sqlite3
from collections.abc import Callable
from dataclasses import replace

from blend.domain.bale_list import BaleList, Laydowns
from blend.domain.case import Case
from blend.domain.last_mixes import Recipe
from blend.domain.measures import lots_of
from blend.mill.record import Record
from blend.mill.state import Mill
from blend.mill.stock import entered, rows_of
from blend.mill.storage import codec, versions
from blend.mill.storage.record_codec import read_record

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


def _lots_from_the_releases(connection: sqlite3.Connection) -> None:
    """Format 2 remembered neither a blend's last recipe nor which lots are open. Its releases tell both."""
    mill = versions.read(connection)
    issued = {lot for (lot,) in connection.execute("SELECT DISTINCT lot FROM issued WHERE lot IS NOT NULL")}
    recipes: dict[str, Recipe] = {}
    for (content,) in connection.execute(
        f"SELECT content FROM records WHERE {STANDING} ORDER BY number DESC"
    ):
        stored = codec.unpack(content)
        plan = stored["model"] | (stored.get("laid") or {})
        laydowns = (
            codec.read(plan["laydowns"], Laydowns)
            if "laydowns" in plan and stored.get("laid") is not None
            else {}
        )
        recipes = {name: dict(lots_of(laid[-1])) for name, laid in laydowns.items()} | recipes
        if not issued or recipes.keys() >= mill.previous.keys():
            break
    last_lots = {name: recipe for name, recipe in recipes.items() if recipe and name in mill.previous}
    changed = replace(
        mill, previous_lots=last_lots, open_lots=frozenset(issued & {row.lot for row in mill.rows})
    )
    if changed != mill:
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
    (_lots_from_the_releases,),
]
