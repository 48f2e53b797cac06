"""Records and mills for tests. Run as a module, a writer: `python -m tests.ledgers FILE WHO [STATEMENT]`."""

import os
import sqlite3
import sys
from dataclasses import replace
from pathlib import Path

from blend.domain.case import Case, Consumption
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.mill.commands import releases
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.setting_up import from_case
from blend.mill.drafts.workday import Sides
from blend.mill.record import Record
from blend.mill.storage import database, versions
from blend.mill.storage.ledger import Conflict, Ledger
from blend.mill.storage.migrations import after_record
from tests.cases import bales, tiny

HALVES = {"Rosa": bales("E05F 5, E05M 5")}


def desk(ledger, author="test"):
    return Desk(ledger, ledger.mill(), author)


def afresh(ledger):
    """The mill as another process would read it."""
    versions._kept.clear()
    return ledger.mill()


def record(number=1, team="E05F 8, E05M 2", stock="E05F 100, E05M 100", date=None, from_model=(), **more):
    """A day of a parallel run. The model's mix, half and half, is the stock's composition."""
    opening = replace(tiny(stock, previous="E05F 5, E05M 5"), number=number, date=date)
    chosen = Consumption.of_mixes({"Rosa": bales(team)}, opening.orders)
    return Record(
        replace(opening, consumed=chosen), Plan(opening, Settings(), HALVES), frozenset(from_model), **more
    )


def add(ledger, records):
    """Stores the records as an import does, and leaves the mill after the last."""
    return desk(ledger).save(after_record(ledger.mill(), records[-1]), Command.IMPORT, records=records)


def set_up(ledger, application=None):
    at = desk(ledger)
    return at.save(from_case(at.mill, Case((application or tiny("E05F 100, E05M 100"),))), Command.LOAD)


def release(at, note=""):
    """Releases half and half, with no solver."""
    return releases.release(at, Sides.of(Plan(at.mill.application, Settings(), HALVES)), None, note)


def _race(ledger, who):
    """Every writer sets out at the same word, and tries until it has made three releases."""
    print(flush=True)
    input()
    made = 0
    while made < 3:
        try:
            print(release(desk(ledger, who)).number)
            made += 1
        except Conflict:
            pass


def _die(ledger, statement):
    """Dies as `statement` starts, with pages already written over in the file."""

    def connect(path):
        connection = sqlite3.connect(path, isolation_level=None)
        connection.execute("PRAGMA cache_size = 1")
        connection.set_trace_callback(
            lambda sql: statement in sql and connection.total_changes and os._exit(9)
        )
        return connection

    database.connect = connect
    release(desk(ledger), note=os.urandom(100_000).hex())


if __name__ == "__main__":
    _die(Ledger(Path(sys.argv[1])), sys.argv[3]) if sys.argv[3:] else _race(
        Ledger(Path(sys.argv[1])), sys.argv[2]
    )
