"""Recomputes every rule and score from an application and whole-bale mixes, with no solver."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean

from blend.domain.case import OTHERS, Application, Blend
from blend.domain.classes import AVERAGED, CODED, STEADY, Bales, added, by_class, class_name, times
from blend.domain.costs import cost_terms, value
from blend.domain.rules import TOLERANCE, Allowance, Breakage, allowances, weights
from blend.domain.scores import drift_by_characteristic, share_moves
from blend.domain.settings import Settings
from blend.i18n import Text, n_bales

RULE_NAMES = {"mean": Text("Mean"), "limit": Text("Release limit"), "step": Text("Step")}


@dataclass(frozen=True)
class Breach:
    """`value`, `low` and `high` are shares in percent, or means. `excess` is in Breakage's units."""

    blend: str
    rule: str
    characteristic: str
    name: str | None
    value: float
    low: float | None
    high: float | None
    excess: float

    @property
    def too_low(self) -> bool:
        return self.low is not None and self.value < self.low


@dataclass(frozen=True)
class Holding:
    """What a mix holds of one class."""

    allowance: Allowance
    bales: int
    share: float


@dataclass(frozen=True)
class MixAudit:
    holdings: tuple[Holding, ...]
    means: Mapping[str, float | None]
    breaches: tuple[Breach, ...]
    change: float | None  # percent; None without a previous mix
    largest_step: float | None  # points


@dataclass(frozen=True)
class Audit:
    taken: Bales
    mixes: Mapping[str, MixAudit]
    drift_by_characteristic: Mapping[str, float]
    objective: float
    faults: tuple[Text, ...]  # size or stock is broken, so the plan cannot be laid
    warnings: tuple[Text, ...]

    @property
    def drift(self) -> float:
        return sum(self.drift_by_characteristic.values())

    @property
    def breaches(self) -> list[Breach]:
        found = (breach for mix in self.mixes.values() for breach in mix.breaches)
        return sorted(found, key=lambda breach: Breakage._fields.index(breach.rule))

    @property
    def breakage(self) -> Breakage:
        breaches = self.breaches
        return Breakage(*(round(sum(b.excess for b in breaches if b.rule == r), 6) for r in Breakage._fields))

    @property
    def mix_change(self) -> float | None:
        changes = [mix.change for mix in self.mixes.values() if mix.change is not None]
        return fmean(changes) if changes else None

    @property
    def largest_step(self) -> float | None:
        return max((m.largest_step for m in self.mixes.values() if m.largest_step is not None), default=None)


def audit(
    application: Application, settings: Settings, mixes: Mapping[str, Bales], taken: Bales | None = None
) -> Audit:
    """`mixes` holds one mix of each blend. A history gives `taken` too, as its mixes need not be alike."""
    faults: list[Text] = []
    if taken is None:
        taken = added(*(times(mix, application.orders.get(name, 0)) for name, mix in mixes.items()))
        faults += _size_faults(application, mixes)
    faults += _stock_faults(application, taken)
    made = {name: mix for name, mix in mixes.items() if any(mix.values())}
    drift = drift_by_characteristic(application.stock, taken, settings)
    return Audit(
        taken=taken,
        mixes={
            name: _audit_mix(application, settings, application.blends[name], made[name]) for name in made
        },
        drift_by_characteristic=drift,
        objective=sum(drift.values())
        + _unsteadiness(application, settings, made)
        + value(taken, cost_terms(application, settings)),
        faults=tuple(faults),
        warnings=tuple(text for name in made for text in _unlisted(application.blends[name], made[name])),
    )


def _size_faults(application: Application, mixes: Mapping[str, Bales]) -> Iterator[Text]:
    for blend in application.ordered:
        counts = mixes.get(blend.name, {}).values()
        if min(counts, default=0) < 0:
            yield Text("{blend} has a negative number of bales. Use zero or more.", blend=blend.name)
        elif sum(counts) != blend.size:
            yield Text(
                "A mix of {blend} must have {size}; this one has {count}.",
                blend=blend.name,
                size=n_bales(blend.size),
                count=sum(counts),
            )


