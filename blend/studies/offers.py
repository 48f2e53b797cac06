"""Should we buy this? The outlook run again with a seller's bales, which arrive before today's application."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

import numpy as np

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Blend
from blend.domain.classes import CHARACTERISTICS, Pile
from blend.domain.costs import costing_of
from blend.domain.list_row import ListRow
from blend.domain.pile_totals import PileTotals
from blend.domain.plan import Plan
from blend.domain.rules.kind import Brief
from blend.domain.rules.measured import within_limits
from blend.domain.settings import Settings
from blend.i18n import Text, n_bales
from blend.planning.progress import Progress, part
from blend.studies.cover import Calendar
from blend.studies.outlook import Outlook, Prospect

MAX_OFFERS = 3
UNUSABLE_REASONS = {
    "held_out": Text("held out or blocked"),
    "class_limit": Text("in a class whose limit is 0"),
    "missing_reading": Text("lacking a reading that the targets need"),
    "bale_limit": Text("beyond the limits for a bale"),
}


@dataclass(frozen=True)
class Offer:
    name: str
    rows: BaleList

    @property
    def bales(self) -> int:
        return int(self.rows.counts.sum())

    @property
    def is_by_pile(self) -> bool:
        return any(row.unlisted for row in self.rows)

    @property
    def unpriced(self) -> int:
        return int(self.rows.counts[np.isnan(self.rows.values("price"))].sum())

    @property
    def cost(self) -> float | None:
        """Of all its bales, usable or not. Those with no price count at the average of the others."""
        if not self.rows.has("price"):
            return None
        return round(self.rows.mean_and_deviation("price")[0] * self.bales, 2)


def _as_delivered(offer: Offer, today: Application) -> BaleList:
    """The offer's free bales, as the newest in the stock and with numbers that the mill's cannot have.

    A reading that the mill's bales lack is dropped, as a target on it would shut all of those out.
    """
    kept = today.bale_list.readings
    newest = max((row.received for row in today.bale_list if row.received), default=None)
    return BaleList(
        replace(
            row,
            readings={name: value for name, value in row.readings.items() if name in kept},
            bale=row.bale and f"{offer.name}: {row.bale}",
            lot=row.lot and f"{offer.name}: {row.lot}",
            received=newest,
        )
        for row in offer.rows.free
    )


def _prices_with(offer: Offer, today: Application) -> dict[Pile, float]:
    held = (
        ListRow(pile, count=today.stock.get(pile, 0), price=price) for pile, price in today.prices.items()
    )
    return {**today.prices, **PileTotals([*held, *offer.rows.free]).prices}


def with_offer(prospect: Prospect, offer: Offer) -> Prospect:
    """Unless both the mill and the offer list their bales, the offer arrives by pile."""
    today = prospect.today
    # Once only bales without a reading were left, the targets on it would lapse and they would pass for cover.
    judged = _reasons(offer.rows.free, today, prospect.settings)
    offer = replace(offer, rows=BaleList(row for row, reason in judged if reason != "missing_reading"))
    first, *later = prospect.with_arrivals(0, offer.rows.free.piles).coming
    if today.bale_list and not offer.is_by_pile:
        first = replace(first, deliveries=BaleList([*first.deliveries, *_as_delivered(offer, today)]))
    return replace(prospect, today=replace(today, prices=_prices_with(offer, today)), coming=(first, *later))


def _bars(offered: BaleList, today: Application, settings: Settings, blend: Blend) -> Iterator[str | None]:
    """Why the blend cannot take each row, or None if it can."""
    targets = Brief.of(today, settings, blend).targets
    for row, is_allowed in zip(offered, within_limits(offered, targets), strict=True):
        if row.pile and any(blend.limit(k, row.pile.of(k)).max_pct <= 0 for k in CHARACTERISTICS):
            yield "class_limit"
        elif is_allowed:
            yield None
        else:
            lacks = any(row.value(reading) is None for reading in targets)
            yield "missing_reading" if lacks else "bale_limit"


def _reasons(free: BaleList, today: Application, settings: Settings) -> Iterator[tuple[ListRow, str | None]]:
    """Each row and, if none of the mill's blends can take it, the reason of the blend that comes nearest."""
    by_blend = (_bars(free, today, settings, blend) for blend in today.blends.values() if free)
    for row, *bars in zip(free, *by_blend, strict=True):
        yield row, max(bars, key=list(UNUSABLE_REASONS).index) if bars and all(bars) else None


