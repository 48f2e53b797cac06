"""The model against a history: what it would have done, application by application."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import fmean

from blend.domain.audit import Audit, audit
from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Consumption, Expected
from blend.domain.classes import Bales, Pile, added, times
from blend.domain.errors import InputError
from blend.domain.last_mixes import LastMix
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.domain.settings import Settings
from blend.domain.tally import Tally, tally_of
from blend.i18n import Text
from blend.planning.methods import least_drift, plan_application
from blend.planning.progress import Progress, part, silent
from blend.studies.manual_rule import manual_plan

History = Sequence[Application]


@dataclass(frozen=True)
class Outcome:
    """What one side did in one application."""

    application: Application
    mixes: dict[str, Bales]  # empty for a mill whose consumption is not by blend
    audit: Audit
    consumed: Consumption

    @classmethod
    def of(cls, plan: Plan) -> Outcome:
        return cls(plan.application, dict(plan.mixes), plan.audit, plan.consumption)

    @property
    def bales(self) -> int:
        return sum(self.audit.taken.values())

    @property
    def drift_per_100(self) -> float | None:
        return 100 * self.audit.drift / self.bales if self.bales else None

    @property
    def closing_stock(self) -> Bales:
        return added(self.application.stock, times(self.audit.taken, -1))


@dataclass(frozen=True)
class Track:
    """One side's outcomes, by application number."""

    outcomes: dict[int, Outcome]

    @classmethod
    def of_plans(cls, plans: Sequence[Plan]) -> Track:
        return cls({p.application.number: Outcome.of(p) for p in plans if p.mixes})

    @classmethod
    def of_mill(cls, history: History, settings: Settings) -> Track:
        return cls(
            {
                a.number: Outcome(
                    a,
                    a.real_mixes,
                    audit(a, settings, a.real_mixes, a.consumed.total, a.consumed.laydowns),
                    a.consumed,
                )
                for a in history
                if a.consumed and a.consumed.total
            }
        )

    def tally(self, settings: Settings) -> Tally:
        return sum(
            (tally_of(o.application, o.audit, o.consumed, settings) for o in self.outcomes.values()), Tally()
        )

    def only(self, numbers: Sequence[int]) -> Track:
        return Track({number: self.outcomes[number] for number in numbers if number in self.outcomes})

    @property
    def drift(self) -> float:
        return sum(outcome.audit.drift for outcome in self.outcomes.values())

    @property
    def bales(self) -> int:
        return sum(outcome.bales for outcome in self.outcomes.values())

    @property
    def drift_per_100(self) -> float | None:
        return 100 * self.drift / self.bales if self.bales else None

    @property
    def by_blend(self) -> bool:
        return bool(self.outcomes) and all(outcome.mixes for outcome in self.outcomes.values())

    @property
    def mix_change(self) -> float | None:
        changes = [
            change for outcome in self.outcomes.values() if (change := outcome.audit.mix_change) is not None
        ]
        return fmean(changes) if changes else None

    @property
    def largest_step(self) -> float | None:
        return max(
            (step for outcome in self.outcomes.values() if (step := outcome.audit.largest_step) is not None),
            default=None,
        )

    @property
    def breaches(self) -> int | None:
        return (
            sum(len(outcome.audit.breaches) for outcome in self.outcomes.values()) if self.by_blend else None
        )


@dataclass(frozen=True)
class Replay:
    history: History
    settings: Settings
    restart: bool
    plans: tuple[Plan, ...]

    @cached_property
    def least_drifts(self) -> dict[int, float]:
        """The bound on each plan's drift."""
        return {plan.application.number: least_drift(plan) for plan in self.plans if plan.mixes}

    @cached_property
    def model(self) -> Track:
        return Track.of_plans(self.plans)

    @cached_property
    def mill(self) -> Track:
        return Track.of_mill(self.history, self.settings)

    @property
    def mill_is_simulated(self) -> bool:
        """Is `mill` the rule that keeps the same lots? Then nothing in the replay really took place."""
        return any(application.consumed and application.consumed.simulated for application in self.history)

    @property
    def mill_name(self) -> Text:
        return Text("Simulated team") if self.mill_is_simulated else Text("Mill")

    @cached_property
    def simulated(self) -> Track:
        return Track.of_plans(
            roll(
                self.history,
                lambda application, _index: manual_plan(application, self.settings),
                self.restart,
            )
        )

    @property
    def compared(self) -> list[int]:
        """The applications that both sides made."""
        return [number for number in self.model.outcomes if number in self.mill.outcomes]

    @cached_property
    def tallies(self) -> tuple[Tally, Tally]:
        """The mill's and the model's, over the applications compared."""
        mill, model = (track.only(self.compared).tally(self.settings) for track in (self.mill, self.model))
        return (mill.on_shared_stock(), model.on_shared_stock()) if self.restart else (mill, model)

    @property
    def drift_reduction_pct(self) -> float | None:
        return mean_reduction_pct(self.drifts)

    @property
    def drifts(self) -> list[tuple[float, float]]:
        """The mill's and the model's, in each application compared."""
        return [
            (self.mill.outcomes[n].audit.drift, self.model.outcomes[n].audit.drift) for n in self.compared
        ]

    @property
    def status(self) -> str:
        return worst_status(self.plans)


def mean_reduction_pct(drifts: Sequence[tuple[float, float]]) -> float | None:
    """The mean over applications of 1 - model drift / real drift."""
    ratios = [1 - model / real for real, model in drifts if real > 1e-9]
    return 100 * fmean(ratios) if ratios else None


