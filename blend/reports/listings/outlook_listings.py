"""An outlook's tables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import fmean

from blend.domain.case import Application
from blend.domain.classes import class_name
from blend.domain.readings import reading_called
from blend.i18n import _, shown
from blend.reports.listings.listing import Heading, Listing
from blend.studies.cover import Calendar, last_application
from blend.studies.ideal import Ideal
from blend.studies.outlook import Outlook
from blend.studies.outlook_summary import remedy_sizes
from blend.studies.purchase import Purchase
from blend.studies.remedies import Remedies
from blend.studies.tightening import slack


def coming_listing(outlook: Outlook, calendar: Calendar) -> Listing:
    states = {"ok": _("✓ within"), "breaches": _("✗ breach"), "no_plan": _("✗ no plan")}
    rows = [
        [
            str(plan.application.number),
            calendar.date_of(plan.application.number) if calendar.pace else None,
            states[plan.status],
            sum(expected.movements.values()),
            sum(plan.application.stock.values()),
            plan.application.bales_ordered,
            *(
                (plan.audit.drift, plan.audit.mix_change, len(plan.audit.breaches))
                if plan.mixes
                else (None,) * 3
            ),
        ]
        for plan, expected in zip(outlook.plans, outlook.prospect.coming, strict=True)
    ]
    columns: list[Heading | str] = [
        _("Application"),
        _("Date"),
        _("Audit"),
        _("Arrivals"),
        _("In stock"),
        _("Bales ordered"),
        Heading(_("Drift"), decimals=1),
        Heading(_("Mix change (%)"), decimals=1),
        _("Breaches"),
    ]
    return Listing(_("The coming applications"), columns, rows).without()


def lasting_listing(outlook: Outlook, calendar: Calendar, k: str | None = None) -> Listing:
    """Lists how long each class lasts, the shortest-lived first."""
    classes = sorted(
        (c for c in outlook.lasting() if k in (None, c.characteristic)),
        key=lambda c: c.applications or float("inf"),
    )

    def dated(last: int | None) -> list[object]:
        if last is None or not calendar.pace:
            return [None] * 3
        return [calendar.days_to(last), calendar.date_of(last), calendar.buy_by(last)]

    rows = [
        [
            str(
                outlook.prospect.today.scheme.titled(
                    c.characteristic, c.name, outlook.prospect.settings.by_lot
                )
            ),
            c.bales,
            c.used,
            c.applications,
            c.runs_out,
            *dated(last_application(outlook, c)),
        ]
        for c in classes
    ]
    columns: list[Heading | str] = [
        _("Class"),
        _("In stock"),
        Heading(_("Used per application"), decimals=0),
        Heading(_("Lasts (applications)"), decimals=1),
        _("Runs out in application"),
        _("Days of cover"),
        _("Runs out on"),
        _("Order by"),
    ]
    return Listing(_("How long each class lasts"), columns, rows).without()


def remedies_listing(remedies: Remedies) -> Listing:
    rows = [[str(name), str(size)] for name, size in remedy_sizes(remedies).items()]
    return Listing(_("Remedies"), [_("Remedy"), _("What it takes, on its own")], rows)


def purchase_listing(purchase: Purchase, calendar: Calendar) -> Listing:
    def dates(number: int) -> list[object]:
        return [str(number), calendar.date_of(number), calendar.buy_by(number)]

    when = [_("Arriving before application"), _("Date"), _("Order by")]
    if purchase.ranges:
        ranges = [
            f"{shown(math.floor(low * 10) / 10, 1)}–{shown(math.ceil(high * 10) / 10, 1)}"
            f" ({shown(purchase.means[reading], 1)})"
            for reading, (low, high) in purchase.ranges.items()
        ]
        asked = [
            [sum(bales.values()), *dates(number), *ranges] for number, bales in purchase.arrivals.items()
        ]
        titles = [str(reading_called(reading).title) for reading in purchase.ranges]
        return Listing(
            _(
                "What to ask sellers for: the range of lot averages and, in brackets, the delivery's average (simulated)"
            ),
            [_("Bales"), *when, *titles],
            asked,
        ).without()
    rows = [
        [pile.code, pile.origin, count, *dates(number), purchase.prices.get(pile)]
        for number, bales in purchase.arrivals.items()
        for pile, count in bales.items()
    ]
    price = Heading(_("Price"), decimals=2, is_money=True)
    return Listing(_("What to buy"), [_("Code"), _("Origin"), _("Bales"), *when, price], rows).without()


def ideal_listing(ideals: Sequence[Ideal]) -> Listing:
    rows = [
        [
            str(class_name(ideal.characteristic, ideal.name)),
            ideal.bales,
            ideal.ideal,
            ideal.bales - ideal.ideal,
        ]
        for ideal in ideals
    ]
    return Listing(
        _("The stock against the ideal stock"),
        [_("Class"), _("In stock"), Heading(_("Ideal"), decimals=0), Heading(_("Over or under"), decimals=0)],
        rows,
    )


def slack_listing(application: Application) -> Listing:
    rows = [
        [name, sum(map(bool, distances)), fmean(distances), max(distances)]
        for name, blend in application.blends.items()
        if (distances := slack(blend))
    ]
    columns: list[Heading | str] = [
        _("Blend"),
        _("Limits wider than the specification"),
        Heading(_("Mean distance (points)"), decimals=1),
        Heading(_("Largest distance (points)"), decimals=1),
    ]
    return Listing(_("The release limits against the specification"), columns, rows)
