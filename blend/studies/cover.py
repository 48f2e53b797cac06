"""The outlook in days and dates: when each application falls, and by when to buy."""

from __future__ import annotations

import datetime
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from blend.domain.errors import InputError
from blend.i18n import Text
from blend.studies.outlook import Lasting, Outlook

Dates = Mapping[int, datetime.date]  # by application

MIN_PACE, MAX_DAYS = 0.1, 365  # of a typed pace or lead time
FARTHEST_DAYS = 3650  # a date beyond this says nothing
RECENT_RELEASES = 10

PACE, LEAD_TIME = Text("Days between applications"), Text("Lead time in days")
PACE_SOURCES = {
    "typed": Text("as typed"),
    "demand": Text("from the demand's dates"),
    "releases": Text("from the last releases"),
}


def n_days(count: float) -> Text:
    return Text("1 day") if count == 1 else Text("{count} days", count=round(count, 1))


class Pace(NamedTuple):
    days: float  # from one application to the next
    source: str


def _pace_of(dates: Dates, source: str) -> Pace | None:
    if len(dates) < 2:
        return None
    first, last = min(dates), max(dates)
    days = (dates[last] - dates[first]).days / (last - first)
    return Pace(days, source) if days > 0 else None


@dataclass(frozen=True)
class Calendar:
    """With no pace, no application after today's has a date."""

    dates: Dates  # today's application, and the later ones that the demand dates; they never go back
    pace: Pace | None = None
    lead_days: int | None = None  # from ordering cotton until it can be laid
    moved_days: int = 0  # how far the demand's dates were moved, to start on the day

    @classmethod
    def of(
        cls,
        number: int,
        start: datetime.date,
        demand: Dates,
        released: Dates | None = None,
        pace_days: float | None = None,
        lead_days: int | None = None,
    ) -> Calendar:
        """Application `number` falls on `start`. A typed pace comes first, then the dates to come, then the past."""
        for name, days, least in ((PACE, pace_days, MIN_PACE), (LEAD_TIME, lead_days, 0)):
            if days is not None and not least <= days <= MAX_DAYS:
                text = Text(
                    "{setting} must be a number from {low} to {high}.", setting=name, low=least, high=MAX_DAYS
                )
                raise InputError(text)
        if pace_days:
            return cls({number: start}, Pace(pace_days, "typed"), lead_days)
        coming = {later: date for later, date in sorted(demand.items()) if later >= number}
        recent = dict(sorted((released or {}).items())[-RECENT_RELEASES:])
        pace = _pace_of(coming, "demand") or _pace_of(recent, "releases") or _pace_of(demand, "demand")
        moved, dates = start - coming.pop(number, start), {number: start}
        for later, date in coming.items():
            if max(dates.values()) - start <= date - start + moved <= datetime.timedelta(FARTHEST_DAYS):
                dates[later] = date + moved
        return cls(dates, pace or _pace_of(dates, "demand"), lead_days, moved.days if len(dates) > 1 else 0)

    @property
    def start(self) -> datetime.date:
        return self.dates[min(self.dates)]

    def days_to(self, number: int) -> int | None:
        """From today's application. One with no date lies evenly between those that have one, or follows at the pace."""
        before = max(dated for dated in self.dates if dated <= number)
        days: float = (self.dates[before] - self.start).days
        if later := [dated for dated in self.dates if dated > number]:
            after = min(later)
            days += (self.dates[after] - self.dates[before]).days * (number - before) / (after - before)
        elif number > before:
            if not self.pace:
                return None
            days += self.pace.days * (number - before)
        return math.floor(days + 1e-9)

    def date_of(self, number: int) -> datetime.date | None:
        return self._after(self.days_to(number))

    def buy_by(self, number: int) -> datetime.date | None:
        """The last day to order cotton that is to be there for this application."""
        days = self.days_to(number)
        if days is None or self.lead_days is None or days > FARTHEST_DAYS:
            return None
        return self._after(days - self.lead_days)

    def _after(self, days: int | None) -> datetime.date | None:
        if (
            days is None
            or days > FARTHEST_DAYS
            or self.start.toordinal() + days > datetime.date.max.toordinal()
        ):
            return None
        return self.start + datetime.timedelta(days)

    @property
    def basis(self) -> list[Text]:
        """Where the dates come from."""
        if not self.pace:
            return []
        said = Text(
            "One application every {days}, {source}, starting on {start}.",
            days=n_days(self.pace.days),
            source=PACE_SOURCES[self.pace.source],
            start=self.start,
        )
        moved = Text("To start then, the demand's dates were moved by {days}.", days=n_days(self.moved_days))
        return [said, moved] if self.moved_days else [said]


def last_application(outlook: Outlook, lasting: Lasting) -> int | None:
    """The application that takes the last of a class, even beyond the horizon. None if it is not used."""
    if lasting.applications is None:
        return None
    return outlook.prospect.today.number + math.ceil(lasting.applications - 1e-9) - 1


def timing(outlook: Outlook, calendar: Calendar) -> list[Text]:
    """The date of the first trouble and by when to buy or, with no trouble, how far the outlook reaches."""
    number = (outlook.trouble or outlook.plans[-1]).application.number
    days, date, buy_by = calendar.days_to(number), calendar.date_of(number), calendar.buy_by(number)
    if days is None or date is None or not calendar.pace:
        return []
    if not outlook.trouble:
        return [Text("That is up to {date}, {days} ahead.", date=date, days=n_days(days))]
    said = [Text("The trouble falls on {date}, {days} ahead.", date=date, days=n_days(days))]
    if not outlook.clear:
        said = [Text("The trouble falls on {date}, in today's application.", date=date)]
    if buy_by and calendar.lead_days is not None:
        lead = n_days(calendar.lead_days)
        said.append(
            Text("If you buy to avoid it, order by {date}, as delivery takes {lead}.", date=buy_by, lead=lead)
            if buy_by >= calendar.start
            else Text("Cotton ordered now comes too late for it, as delivery takes {lead}.", lead=lead)
        )
    return said