def worst_status(plans: Sequence[Plan]) -> str:
    return max((plan.status for plan in plans), key=["ok", "breaches", "no_plan"].index, default="ok")


def is_history(applications: History) -> bool:
    return any(application.consumed for application in applications)


def movement(before: Application, after: Application) -> dict[Pile, int]:
    """next real opening - (real opening - real consumption)"""
    moved = Counter(after.stock)
    moved.subtract(before.stock)
    moved.update(before.consumed.total if before.consumed else {})
    return {pile: bales for pile, bales in moved.items() if bales}


def delivered(before: Application, after: Application) -> tuple[ListRow, ...]:
    """What the later bale list has beyond what the mill left of the earlier one. No numbered bale comes twice."""
    listed = before.bale_list.free
    taken = (row for row in before.consumed.bales if not row.bale) if before.consumed else ()
    return after.bale_list.free.beyond(listed.without(taken))


def _blocked_like(real: Application, own: BaleList) -> BaleList:
    """A bale or a whole lot that the mill had to block is lost to the planner too."""
    blocked = [row for row in real.bale_list if row.blocked]
    keys, lots = (
        {row.key for row in blocked},
        {row.lot for row in blocked} - {None, *(r.lot for r in real.bale_list.free)},
    )
    lost = (
        {id(row) for row in own.free if row.lot in lots or (row.bale and row.key in keys)}
        if blocked
        else set()
    )
    return BaleList(row for row in own if id(row) not in lost) if lost else own


def own_application(
    real: Application, made: Mapping[str, LastMix], carried: tuple[Application, Plan] | None
) -> Application:
    """`real` as a planner finds it. `carried` is the real application before, and the planner's plan for that."""
    application = replace(real.with_last_mixes(made), consumed=None, chosen_by_team=frozenset())
    if carried is None:
        return application
    before, last = carried
    taken, bales_left = last.audit.taken, last.next_application.bale_list
    if before.consumed and not last.mixes:  # production did not stop: the mill's own bales left the stock
        taken = before.consumed.total
        bales_left = bales_left.without(before.consumed.bales)
    stock, listed = (
        added(last.application.stock, times(taken, -1), movement(before, real)),
        bales_left.and_then(delivered(before, real)),
    )
    if (blocked := _blocked_like(real, listed)) is not listed and real.bale_list.free.piles == real.stock:
        stock, listed = blocked.free.piles, blocked
    return replace(
        application,
        stock=stock,
        bale_list=listed,
        open_lots=last.next_application.open_lots,
        prices={**last.application.prices, **real.prices},
    )


def roll(history: History, planner: Callable[[Application, int], Plan], restart: bool) -> list[Plan]:
    """A planner's own stock and previous mixes, carried forward under the real movements.

    With `restart` it gets the real opening stock each time, and the real previous mixes where known.
    """
    plans: list[Plan] = []
    made: dict[str, LastMix] = {}
    for index, real in enumerate(history):
        carried = (history[index - 1], plans[-1]) if index and not restart else None
        plans.append(planner(own_application(real, made, carried), index))
        made |= plans[-1].last_mixes
        for blend in real.real_mixes if restart else ():
            made.pop(blend, None)
    return plans


def model_plans(history: History, settings: Settings, restart: bool, progress: Progress) -> list[Plan]:
    _check(history, restart)

    def planner(application: Application, index: int) -> Plan:
        doing = Text("Planning application {number:d}", number=application.number)
        if settings.lookahead:
            application = replace(application, following=_really_next(history, index))
        return plan_application(application, settings, part(progress, index, len(history), doing))

    return roll(history, planner, restart)


def _really_next(history: History, index: int) -> Expected:
    if index + 1 == len(history):
        return Expected({})
    today, following = history[index : index + 2]
    orders = {name: mixes for name, mixes in following.orders.items() if name in today.blends}
    return Expected(orders, movement(today, following), delivered(today, following))


def replay_history(
    history: History, settings: Settings, restart: bool = False, progress: Progress = silent
) -> Replay:
    plans = model_plans(history, settings, restart, progress)
    return Replay(history, settings, restart, tuple(plans))


def _check(history: History, restart: bool) -> None:
    if not is_history(history):
        raise InputError(
            Text(
                "There is no history to replay. Add the table “consumed”, and number the stock and the demand by application."
            )
        )
    unknown = [a.number for a in history[:-1] if a.orders and not a.consumed]
    if unknown and not restart:
        raise InputError(
            Text(
                "The table “consumed” has no rows for application {numbers:d}, so the stock's movements after it are unknown. Add them, or restart from the real stock at each application.",
                numbers=unknown,
            )
        )


def gaps(replay: Replay) -> list[Text]:
    """What is missing from the history, and what was done about it."""
    notes = [
        Text(
            "Nothing is recorded between applications {before:d} and {after:d}. What the mill took meanwhile counts as a stock movement for both sides.",
            before=before.number,
            after=after.number,
        )
        for before, after in pairwise(replay.history)
        if after.number > before.number + 1
    ]
    for real, plan in zip(replay.history, replay.plans, strict=True):
        if plan.shortage:
            notes.append(
                Text(
                    "The model has no plan for application {number:d}. It is left out of the comparison, and the mill's consumption stands in.",
                    number=real.number,
                )
            )
        elif real.number not in replay.compared and (real.orders or real.consumed):
            notes.append(
                Text(
                    "Application {number:d} lacks its demand or its consumption, so it is left out of the comparison.",
                    number=real.number,
                )
            )
    return notes
