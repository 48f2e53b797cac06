"""What every kind of rule provides: linear rows for the planner, a check for the audit, and an explanation."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from blend.domain.case import Application, Blend
from blend.domain.classes import Bales, Pile
from blend.domain.last_mixes import LastMix
from blend.domain.readings import NO_TARGET, Means, Target
from blend.domain.rules.bounds import TOLERANCE, Bound
from blend.domain.settings import Settings
from blend.domain.targets import targets_in_force
from blend.i18n import Text

GivesWay = Literal["last", "late", "midway", "early", "first"]


class Breakage(NamedTuple):
    """How much the rules are broken, by when they give way, so that the smaller tuple is the better plan.

    Each amount counts the bales that would have to be exchanged for the rule to hold: in one of a blend's
    mixes for a rule on classes, and in all of them for a rule on readings.
    """

    last: float = 0.0
    late: float = 0.0
    midway: float = 0.0
    early: float = 0.0
    first: float = 0.0

    @classmethod
    def of(cls, breaches: Iterable[Breach]) -> Breakage:
        excess = dict.fromkeys(cls._fields, 0.0)
        for breach in breaches:
            excess[breach.rule.gives_way] += breach.excess
        return cls(**{turn: round(amount, 6) for turn, amount in excess.items()})


class Band(NamedTuple):
    """A range of shares, in percent."""

    low: float
    high: float

    def in_bales(self, size: int) -> tuple[int, int]:
        """The range is rounded inward, so the low end passes the high one where no whole number fits."""
        return math.ceil(self.low * size / 100 - TOLERANCE), math.floor(self.high * size / 100 + TOLERANCE)


class ShareRow(NamedTuple):
    """band.low <= a class's share of the mix <= band.high"""

    characteristic: str
    name: str
    band: Band


class SumRow(NamedTuple):
    """low <= sum_p value(p)·x[p] <= high. Rows of one rule with the same key have the same values."""

    key: Hashable
    value: Callable[[Pile], float]
    low: float
    high: float


class PileRow(NamedTuple):
    """x[p] <= most[p]"""

    most: Mapping[Pile, int]


class Brief(NamedTuple):
    """A blend in an application: all that its rules depend on."""

    application: Application
    settings: Settings
    blend: Blend
    measured: bool  # are the mixes judged by their bales' own readings?
    targets: Mapping[str, Target]  # those in force
    last: LastMix  # the mix before

    @classmethod
    def of(
        cls, application: Application, settings: Settings, blend: Blend, bales_known: bool = True
    ) -> Brief:
        measured = bales_known and bool(application.bale_list)
        targets = targets_in_force(application, settings, blend) if measured else {}
        return cls(application, settings, blend, measured, targets, application.last_mix(blend.name))

    @property
    def mixes_ordered(self) -> int:
        return self.application.orders.get(self.blend.name, 1)

    def with_blend(self, **changes: Any) -> Brief:
        return self._replace(blend=replace(self.blend, **changes))

    def with_limit(self, characteristic: str, name: str, **changes: float | None) -> Brief:
        limit = replace(self.blend.limit(characteristic, name), **changes)  # type: ignore[arg-type]
        return self.with_blend(limits={**self.blend.limits, (characteristic, name): limit})

    def target(self, reading: str) -> Target:
        """As the blend gives it, without sliders and defaults."""
        return self.blend.targets.get(reading, NO_TARGET)

    def with_target(self, reading: str, **changes: float | None) -> Brief:
        return self.with_blend(
            targets={**self.blend.targets, reading: replace(self.target(reading), **changes)}
        )


@dataclass(frozen=True)
class Breach:
    """`value`, `low` and `high` are shares in percent, or means. `excess` is in Breakage's units."""

    blend: str
    rule: Rule
    characteristic: str  # or the reading
    name: str | None  # of the class or lot
    value: float
    low: float | None
    high: float | None
    excess: float
    mix: int | None = None  # its number, unless all the blend's mixes break the rule alike
    before: float | None = None  # the share in the mix before, for a step

    @property
    def too_low(self) -> bool:
        return self.low is not None and self.value < self.low

    @property
    def bound(self) -> float:
        """The end of the range that was passed."""
        return (self.low if self.too_low else self.high) or 0.0


class Circumstances(NamedTuple):
    """What a rule may know of the plan, to explain a breach."""

    brief: Brief
    other_cause: Text  # to give where the rule finds no cause of its own
    needs: Mapping[str, int]  # the fewest bales of the breach's class that each blend must take in all


class Explanation(NamedTuple):
    what: Text
    cause: Text
    remedy: Text


@dataclass(frozen=True)
class Rule(ABC):
    """One kind of rule on a mix."""

    name: str  # in JSON
    title: Text
    gives_way: GivesWay

    @abstractmethod
    def rows(self, brief: Brief) -> Iterable[ShareRow | SumRow | PileRow]:
        """The rule as bounds on the bales that a mix takes from each pile."""

    @abstractmethod
    def bounds(self, brief: Brief, about: Means) -> Iterable[Bound]:
        """The rule as bounds on the bales of the mix after `brief.last`, whose means are near `about`."""

    @abstractmethod
    def check(self, brief: Brief, mix: Bales) -> Iterable[Breach]:
        """The breaches in a mix, recomputed from its bales."""

    @abstractmethod
    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        """What is broken, why, and the smallest change that clears it."""

    @abstractmethod
    def relax(self, brief: Brief, breach: Breach) -> Brief:
        """The brief with that change made to its blend or settings. It never tightens a rule."""

    def likeness(self, breach: Breach) -> Hashable:
        """A blend's breaches of this rule are told as one where this is equal."""
        return breach.characteristic, breach.name, breach.too_low, breach.bound

    def notes(self, brief: Brief, mix: Bales) -> Iterable[Text]:
        """What a reader should know about the rule, though it is not broken."""
        return ()
