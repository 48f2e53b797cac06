"""What one side did, in sums that add up over applications. Every scorecard is made of these."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from statistics import fmean
from typing import Any

from blend.domain.audit import Audit
from blend.domain.bale_list import piles_of, unlisted
from blend.domain.case import Application, Blend, Consumption
from blend.domain.classes import STEADY, added, shares, times
from blend.domain.costs import costing_of
from blend.domain.measures import MeasuredMix
from blend.domain.rules.step import was_set
from blend.domain.scores import drift_by_characteristic
from blend.domain.settings import Settings
from blend.domain.targets import targets_in_force

Composition = Mapping[str, Mapping[str, float]]  # each class's share of the stock, by characteristic


@dataclass(frozen=True)
class Figures:
    total: float = 0.0
    count: int = 0
    largest: float | None = None

    @classmethod
    def of(cls, values: Iterable[float | None]) -> Figures:
        known = [float(value) for value in values if value is not None]
        return cls(sum(known), len(known), max(known, default=None))

    def __add__(self, other: Figures) -> Figures:
        largest = max((each.largest for each in (self, other) if each.largest is not None), default=None)
        return Figures(self.total + other.total, self.count + other.count, largest)

    @property
    def mean(self) -> float | None:
        return self.total / self.count if self.count else None

    @property
    def sum(self) -> float | None:
        return self.total if self.count else None


@dataclass(frozen=True)
class Tally:
    applications: int = 0
    bales: int = 0
    changes: Mapping[str, Figures] = field(default_factory=dict)  # of each reading's mean, from mix to mix
    of_step: Mapping[str, Figures] = field(
        default_factory=dict
    )  # the same in percent of its step, where it has one
    mix_change: Figures = Figures()
    class_step: Figures = Figures()
    breaches: Figures = Figures()  # of the rules that the mill set
    drift: Figures = Figures()
    lag: Figures = Figures()
    piles: Figures = Figures()  # in a mix
    lots: Figures = Figures()  # in a mix
    visited: Figures = Figures()  # lots in an application
    changeover: Figures = Figures()
    cost: Figures = Figures()
    kg: Figures = Figures()
    opening: Composition | None = None  # these three need a stock of the side's own
    closing: Composition | None = None
    open_lots: int | None = None

    def __add__(self, later: Tally) -> Tally:
        def both(name: str) -> Any:
            one, other = getattr(self, name), getattr(later, name)
            if name in ("changes", "of_step"):
                return {k: one.get(k, Figures()) + other.get(k, Figures()) for k in {**one, **other}}
            if name == "opening":
                return one if self.applications else other
            return other if name in ("closing", "open_lots") else one + other

        return Tally(**{each.name: both(each.name) for each in fields(Tally)})

    def on_shared_stock(self) -> Tally:
        """For a side that was given the mill's stock afresh in each application."""
        return replace(self, opening=None, closing=None, open_lots=None)

    @property
    def change_pct(self) -> float | None:
        return sum(self.of_step.values(), Figures()).mean

    @property
    def stock_moved(self) -> float | None:
        """Half the sum of the classes' moves from the first opening to the last closing, in the characteristic that moved most."""
        if not (self.opening and self.closing):
            return None
        pairs = ((self.opening[k], self.closing[k]) for k in STEADY)
        return max(
            sum(abs(one.get(name, 0) - other.get(name, 0)) for name in {**one, **other}) / 2
            for one, other in pairs
        )

    @property
    def cost_per_kg(self) -> float | None:
        return self.cost.total / self.kg.total if self.cost.total and self.kg.total else None


def _lag(application: Application, mixes: Collection[MeasuredMix], readings: Iterable[str]) -> float | None:
    """The largest distance of a mean over the bales taken from the stock's, in the stock's deviations."""
    lags = []
    for reading in readings:
        mean, deviation = application.free_bales.mean_and_deviation(reading)
        if deviation > 1e-9 and (own := [mix for mix in mixes if reading in mix.means]):
            lags.append(
                abs(fmean([mix.means[reading] for mix in own], [len(mix.bales) for mix in own]) - mean)
                / deviation
            )
    return max(lags, default=None)


def _changes(
    audit: Audit, steps: Mapping[str, Mapping[str, float | None]]
) -> tuple[dict[str, Figures], dict[str, Figures]]:
    changes: dict[str, Figures] = {}
    of_step: dict[str, Figures] = {}
    for name, own in steps.items():
        for mix in audit.mixes[name].measured:
            for reading, change in mix.changes.items():
                changes[reading] = changes.get(reading, Figures()) + Figures.of([change])
                if step := own.get(reading):
                    of_step[reading] = of_step.get(reading, Figures()) + Figures.of([100 * change / step])
    return changes, of_step


def tally_of(
    application: Application,
    audit: Audit,
    consumed: Consumption,
    settings: Settings,
    only: Collection[str] | None = None,
    rules: Mapping[str, Blend] | None = None,
) -> Tally:
    """The weights and steps of `settings` and `rules` are the yardstick, whatever the mixes were planned under.

    With `only`, of those blends. They share the stock, so they have no figures of it.
    """
    names = [name for name in audit.mixes if only is None or name in only]
    audited, measured = (
        [audit.mixes[n] for n in names],
        [mix for n in names for mix in audit.mixes[n].measured],
    )
    steps = {
        name: {
            k: t.max_step
            for k, t in targets_in_force(application, settings, (rules or application.blends)[name]).items()
        }
        for name in names
    }
    taken = consumed.total if only is None else added(*(consumed.by_blend[name] for name in names))
    named = [row for name in names for bales in consumed.laydowns.get(name, ()) for row in bales]
    by_pile = (
        (unlisted(pile, 1, application.scheme), n)
        for pile, n in added(taken, times(piles_of(named), -1)).items()
    )
    costed = costing_of(application, [*((row, 1) for row in named), *by_pile])
    own = (
        sum(was_set(audit.briefs[name], breach) for breach in audit.mixes[name].breaches) for name in names
    )
    piles = (
        count
        for name in names
        for count in [len(piles_of(bales)) for bales in consumed.laydowns.get(name, ())]
        or [len(consumed.by_blend[name])] * application.orders.get(name, 1)
    )
    changes, of_step = _changes(audit, steps)
    tally = Tally(
        changes=changes,
        of_step=of_step,
        applications=1,
        bales=sum(taken.values()),
        mix_change=Figures.of(each.change for each in audited),
        class_step=Figures.of(each.largest_step for each in audited),
        breaches=Figures.of(own),
        piles=Figures.of(piles),
        lots=Figures.of(len(mix.lots) or None for mix in measured),
        visited=Figures.of([len({lot for mix in measured for lot in mix.lots}) or None]),
        changeover=Figures.of(mix.changeover_pct for mix in measured),
        cost=Figures.of([costed.cost]),
        kg=Figures.of([costed.kg]),
    )
    if only is not None:
        return tally
    left = application.after(taken, named, {})
    return replace(
        tally,
        drift=Figures.of([sum(drift_by_characteristic(application.stock, taken, settings).values())]),
        lag=Figures.of(
            [_lag(application, measured, {reading for own in steps.values() for reading in own})]
            if measured
            else []
        ),
        opening={k: shares(application.stock, k) for k in STEADY},
        closing={k: shares(left.stock, k) for k in STEADY} if left.stock else None,
        open_lots=len(left.opened) if tally.lots.count else None,
    )
