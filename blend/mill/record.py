"""One application of the parallel run: what the team chose, what the model chose, and what was released."""

from __future__ import annotations

import datetime
import uuid
from dataclasses import dataclass, field, replace
from functools import cached_property

from blend.domain.audit import Audit, audit
from blend.domain.case import Application, Consumption
from blend.domain.classes import added, times
from blend.domain.plan import Plan
from blend.i18n import Text
from blend.planning.stages import with_mixes
from blend.version import VERSION


def new_token() -> str:
    return uuid.uuid4().hex


def _now() -> datetime.datetime:
    return datetime.datetime.now().astimezone().replace(microsecond=0)


@dataclass(frozen=True)
class Record:
    application: Application  # its consumption is the team's choice
    model: Plan
    from_model: frozenset[str] = frozenset()  # the blends whose released mix was the model's
    note: str = ""
    author: str = ""
    revision: int = 1
    token: str = field(default_factory=new_token)  # one for each attempt, however often it is sent
    time: datetime.datetime = field(default_factory=_now)
    product_version: str = VERSION

    @property
    def number(self) -> int:
        return self.application.number

    @property
    def chosen(self) -> Consumption:
        return self.application.consumed or Consumption({})

    @cached_property
    def team(self) -> Audit:
        return audit(self.application, self.model.settings, self.application.real_mixes, self.chosen.total)

    @cached_property
    def released(self) -> Application:
        """Returns the application with the consumption that really took place."""
        if not self.from_model:
            return self.application
        model_mixes = {name: self.model.mixes[name] for name in self.from_model}
        by_blend = {
            **self.chosen.by_blend,
            **Consumption.of_mixes(model_mixes, self.application.orders).by_blend,
        }
        return replace(self.application, consumed=Consumption(added(*by_blend.values()), by_blend))

    @property
    def next_application(self) -> Application:
        """Returns the next application, assuming that no bales came or went and the orders are the same."""
        released = self.released
        return replace(
            released,
            number=self.number + 1,
            date=None,
            stock=added(released.stock, times(released.consumed.total if released.consumed else {}, -1)),
            previous={**released.previous, **released.real_mixes},
            consumed=None,
            following=None,
        )


def faults(team: Plan, model: Plan, from_model: frozenset[str]) -> list[Text]:
    """Says why these mixes cannot be recorded. Breaches are no reason: they are what the record is for."""
    if not team.application.orders:
        return [Text("No mixes are ordered, so there is nothing to record.")]
    if team.audit.faults:
        return list(team.audit.faults)
    released = with_mixes(team, {name: model.mixes[name] for name in from_model})
    return [Text("With some mixes from each side: {fault}", fault=fault) for fault in released.audit.faults]
