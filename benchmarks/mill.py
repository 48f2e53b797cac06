"""How a stored mill of 60,000 synthetic bales and 500 releases opens, saves and grows.

The past releases go through the real command, on a small stock and with the oldest bales in place of a plan,
so that the file is built in about a minute. The last release is planned on the whole stock.
"""

from __future__ import annotations

import datetime
import itertools
import os
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks import synthetic_cotton
from benchmarks.measure import measured
from blend.domain.bale_list import piles_of
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.mill.commands import finding, releases
from blend.mill.commands.desk import Command, Desk
from blend.mill.commands.setting_up import from_case
from blend.mill.drafts.draft import Draft
from blend.mill.drafts.workday import Sides, Workday
from blend.mill.state import Mill
from blend.mill.stock import entered
from blend.mill.storage.backups import write_backup
from blend.mill.storage.ledger import Ledger
from blend.mill.views.trace_listings import taken_listing
from blend.shipped import ROOT
from blend.tables.checking import case_from_records

BALES, RELEASES = 60_000, 500
MILL = replace(synthetic_cotton.Mill(), bales=BALES, farms=20, applications=1, deliveries=())


def _desk(ledger: Ledger) -> Desk:
    return Desk(ledger, ledger.mill(), "benchmark")


def _in_order_of_arrival(mill: Mill, lots: Iterator[ListRow]) -> Plan:
    """Each blend's mixes are alike by pile, as in a plan: a bale is followed by its twins in the other mixes."""
    application, laydowns = mill.application, {}
    for blend in application.ordered:
        places = [
            [next(lots) for _mix in range(application.orders[blend.name])] for _place in range(blend.size)
        ]
        laydowns[blend.name] = tuple(zip(*places, strict=True))
    mixes = {name: piles_of(laid[0]) for name, laid in laydowns.items()}
    return Plan(application, mill.settings, mixes, laydowns=laydowns)


def build(ledger: Ledger) -> int:
    """Returns how many bales the releases took."""
    full = from_case(Mill(), case_from_records(synthetic_cotton.tables(MILL, 1)))
    _desk(ledger).save(replace(full, rows=entered((), ())), Command.LOAD)
    models, numbers = itertools.cycle(full.rows.free), itertools.count()
    for day in range(RELEASES - 1):
        truck = [
            replace(row, bale=f"T{next(numbers):07d}", entry=0)
            for order in MILL.orders
            for row in itertools.islice(models, order.size)
            for _mix in range(order.mixes)
        ]
        desk = _desk(ledger)
        mill = desk.save(replace(desk.mill, rows=entered((), truck)), Command.RECEIVE)
        plan = _in_order_of_arrival(mill, iter(mill.rows))
        date = synthetic_cotton.FIRST_DAY + datetime.timedelta(day)
        releases.release(_desk(ledger), Sides.of(plan), date, reason="synthetic")
    desk = _desk(ledger)
    before = full.previous, full.previous_means
    desk.save(
        replace(desk.mill, rows=full.rows, previous=before[0], previous_means=before[1]), Command.RECEIVE
    )
    return next(numbers)


def _home(path: Path) -> tuple[float, float]:
    """The seconds for the first visit to the mill after start-up, and for another browser's."""
    from streamlit.testing.v1 import AppTest

    def visit() -> float:
        app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
        began = time.perf_counter()
        app.run()
        assert app.title and not app.exception
        return time.perf_counter() - began

    os.environ["BLEND_LEDGER"] = str(path.with_name("none.sqlite"))
    visit()  # loading the libraries is no part of it
    os.environ["BLEND_LEDGER"] = str(path)
    return visit(), visit()


def _release(path: Path) -> tuple[float, int]:
    desk = _desk(Ledger(path))
    day = Workday(desk.mill, Draft(desk.mill.number))
    sides = day.sides(day.model_plan())
    began = time.perf_counter()
    record = releases.release(desk, sides, day.date, reason="synthetic")
    return time.perf_counter() - began, len(record.taken)


def _on_the_floor(path: Path) -> tuple[float, float, float]:
    """The seconds of the page's slowest of five scans, of the scan that completes a mix, and of tracing a lot."""
    from streamlit.testing.v1 import AppTest

    def timed(app: AppTest) -> float:
        began = time.perf_counter()
        assert not app.run().exception
        return time.perf_counter() - began

    os.environ["BLEND_LEDGER"], ledger = str(path), Ledger(path)
    record = ledger.last()
    assert record
    mix, (*bales, last) = next(iter(record.by_mix.items()))
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120).switch_page("pages/released.py").run()

    def scan(row: ListRow) -> float:
        app.text_input(key="tag").set_value(row.bale)
        next(button for button in app.button if button.label == "Check").click()
        return timed(app)

    slowest = max(map(scan, bales[:5]))
    for row in bales[5:]:
        ledger.keep_scan(record.number, *mix, row.label)
    completing = scan(next(row for row in ledger.mill().rows if row.lot == last.lot))
    began, desk = time.perf_counter(), _desk(ledger)
    found = finding.whereabouts(desk, finding.known_thing(desk, ledger.issued_in([1])[0].lot or ""))
    assert taken_listing(found).rows
    return slowest, completing, time.perf_counter() - began


def _backup(path: Path) -> None:
    write_backup(Ledger(path), path.with_name("backup.sqlite"))


def main() -> None:
    os.environ["BLEND_BACKUPS"] = "off"  # one is timed by itself
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "ledger.sqlite"
        moved, size = measured(build, Ledger(path))[0], path.stat().st_size
        (seconds, bales), *_ = measured(_release, path)
        print(f"saving release {RELEASES}, of {bales} bales: {seconds:.2f} s")
        print(f"the file grew by {(path.stat().st_size - size) / 2**10:.0f} kB for it")
        (first, second), _seconds, peak = measured(_home, path)
        print(f"Home: {first:.2f} s at first, {second:.2f} s for a second browser; {peak:.0f} MB")
        scan, completing, trace = measured(_on_the_floor, path)[0]
        print(f"a scan: {scan:.2f} s, and {completing:.2f} s for a mix's last; tracing a lot: {trace:.2f} s")
        print(f"a backup: {measured(_backup, path)[1]:.1f} s")
        print(f"file: {size / 2**20:.0f} MB, with {BALES} bales in stock and {moved} received and released")


if __name__ == "__main__":
    main()
