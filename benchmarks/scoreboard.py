"""How long the scoreboard of a ledger of 500 synthetic company-size applications takes to open."""

from __future__ import annotations

import datetime
import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from streamlit.testing.v1 import AppTest

import blend
from blend.domain.case import Consumption
from blend.domain.settings import Settings
from blend.mill.commands.desk import Command, Desk
from blend.mill.record import Record
from blend.mill.state import Mill
from blend.mill.storage.ledger import Ledger
from blend.mill.storage.migrations import after_record
from blend.planning.methods import plan_application
from blend.shipped import ROOT
from blend.studies.manual_rule import manual_plan

APPLICATIONS = 500


def _fill(ledger: Ledger) -> None:
    """Records one day's mixes again and again, as the time to open does not depend on the figures."""
    application = blend.read_case(Path(__file__).parent / "cases" / "company").application()
    model = plan_application(application, Settings())
    chosen = Consumption.of_mixes(manual_plan(application, Settings()).mixes, application.orders)
    records = []
    for number in range(1, APPLICATIONS + 1):
        day = replace(application, number=number, date=datetime.date(2025, 1, 1) + datetime.timedelta(number))
        records.append(Record(replace(day, consumed=chosen), replace(model, application=day)))
    Desk(ledger, Mill(), "benchmark").save(after_record(Mill(), records[-1]), Command.IMPORT, records=records)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        ledger = Ledger(Path(folder) / "ledger.sqlite")
        os.environ["BLEND_LEDGER"] = str(ledger.path)
        _fill(ledger)
        for browser in ("first", "second"):
            app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
            began = time.perf_counter()
            app.switch_page("pages/parallel_run.py").run()
            assert app.get("plotly_chart") and not app.exception
            print(f"{browser} browser: {time.perf_counter() - began:.2f} s")
        print(f"ledger: {ledger.path.stat().st_size / 2**20:.1f} MB")


if __name__ == "__main__":
    main()