def _stock_faults(application: Application, taken: Bales) -> Iterator[Text]:
    for pile, count in taken.items():
        if count and pile in application.blocked and pile not in application.stock:
            yield Text(
                "The mixes take {code}, origin {origin}, which is blocked.",
                code=pile.code,
                origin=pile.origin,
            )
        elif count > application.stock.get(pile, 0):
            yield Text(
                "The mixes take {taken} of {code}, origin {origin}; the stock has {stock}.",
                taken=n_bales(count),
                code=pile.code,
                origin=pile.origin,
                stock=application.stock.get(pile, 0),
            )


def _audit_mix(application: Application, settings: Settings, blend: Blend, mix: Bales) -> MixAudit:
    size = sum(mix.values())
    rules = allowances(application, settings, blend, mix)
    counts = {k: by_class(mix, k) for k in {rule.characteristic for rule in rules}}
    holdings = tuple(
        Holding(rule, bales := counts[rule.characteristic][rule.name], 100 * bales / size) for rule in rules
    )
    means = {k: application.scheme.mean(mix, k) for k in AVERAGED}
    breaches = (*_mean_breaches(application, blend, means, size), *_share_breaches(blend, holdings, size))
    previous = application.previous.get(blend.name)
    if not previous:
        return MixAudit(holdings, means, breaches, None, None)
    moves = {k: share_moves(previous, mix, k) for k in CODED}
    change = fmean(sum(moves[k]) / 2 for k in STEADY)
    return MixAudit(holdings, means, breaches, change, max(map(max, moves.values())))


def _mean_breaches(
    application: Application, blend: Blend, means: Mapping[str, float | None], size: int
) -> Iterator[Breach]:
    for k, (low, high) in blend.mean_ranges.items():
        if (mean := means[k]) is not None:
            outside = max(
                -math.inf if low is None else low - mean, -math.inf if high is None else mean - high
            )
            excess = outside * size / application.scheme.span(k)
            if excess > 10 * TOLERANCE:
                yield Breach(blend.name, "mean", k, None, mean, low, high, excess)


def _share_breaches(blend: Blend, holdings: tuple[Holding, ...], size: int) -> Iterator[Breach]:
    for holding in holdings:
        allowance = holding.allowance
        for rule, band in allowance.bands.items():
            low, high = band.in_bales(size)
            if excess := max(0, low - holding.bales) + max(0, holding.bales - high):
                yield Breach(
                    blend.name, rule, allowance.characteristic, allowance.name, holding.share, *band, excess
                )


def _unsteadiness(application: Application, settings: Settings, mixes: Mapping[str, Bales]) -> float:
    """s · sum_b D[b] · sum_k weight[k] · sum_c abs(n[c,b] - Q[b]·previous share[c,b])"""
    weight = weights(application.stock, settings)
    return settings.steadiness * sum(
        application.orders.get(name, 0) * application.blends[name].size * weight[k] * move / 100
        for name, mix in mixes.items()
        if application.previous.get(name)
        for k in STEADY
        for move in share_moves(application.previous[name], mix, k)
    )


def _unlisted(blend: Blend, mix: Bales) -> Iterator[Text]:
    """Limits that already cover 100% were probably meant to shut the other classes out."""
    for k in dict.fromkeys(k for k, _name in blend.limits):
        listed = blend.listed(k)
        if (k, OTHERS) not in blend.limits and sum(blend.limit(k, name).max_pct for name in listed) >= 100:
            for name in sorted(by_class(mix, k).keys() - set(listed)):
                yield Text(
                    "{blend} uses {item}, which its limits do not list. To forbid unlisted classes, add a limit for class * with a maximum of 0.",
                    blend=blend.name,
                    item=class_name(k, name),
                )
