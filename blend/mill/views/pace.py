"""The mill's calendar, from what was typed, its demand and its releases."""

from __future__ import annotations

import datetime

from blend.mill.commands.desk import Desk
from blend.studies.cover import Calendar


def mill_calendar(desk: Desk, typed: datetime.date | None = None) -> Calendar:
    """Unless its date was typed, the next application falls on the demand's date, or today if that has passed."""
    mill, today = desk.mill, datetime.date.today()
    start = typed or max(today, mill.dates.get(mill.number, today))
    released = {summary.number: summary.date or summary.time.date() for summary in desk.ledger.summaries()}
    return Calendar.of(mill.number, start, mill.dates, released, mill.pace_days, mill.lead_days)
