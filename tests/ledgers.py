"""Records for tests. Run as a module, a writer: `python -m tests.ledgers FILE WHO [STATEMENT]`."""

import os
import sqlite3
import sys
from dataclasses import replace
from pathlib import Path

from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.mill import database
from blend.mill.drafts import Day
from blend.mill.store import Conflict, Ledger
from tests.cases import bales, tiny


def record(number=1, team="E05F 8, E05M 2", stock="E05F 100, E05M 100", **typed):
    """The model's mix, half and half, is the stock's composition."""
    model = Plan(tiny(stock, previous="E05F 5, E05M 5"), Settings(), {"Rosa": bales("E05F 5, E05M 5")})
    return Day(number, team={"Rosa": bales(team)}, **typed).record(model)


def _race(ledger, who):
    """Every writer tries applications 1 to 10, and has one of its own."""
    ledger.add([record(100 + int(who), author=who)])
    for number in range(1, 11):
        try:
            ledger.add([record(number, author=who)])
            print(number)
        except Conflict:
            pass


def _die(ledger, statement):
    """Dies as `statement` starts, with pages already written over in the file."""

    def connect(path):
        connection = sqlite3.connect(path, isolation_level=None)
        connection.execute("PRAGMA cache_size = 1")
        connection.set_trace_callback(lambda sql: statement in sql and os._exit(9))
        return connection

    database.connect = connect
    ledger.add([replace(record(number), note=os.urandom(50_000).hex()) for number in (2, 3, 4)])


if __name__ == "__main__":
    _die(Ledger(Path(sys.argv[1])), sys.argv[3]) if sys.argv[3:] else _race(
        Ledger(Path(sys.argv[1])), sys.argv[2]
    )
