"""Sellers' offers side by side."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.readings import reading_called
from blend.i18n import Text, _, number, shown
from blend.reports.listings.listing import Heading, Listing
from blend.studies.cover import Calendar, n_days
from blend.studies.offers import UNUSABLE_REASONS, Appraisal
from blend.studies.outlook import Outlook


def _applications(count: float) -> Text:
    return Text("1 application") if count == 1 else Text("{count} applications", count=round(count, 1))


def _trouble(outlook: Outlook, calendar: Calendar) -> str:
    if not outlook.trouble:
        return _("none up to application {number:d}", number=outlook.plans[-1].application.number)
    at = outlook.trouble.application.number
    if date := calendar.date_of(at):
        return _("application {number:d}, on {date}", number=at, date=date)
    return _("application {number:d}", number=at)


def _gain(appraisal: Appraisal, calendar: Calendar) -> str:
    gained, days = appraisal.applications_gained, appraisal.days_gained(calendar)
    if gained is None:
        return _("not known: look further ahead")
    time = _applications(abs(gained)) if days is None else n_days(abs(days))
    if gained < 0:
        return _("none: trouble comes {time} sooner", time=time)
    return str(time) if appraisal.bought.trouble else _("at least {time}", time=time)


def _supply(appraisal: Appraisal, calendar: Calendar) -> str:
    if (supplied := appraisal.applications_supplied) is None:
        return "–"
    return str(n_days(supplied * calendar.pace.days) if calendar.pace else _applications(supplied))


def _unusable(appraisal: Appraisal) -> str:
    reasons = (f"{number(count)} {UNUSABLE_REASONS[reason]}" for reason, count in appraisal.unusable.items())
    return "; ".join(reasons) or "0"


def offers_listing(appraisals: Sequence[Appraisal], calendar: Calendar, currency: str = "") -> Listing:
    offers = [appraisal.offer for appraisal in appraisals]

    def money(title: str, amounts: Iterable[float | None]) -> list[str]:
        return [
            Heading(title, is_money=True).in_currency(currency),
            "",
            *(shown(amount, 2) for amount in amounts),
        ]

    rows = [
        [_("Cover gained"), "", *(_gain(appraisal, calendar) for appraisal in appraisals)],
        [
            _("First trouble"),
            _trouble(appraisals[0].without, calendar),
            *(_trouble(appraisal.bought, calendar) for appraisal in appraisals),
        ],
        money(_("Cost"), (offer.cost for offer in offers)),
        money(_("Cost of a bale"), (offer.cost and offer.cost / offer.bales for offer in offers)),
        money(_("Cost per kg"), (appraisal.cost_per_kg for appraisal in appraisals)),
        [_("Bales"), "", *(number(offer.bales) for offer in offers)],
        [_("Bales that no blend can use"), "", *map(_unusable, appraisals)],
        [
            _("How long its usable bales last, by count alone"),
            "",
            *(_supply(appraisal, calendar) for appraisal in appraisals),
        ],
    ]
    return Listing(_("Offers"), [_("Offer"), _("Buying nothing"), *(offer.name for offer in offers)], rows)


def offer_means_listing(appraisals: Sequence[Appraisal]) -> Listing:
    def cell(appraisal: Appraisal, blend: str, reading: str) -> str:
        if (blend, reading) not in appraisal.means:
            return "–"
        decimals = reading_called(reading).decimals
        before, after = (round(mean, decimals) for mean in appraisal.means[blend, reading])
        sign = "+" if after > before else ""
        return f"{number(before, decimals)} → {number(after, decimals)} ({sign}{number(after - before, decimals)})"

    subjects = dict.fromkeys(subject for appraisal in appraisals for subject in appraisal.means)
    rows = [
        [
            blend,
            str(CHARACTERISTIC_NAMES.get(reading) or reading_called(reading).title),
            *(cell(appraisal, blend, reading) for appraisal in appraisals),
        ]
        for blend, reading in subjects
    ]
    columns: list[Heading | str] = [
        _("Blend"),
        _("Mean"),
        *(appraisal.offer.name for appraisal in appraisals),
    ]
    return Listing(_("Each blend's means, without the offer and with it"), columns, rows)


def offer_notes(appraisals: Sequence[Appraisal]) -> list[str]:
    return [f"{appraisal.offer.name}: {note}" for appraisal in appraisals for note in appraisal.notes]
