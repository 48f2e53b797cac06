"""Orders that come as a file, read against the mill's blends."""

from __future__ import annotations

import datetime
from dataclasses import replace
from pathlib import Path

from blend.domain.by_lot import as_planned
from blend.domain.case import Application, Case
from blend.domain.errors import Remark, refusal
from blend.i18n import Text
from blend.mill.drafts.workday import Workday
from blend.mill.intake.answers import findings_for
from blend.mill.state import Mill
from blend.reading.cases import CaseReader, sheets_at
from blend.reading.team_file import read_team_sheets
from blend.tables.checking import parse_records
from blend.tables.questions import Said
from blend.tables.records import case_tables


def with_demand(
    mill: Mill, path: Path, given: Said | None = None
) -> tuple[Mill, datetime.date | None, tuple[Remark, ...]]:
    """The mill expecting these orders, the date that they give its next application, and any warnings."""
    reader = CaseReader(findings=findings_for(mill, given), source=path.name)
    reader.replace("demand", sheets_at(path))
    reader.findings.stop_if_errors()
    demand = reader.tables["demand"]
    # Rows that name no application are for the next one, and those of past applications are done with.
    demand.rows = [row for row in demand.rows if (row["application"] or mill.number) >= mill.number]
    # Any stock will do to read them on.
    frame = Application(mill.number, {}, mill.blends, {}, scheme=mill.scheme)
    tables = case_tables(Case((frame,)))
    for name in ("stock", "blends", "classes"):
        reader.tables[name] = parse_records(name, tables[name], reader.findings)
    case = reader.case(stock_for=mill.number)
    today = case.application(mill.number)
    if not today.orders:
        text = Text("This orders no mixes for application {number:d}, which is the next.", number=mill.number)
        raise refusal(path.name, text)
    expecting = replace(
        mill,
        demand={**mill.demand, **case.coming_orders, mill.number: today.orders},
        dates={**mill.dates, **case.dates},
    )
    return expecting, today.date, tuple(w for w in case.warnings if w.place.file == path.name)


def with_team_file(
    day: Workday, file: Path, given: Said, keeps_orders: bool
) -> tuple[Workday, tuple[Remark, ...]]:
    """The day as one of a parallel run. Unless it `keeps_orders`, a file that numbers its mixes says how many there are."""
    mill, application = day.mill, as_planned(day.application, day.settings)
    read = read_team_sheets(
        sheets_at(file), application, findings_for(mill, given), mill.known_bales, keeps_orders
    )
    orders = {name: len(laid) for name, laid in read.laydowns.items()} or application.orders
    if unlike := sorted((application.orders if keeps_orders else orders).keys() ^ read.mixes.keys()):
        raise refusal(
            file.name,
            Text(
                "The orders and the team's mixes differ in these blends: {blends}. Mend the file, or the orders.",
                blends=unlike,
            ),
        )
    draft = replace(day.draft, orders=orders, team=read.mixes, team_bales=read.laydowns)
    return Workday(replace(mill, parallel_run=True), draft), read.warnings
