"""The plan rolled forward over the coming applications."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Case, Expected
from blend.domain.classes import CHARACTERISTICS, Bales, added, by_class
from blend.domain.errors import InputError
from blend.domain.explain import explain, verdict
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.i18n import Text, n_bales
from blend.planning.methods import plan_application
from blend.planning.progress import Progress, part, silent
from blend.studies.replay import Track, worst_status

HORIZON, MAX_HORIZON = 5, 60


@dataclass(frozen=True)
class Prospect:
    """Today's application, and what is expected in it and in each one after it."""

    today: Application
    coming: tuple[Expected, ...]
    settings: Settings
    # Shared by the prospects made from this one, whose first applications are often the same.
    _planned: dict[int, list[tuple[Application, Settings, Plan]]] = field(
        default_factory=dict, compare=False, repr=False
    )

    @classmethod
    def of(cls, case: Case, today: Application, settings: Settings, horizon: int) -> Prospect:
        if not 1 <= horizon <= MAX_HORIZON:
            raise InputError(
                Text(
                    "{setting} must be a number from {low} to {high}.",
                    setting=Text("Applications ahead"),
                    low=1,
                    high=MAX_HORIZON,
                )
            )
        # A history's opening stock already holds what arrived before it.
        first = Expected({}) if today.consumed else case.expected(today, today.number)
        first = replace(first, orders=today.orders)
        later = (case.expected(today, today.number + ahead) for ahead in range(1, horizon))
        prices = {**case.arrival_prices, **today.prices}
        return cls(replace(today, consumed=None, prices=prices), (first, *later), settings)

    def by_class(self) -> Prospect:
        """The same, without the bales' readings and so without the targets on them."""
        coming = tuple(replace(expected, deliveries=()) for expected in self.coming)
        return replace(
            self,
            today=replace(self.today, bale_list=BaleList()),
            coming=coming,
            settings=self.settings.by_class(),
        )

    def with_arrivals(self, index: int, bales: Bales) -> Prospect:
        expected = self.coming[index]
        moved = {
            pile: expected.movements.get(pile, 0) + bales.get(pile, 0)
            for pile in {**expected.movements, **bales}
        }
        return replace(
            self, coming=(*self.coming[:index], replace(expected, movements=moved), *self.coming[index + 1 :])
        )

    def plans(
        self,
        progress: Progress,
        mend: Callable[[Plan, Callable[[Application], Plan]], Plan] | None = None,
        edit: Callable[[Plan], Plan] | None = None,
    ) -> Iterator[Plan]:
        """Yields the plans one by one, so that a caller may stop at the first trouble, or `mend` it.

        `edit` changes today's. With no plan, no bale is taken.
        """
        application = self.today.expecting(self.coming[0])
        for index, following in enumerate((*self.coming[1:], Expected({}))):
            report = part(
                progress,
                index,
                len(self.coming),
                Text("Planning application {number:d}", number=application.number),
            )
            planner = partial(self._plan, progress=report)
            plan = planner(replace(application, following=following if self.settings.lookahead else None))
            plan = mend(plan, planner) if mend and plan.status != "ok" else plan
            plan = edit(plan) if edit and not index else plan
            yield plan
            made = replace(plan, mixes={}, laydowns={}) if plan.mixes and plan.audit.faults else plan
            application = made.next_application.expecting(following)

    def _plan(self, application: Application, progress: Progress) -> Plan:
        alike = self._planned.setdefault(application.number, [])
        known = next(
            (plan for asked, settings, plan in alike if (settings, asked) == (self.settings, application)),
            None,
        )
        if known is None:
            alike.append(
                (application, self.settings, known := plan_application(application, self.settings, progress))
            )
        return known

    def holds(self, progress: Progress) -> bool:
        return all(plan.status == "ok" for plan in self.plans(progress))


class Lasting(NamedTuple):
    characteristic: str
    name: str
    bales: int
    used: float  # an application, on average
    runs_out: int | None  # the application that takes the last of it
    applications: float | None  # how many it lasts, at that rate if beyond the horizon


@dataclass(frozen=True)
class Outlook:
    prospect: Prospect
    plans: tuple[Plan, ...]

    @cached_property
    def track(self) -> Track:
        return Track.of_plans(self.plans)

    @property
    def status(self) -> str:
        return worst_status(self.plans)

    @property
    def clear(self) -> int:
        """How many applications come before the first trouble."""
        return next((index for index, plan in enumerate(self.plans) if plan.status != "ok"), len(self.plans))

    @property
    def trouble(self) -> Plan | None:
        return self.plans[self.clear] if self.clear < len(self.plans) else None

    @property
    def headline(self) -> Text:
        first, last = (plan.application.number for plan in (self.plans[0], self.plans[-1]))
        if (plan := self.trouble) is None:
            return Text(
                "No trouble in sight: applications {first:d} to {last:d} all keep their limits, step and means.",
                first=first,
                last=last,
            )
        cause = verdict(plan)
        if plan.audit.breaches:
            said = explain(plan, plan.audit.breaches[0])
            cause = Text("{what} {cause}", what=said.what, cause=said.cause)
        return Text(
            "The first trouble comes in application {number:d}. {cause}",
            number=plan.application.number,
            cause=cause,
        )

    @property
    def notes(self) -> list[Text]:
        notes = [*dict.fromkeys(notice for plan in self.plans for notice in plan.notices)]
        if moved := self.prospect.coming[0].movements:
            notes.append(
                Text(
                    "The arrivals expected before today's application were added to its stock: {count}.",
                    count=n_bales(sum(moved.values())),
                )
            )
        return notes

    def lasting(self) -> list[Lasting]:
        made = [plan for plan in self.plans if plan.mixes]
        lasting = []
        for k in CHARACTERISTICS:
            opening = [by_class(plan.application.stock, k) for plan in self.plans]
            closing = [by_class(plan.closing_stock, k) for plan in self.plans]
            taken = by_class(added(*(plan.audit.taken for plan in made)), k)
            for name in self.prospect.today.scheme.in_order(
                k, (name for counts in opening for name in counts)
            ):
                held = [index for index, counts in enumerate(opening) if counts[name]]
                end = next(
                    (index for index in range(held[0], len(closing)) if not closing[index][name]), None
                )
                rate = taken[name] / max(1, len(made))
                beyond = len(made) + closing[-1][name] / rate if rate else None
                runs_out = None if end is None else self.plans[end].application.number
                lasting.append(
                    Lasting(k, name, opening[0][name], rate, runs_out, beyond if end is None else end + 1)
                )
        return lasting


def look_out(prospect: Prospect, progress: Progress = silent) -> Outlook:
    return Outlook(prospect, tuple(prospect.plans(progress)))
