"""An outlook's remedies in plain words, and all of it as JSON."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

from blend.domain.costs import stock_costing
from blend.domain.plan_json import pile_rows, plan_json
from blend.i18n import Text, n_bales, n_mixes
from blend.studies.cover import Calendar, last_application
from blend.studies.offers import Appraisal
from blend.studies.outlook import Outlook
from blend.studies.purchase import Purchase
from blend.studies.remedies import Remedies

BY_CLASS = Text("Purchase advice is by class, and does not cover the targets on readings.")


def _purchase(purchase: Purchase) -> Text:
    count, least = sum(purchase.bales.values()), math.ceil(purchase.least - 1e-6)
    if purchase.ranges:
        return Text(
            "Buy {count}, in lots within the ranges listed, and keep each delivery near the averages: lots all at one end may not do. This was verified with simulated lots like those in stock.",
            count=n_bales(count),
        )
    said = Text("Buy {count}. No fewer will do.", count=n_bales(count))
    if count > least:
        said = Text(
            "Buy {count}. Even with perfect foresight it takes at least {least}.",
            count=n_bales(count),
            least=least,
        )
    return (
        said
        if purchase.cost is None
        else Text("{said} At the stock's prices they cost {cost:.0f}.", said=said, cost=purchase.cost)
    )


def remedy_sizes(remedies: Remedies) -> dict[Text, Text]:
    none = Text("Does not clear the trouble.")
    fewer = [f"{count} × {name}" for name, count in (remedies.fewer_mixes or {}).items()]
    purchase = (
        _purchase(remedies.purchase) if remedies.purchase else Text("None was found that clears the trouble.")
    )
    sizes = {
        Text("A wider step"): Text("Widen the step to {step} points.", step=remedies.step)
        if remedies.step
        else none,
        Text("Wider limits"): Text(
            "Move every release limit {points} points outward.", points=remedies.limits
        )
        if remedies.limits
        else none,
        Text("Fewer mixes"): Text(
            "Make {count} fewer over the horizon: {blends}.",
            count=n_mixes(sum(remedies.fewer_mixes.values())),
            blends=fewer,
        )
        if remedies.fewer_mixes
        else none,
        Text("A purchase"): Text("{purchase} {caveat}", purchase=purchase, caveat=BY_CLASS)
        if remedies.on_readings
        else purchase,
    }
    return dict(list(sizes.items())[: remedies.settled])


def _offer_json(appraisal: Appraisal, calendar: Calendar) -> dict[str, Any]:
    trouble = appraisal.first_trouble
    return {
        "name": appraisal.offer.name,
        "bales": appraisal.offer.bales,
        "cost": appraisal.offer.cost,
        "cost_per_kg": appraisal.cost_per_kg,
        "first_trouble": trouble,
        "first_trouble_date": None if trouble is None else calendar.date_of(trouble),
        "applications_gained": appraisal.applications_gained,
        "days_gained": appraisal.days_gained(calendar),
        "unusable_bales": sum(appraisal.unusable.values()),
        "unusable_by_reason": dict(appraisal.unusable),
        "means": [
            {"blend": blend, "reading": reading, "without": before, "with": after}
            for (blend, reading), (before, after) in appraisal.means.items()
        ],
        "warnings": [str(note) for note in appraisal.notes],
    }


def _cover_json(outlook: Outlook, calendar: Calendar) -> Iterator[dict[str, Any]]:
    for lasting in outlook.lasting():
        last = last_application(outlook, lasting)
        yield {
            "characteristic": lasting.characteristic,
            "class": lasting.name,
            "bales": lasting.bales,
            "applications": lasting.applications,
            "days": None if last is None else calendar.days_to(last),
            "runs_out_on": None if last is None else calendar.date_of(last),
            "buy_by": None if last is None else calendar.buy_by(last),
        }


def outlook_json(
    outlook: Outlook, remedies: Remedies | None, calendar: Calendar, appraisals: Sequence[Appraisal] = ()
) -> dict[str, Any]:
    """These keys are a contract: add, never rename."""
    purchase = remedies.purchase if remedies else None
    caveats = [BY_CLASS] if remedies and remedies.on_readings else []
    trouble = outlook.trouble.application.number if outlook.trouble else None
    return {
        "applications": [plan_json(plan) for plan in outlook.plans],
        "first_trouble": trouble,
        "first_trouble_date": None if trouble is None else calendar.date_of(trouble),
        "buy_by": None if trouble is None else calendar.buy_by(trouble),
        "pace": calendar.pace and calendar.pace._asdict(),
        "cover": list(_cover_json(outlook, calendar)),
        "stock_value": stock.cost if (stock := stock_costing(outlook.prospect.today)).cost else None,
        "offers": [_offer_json(appraisal, calendar) for appraisal in appraisals],
        "purchase": [
            row | {"application": number}
            for number, bales in (purchase.arrivals if purchase else {}).items()
            for row in pile_rows(bales)
        ],
        "request": {
            "simulated": True,
            "ranges": {k: {"min": low, "max": high} for k, (low, high) in purchase.ranges.items()},
        }
        if purchase and purchase.ranges
        else None,
        "remedies": remedies
        and {"max_step": remedies.step, "wider_limits": remedies.limits, "fewer_mixes": remedies.fewer_mixes},
        "status": outlook.status,
        "message": str(outlook.headline),
        "warnings": [str(note) for note in (*outlook.notes, *caveats)],
    }