def unusable_bales(offer: Offer, today: Application, settings: Settings) -> dict[str, int]:
    counts = Counter(held_out=offer.bales - int(offer.rows.free.counts.sum()))
    for row, reason in _reasons(offer.rows.free, today, settings):
        if reason:
            counts[reason] += row.bales
    return dict(+counts)


def _blend_means(plans: Sequence[Plan]) -> dict[tuple[str, str], float]:
    """By blend and reading, over all its mixes. With no bale list, the means are those of the classes."""
    values = defaultdict(list)
    for plan in plans:
        for blend, mix in plan.audit.mixes.items():
            by_class = [mix.means] * plan.application.orders[blend]
            each_mix: Sequence[Mapping[str, float | None]] = [m.means for m in mix.measured] or by_class
            for means in each_mix:
                for reading, mean in means.items():
                    if mean is not None:
                        values[blend, reading].append(mean)
    return {subject: fmean(means) for subject, means in values.items()}


@dataclass(frozen=True)
class Appraisal:
    offer: Offer
    without: Outlook
    bought: Outlook  # it ends at its first trouble
    unusable: Mapping[str, int]  # bales by reason

    @property
    def first_trouble(self) -> int | None:
        return self.bought.trouble.application.number if self.bought.trouble else None

    @property
    def applications_gained(self) -> int | None:
        """How much later the first trouble comes: at least this much, if beyond the horizon. None if both are."""
        return self.bought.clear - self.without.clear if self.bought.trouble or self.without.trouble else None

    def days_gained(self, calendar: Calendar) -> int | None:
        today = self.without.prospect.today.number
        before, after = (calendar.days_to(today + outlook.clear) for outlook in (self.without, self.bought))
        if before is None or after is None or self.applications_gained is None or not calendar.pace:
            return None
        return after - before

    @property
    def cost_per_kg(self) -> float | None:
        """Of its bales that have a price. One with no weight counts at the usual weight of the mill's."""
        priced = [(row, row.bales) for row in self.offer.rows if row.price]
        return costing_of(self.without.prospect.today, priced).per_kg

    @property
    def applications_supplied(self) -> float | None:
        """How many applications its usable bales would fill, whatever their classes."""
        ordered = fmean(plan.application.bales_ordered for plan in self.without.plans)
        return (self.offer.bales - sum(self.unusable.values())) / ordered if ordered else None

    @cached_property
    def means(self) -> dict[tuple[str, str], tuple[float, float]]:
        """Without the offer and with it, by blend and reading, over the applications that have a plan in both."""
        pairs = [
            pair
            for pair in zip(self.without.plans, self.bought.plans, strict=False)
            if all(p.mixes for p in pair)
        ]
        before, after = (_blend_means([pair[side] for pair in pairs]) for side in (0, 1))
        return {subject: (mean, after[subject]) for subject, mean in before.items() if subject in after}

    @property
    def notes(self) -> list[Text]:
        """What is not known."""
        offer, listed, notes = self.offer, self.without.prospect.today.bale_list, []
        if offer.cost is None:
            notes.append(Text("It gives no prices, so its cost is not known."))
        elif offer.unpriced:
            notes.append(
                Text("Bales with no price count at the average of the others: {count}.", count=offer.unpriced)
            )
        if listed and offer.is_by_pile:
            notes.append(
                Text(
                    "It is by pile, so its readings are not known. Micronaire counts at the middle of its class, and a blend with a target on any other reading cannot take these bales. Ask the seller for the HVI list."
                )
            )
        elif not listed and not offer.is_by_pile:
            notes.append(
                Text(
                    "Your stock is by pile, so these bales are judged by their classes alone. What they do to the mixes' readings is not known."
                )
            )
        if known := sum(row.bales for row in offer.rows if row.bale and row.key in listed.by_key):
            notes.append(
                Text(
                    "Your stock already has the numbers of {count}. They were counted as other bales: check that this is the seller's list.",
                    count=n_bales(known),
                )
            )
        return notes


def _up_to_trouble(prospect: Prospect, progress: Progress) -> Iterator[Plan]:
    for plan in prospect.plans(progress):
        yield plan
        if plan.status != "ok":
            return


def appraise(outlook: Outlook, offers: Sequence[Offer], progress: Progress) -> list[Appraisal]:
    """Each offer on its own."""
    appraisals, prospect = [], outlook.prospect
    for index, offer in enumerate(offers):
        report = part(progress, index, len(offers), Text("Planning with {name}", name=offer.name))
        supplied = with_offer(prospect, offer)
        bought = Outlook(supplied, tuple(_up_to_trouble(supplied, report)))
        appraisals.append(
            Appraisal(offer, outlook, bought, unusable_bales(offer, prospect.today, prospect.settings))
        )
    return appraisals
