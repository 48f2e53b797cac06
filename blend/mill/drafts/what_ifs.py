"""What-ifs: other settings, rules, orders or stock, planned over the coming applications. The mill stays as it is."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import count
from typing import NamedTuple

from blend.domain.bale_list import BaleList
from blend.domain.case import Blend
from blend.domain.classes import Bales
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan, Recipes, lot_of
from blend.domain.readings import NO_TARGET
from blend.domain.settings import CHOICES, Settings, entries, setting_name
from blend.domain.tally import Tally, tally_of
from blend.i18n import Text, _
from blend.mill.drafts.workday import Workday
from blend.mill.state import Mill
from blend.mill.storage import codec
from blend.mill.storage.codec import Json
from blend.planning.editing import with_recipes
from blend.planning.progress import Progress
from blend.studies.offers import Offer, with_offer
from blend.studies.outlook import Outlook, Prospect
from blend.studies.what_if import rule_changes

MOST_COMPARED = 3


@dataclass(frozen=True)
class WhatIf:
    """What it leaves out follows the mill."""

    settings: Settings | None = None
    orders: Mapping[str, int] | None = None  # today's, and those that repeat them
    blends: Mapping[str, Blend] = field(default_factory=dict)
    by_hand: Mapping[str, Recipes] = field(default_factory=dict)  # today's
    blocked: tuple[str, ...] = ()  # lots, or piles as CODE/ORIGIN
    late: Mapping[int, int] = field(
        default_factory=dict
    )  # by the application that a delivery was due for: how many later
    offers: tuple[str, ...] = ()  # bought, by their files' names

    @classmethod
    def of(cls, day: Workday) -> WhatIf:
        return cls(day.settings, dict(day.application.orders), day.tried, day.by_hand)

    @classmethod
    def read(cls, stored: Json) -> WhatIf:
        """Format 2 pinned a whole plan, of which the application holds what differed from the mill's."""
        if "plan" not in stored:
            return codec.read(stored, cls)
        plan = stored["plan"]
        by_hand = {} if plan["bound"] is not None else plan["mixes"]
        kept = {name: part for name, part in plan["application"].items() if name in ("orders", "blends")}
        return codec.read({"settings": plan["settings"], "by_hand": by_hand, **kept}, cls)

    def with_range(
        self, blend: Blend, reading: str, low: float | None, high: float | None, by_class: bool
    ) -> WhatIf:
        """The range of one mean. Both ends replace the blend's."""
        blend = self.blends.get(blend.name, blend)
        ranges = {k: ends for k, ends in blend.mean_ranges.items() if k != reading}
        target = replace(blend.targets.get(reading, NO_TARGET), min=low, max=high)
        new = (
            replace(blend, mean_ranges={**ranges, reading: (low, high)})
            if by_class
            else replace(blend, mean_ranges=ranges, targets={**blend.targets, reading: target})
        )
        return replace(self, blends={**self.blends, blend.name: new})


def next_name(kept: Collection[str]) -> str:
    names = (_("What-if {number:d}", number=number) for number in count(len(kept) + 1))
    return next(name for name in names if name not in kept)


def _stock_as_if(mill: Mill, what_if: WhatIf) -> Mill:
    if not (what_if.blocked or what_if.late):
        return mill

    def is_blocked(row: ListRow) -> bool:
        return lot_of(row) in what_if.blocked

    deliveries, arrivals = dict[int, BaleList](), dict[int, Bales]()
    for due, rows in mill.deliveries.items():
        number = max(due, mill.number) + what_if.late.get(due, 0)
        deliveries[number] = deliveries.get(number, BaleList()).and_then(
            [row for row in rows if not is_blocked(row)]
        )
    for due, piles in mill.arrivals.items():
        number = due + what_if.late.get(due, 0)
        arrivals[number] = {
            pile: arrivals.get(number, {}).get(pile, 0) + piles.get(pile, 0)
            for pile in {**arrivals.get(number, {}), **piles}
        }
    rows = BaleList(row.with_block("") if is_blocked(row) else row for row in mill.rows)
    return replace(mill, rows=rows, deliveries=deliveries, arrivals=arrivals)


class Tried(NamedTuple):
    outlook: Outlook
    tally: Tally


def tried(mill: Mill, what_if: WhatIf, offers: Sequence[Offer], horizon: int, progress: Progress) -> Tried:
    """It is scored under the mill's own weights and steps, so that any two can be compared."""
    as_if = _stock_as_if(mill, what_if)
    orders = mill.application.orders if what_if.orders is None else what_if.orders
    today = replace(
        as_if.application,
        orders={name: orders[name] for name in mill.blends if orders.get(name)},
        blends={name: what_if.blends.get(name, blend) for name, blend in mill.blends.items()},
    )
    prospect = Prospect.of(as_if.case, today, what_if.settings or mill.settings, horizon)
    for offer in offers:
        prospect = with_offer(prospect, offer) if offer.name in what_if.offers else prospect
    by_hand = {name: recipes for name, recipes in what_if.by_hand.items() if name in today.orders}
    plans = tuple(prospect.plans(progress, edit=partial(_edited, by_hand) if by_hand else None))
    made = (plan for plan in plans if plan.status != "no_plan")
    tallies = (
        tally_of(p.application, p.audit, p.consumption, mill.settings, rules=mill.blends) for p in made
    )
    return Tried(Outlook(prospect, plans), sum(tallies, Tally()))


def _edited(by_hand: Mapping[str, Recipes], plan: Plan) -> Plan:
    return with_recipes(plan, by_hand) if plan.mixes else plan


def changes_in(mill: Mill, what_if: WhatIf, base: WhatIf) -> Iterator[Text | str]:
    """In words, against the `base`."""
    before = {entry[:2]: entry[2] for entry in entries(base.settings or mill.settings)}
    for name, subject, value in entries(what_if.settings or mill.settings):
        if value != before.get((name, subject)):
            said = (
                CHOICES[name][str(value)]
                if name in CHOICES
                else (_("yes") if value else _("no"))
                if isinstance(value, bool)
                else value
            )
            yield Text("{setting}: {subject}", setting=setting_name(name, subject), subject=said)
    if what_if.orders is not None and what_if.orders != base.orders:
        yield Text(
            "{setting}: {subject}",
            setting=Text("Mixes ordered"),
            subject=[f"{mixes} × {name}" for name, mixes in what_if.orders.items()],
        )
    for name, blend in what_if.blends.items():
        yield from rule_changes(mill.blends[name], blend) if name in mill.blends else ()
    for title, names in (
        (Text("Changed by hand"), what_if.by_hand),
        (Text("Blocked"), what_if.blocked),
        (Text("Offers bought"), what_if.offers),
    ):
        yield from [Text("{setting}: {subject}", setting=title, subject=list(names))] if names else ()
    for due, late in what_if.late.items():
        yield Text(
            "The delivery for application {due:d} comes before {number:d}",
            due=due,
            number=max(due, mill.number) + late,
        )
