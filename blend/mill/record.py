"""One release: what went to the opener and, in a parallel run, what the team and the model each chose."""

from __future__ import annotations

import datetime
import uuid
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from blend.domain.audit import Audit, audit
from blend.domain.bale_list import Laydown, piles_of
from blend.domain.case import Application, Consumption
from blend.domain.classes import added
from blend.domain.errors import InputError
from blend.domain.list_row import ListRow
from blend.domain.plan import Plan
from blend.i18n import Text
from blend.mill.stock import pile_row
from blend.planning.bales.floor import by_mix
from blend.version import VERSION


def new_token() -> str:
    return uuid.uuid4().hex


def now() -> datetime.datetime:
    return datetime.datetime.now().astimezone().replace(microsecond=0)


class Substitute(NamedTuple):
    blend: str
    mix: int
    position: int  # along the opener, from 1
    out: str
    into: str


@dataclass(frozen=True)
class Record:
    application: Application  # as it opened; in a parallel run, its consumption is the team's choice
    model: Plan  # the model's side
    from_model: frozenset[str] = frozenset()  # the blends whose released mix was the model's
    note: str = ""
    author: str = ""
    revision: int = 1
    token: str = field(default_factory=new_token)
    time: datetime.datetime = field(default_factory=now)
    product_version: str = VERSION
    released_plan: Plan | None = None  # what was released, with any substitutes; None in an imported history
    taken: tuple[ListRow, ...] = ()  # the rows that left the stock for it
    opening: int | None = None  # the version of the mill that it was planned on
    reason: str = ""  # why it was released with breaches, or voided
    substitutes: tuple[Substitute, ...] = ()
    missing: tuple[ListRow, ...] = ()  # the bales that they replaced, which went back to the stock, blocked
    voided: bool = False
    corrected_after: int = 0  # the last application that had been released when its mixes were corrected
    corrected_at: int = 0  # and the mill's version then
    laid_mixes: tuple[tuple[str, int], ...] = ()  # those that are known to be laid, by blend and number
    returned: tuple[tuple[str, int], ...] = ()  # those that never were
    doubted: tuple[tuple[str, int], ...] = ()  # those of which a bale turned up, so that another was laid
    command: str = ""  # that made this revision, as the journal names it
    amended_at: int = 0  # the mill's version when its mixes last changed

    def revised(self, author: str, **changes: Any) -> Record:
        return replace(
            self, revision=self.revision + 1, token=new_token(), time=now(), author=author, **changes
        )

    def state_of(self, blend: str, mix: int) -> str:
        return (
            "returned"
            if (blend, mix) in self.returned
            else "laid"
            if (blend, mix) in self.laid_mixes
            else "released"
        )

    @property
    def known_plan(self) -> Plan:
        if self.plan is None:
            text = Text("The mixes of application {number:d} are not known one by one.", number=self.number)
            raise InputError(text)
        return self.plan

    @property
    def number(self) -> int:
        return self.application.number

    @property
    def team_choice(self) -> Consumption:
        """The team's choice. It is empty outside a parallel run."""
        return self.application.consumed or Consumption({})

    @cached_property
    def team_audit(self) -> Audit:
        application, chosen = self.application, self.team_choice
        mixes = application.real_mixes | {name: piles_of(laid[-1]) for name, laid in chosen.laydowns.items()}
        held = replace(application, chosen_by_team=frozenset(mixes))
        return audit(held, self.model.settings, mixes, chosen.total, chosen.laydowns)

    @cached_property
    def as_history(self) -> Application:
        """The application with the consumption that really took place."""
        if self.released_plan:
            return replace(self.released_plan.application, consumed=self.released_plan.consumption)
        if not self.from_model:
            return self.application
        of_model = {name: self.model.mixes[name] for name in self.from_model}
        by_blend = {
            **self.team_choice.by_blend,
            **Consumption.of_mixes(of_model, self.application.orders).by_blend,
        }
        return replace(self.application, consumed=Consumption(added(*by_blend.values()), by_blend))

    @cached_property
    def plan(self) -> Plan | None:
        """What was released, as a plan. None where the mixes are not known one by one."""
        if self.released_plan:
            return self.released_plan
        application = self.as_history
        laydowns = application.consumed.laydowns if application.consumed else {}
        plan = Plan(
            replace(application, consumed=None),
            self.model.settings,
            application.real_mixes,
            laydowns=laydowns,
        )
        return plan if plan.mixes and not plan.audit.faults else None

    @cached_property
    def by_mix(self) -> dict[tuple[str, int], Laydown]:
        """What stands released or laid, by blend and number."""
        if self.plan:
            return by_mix(self.plan)
        laydowns = self.as_history.consumed.laydowns if self.as_history.consumed else {}
        return {
            (name, number): bales for name, laid in laydowns.items() for number, bales in enumerate(laid, 1)
        }

    @property
    def rows_taken(self) -> list[ListRow]:
        """What a void puts back. A record that was not released here knows it only from its consumption."""
        application, consumed = self.as_history, self.as_history.consumed or Consumption({})
        if self.taken or consumed.laydowns or not consumed.total:
            return list(self.taken) or [row.of(1) for row in consumed.bales]
        return [pile_row(application, pile, bales) for pile, bales in consumed.total.items()]

    @property
    def next_application(self) -> Application:
        """The day after, if no bales came or went and the same mixes are ordered."""
        real, consumed = self.as_history, self.as_history.consumed or Consumption({})
        made = {name: real.last_mix(name)._replace(piles=mix) for name, mix in real.real_mixes.items()}
        return real.after(consumed.total, consumed.bales, self.plan.last_mixes if self.plan else made)
