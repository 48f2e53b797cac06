"""An outlook's tables."""

from __future__ import annotations

from collections.abc import Sequence
from statistics import fmean

from blend.domain.case import Application
from blend.domain.classes import class_name
from blend.i18n import _
from blend.reports.listing import Listing
from blend.studies.outlook import Outlook
from blend.studies.outlook_summary import remedy_sizes
from blend.studies.purchase import Ideal, Purchase
from blend.studies.remedies import Remedies
from blend.studies.tightening import slack


def coming_listing(outlook: Outlook) -> Listing:
    states = {"ok": _("✓ within"), "breaches": _("✗ breach"), "no_plan": _("✗ no plan")}
    rows = [
        [
            str(plan.application.number),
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
    columns = [
        _("Application"),
        _("Audit"),
        _("Arrivals"),
        _("In stock"),
        _("Bales ordered"),
        _("Drift"),
        _("Mix change (%)"),
        _("Breaches"),
    ]
    return Listing(_("The coming applications"), columns, rows, {5: 1, 6: 1})


def lasting_listing(outlook: Outlook, k: str | None = None) -> Listing:
    """The shortest-lived first."""
    own = sorted(
        (c for c in outlook.lasting() if k in (None, c.characteristic)),
        key=lambda c: c.applications or float("inf"),
    )
    rows = [
        [str(class_name(c.characteristic, c.name)), c.bales, c.used, c.applications, c.runs_out] for c in own
    ]
    columns = [
        _("Class"),
        _("In stock"),
        _("Used per application"),
        _("Lasts (applications)"),
        _("Runs out in application"),
    ]
    return Listing(_("How long each class lasts"), columns, rows, {2: 0, 3: 1}).without()


def remedies_listing(remedies: Remedies) -> Listing:
    rows = [[str(name), str(size)] for name, size in remedy_sizes(remedies).items()]
    return Listing(_("Remedies"), [_("Remedy"), _("What it takes, on its own")], rows)


def purchase_listing(purchase: Purchase) -> Listing:
    rows = [
        [pile.code, pile.origin, count, number, purchase.prices.get(pile)]
        for number, bales in purchase.arrivals.items()
        for pile, count in bales.items()
    ]
    return Listing(
        _("What to buy"),
        [_("Code"), _("Origin"), _("Bales"), _("Arriving before application"), _("Price")],
        rows,
        {4: 2},
    ).without()


def ideal_listing(ideals: Sequence[Ideal]) -> Listing:
    rows = [
        [str(class_name(own.characteristic, own.name)), own.bales, own.ideal, own.bales - own.ideal]
        for own in ideals
    ]
    return Listing(
        _("The stock against the ideal stock"),
        [_("Class"), _("In stock"), _("Ideal"), _("Over or under")],
        rows,
        {2: 0, 3: 0},
    )


def slack_listing(application: Application) -> Listing:
    rows = [
        [name, sum(map(bool, own)), fmean(own), max(own)]
        for name, blend in application.blends.items()
        if (own := slack(blend))
    ]
    columns = [
        _("Blend"),
        _("Limits wider than the specification"),
        _("Mean distance (points)"),
        _("Largest distance (points)"),
    ]
    return Listing(_("The release limits against the specification"), columns, rows, {2: 1, 3: 1})
