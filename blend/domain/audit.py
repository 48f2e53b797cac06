"""Recomputes every rule and score from an application and whole-bale mixes, with no solver."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean

from blend.domain.case import Application
from blend.domain.classes import AVERAGED, CODED, STEADY, Bales, added, times
from blend.domain.costs import cost_terms, value
from blend.domain.holdings import Holding, holdings
from blend.domain.rules import RULES
from blend.domain.rules.kind import Breach, Breakage, Brief
from blend.domain.scores import drift_by_characteristic, share_moves, weights
from blend.domain.settings import Settings
from blend.i18n import Text, n_bales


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
        """The gravest come first."""
        breaches = (breach for mix in self.mixes.values() for breach in mix.breaches)
        return sorted(breaches, key=lambda breach: Breakage._fields.index(breach.rule.gives_way))

    @property
    def breakage(self) -> Breakage:
        excess = dict.fromkeys(Breakage._fields, 0.0)
        for breach in self.breaches:
            excess[breach.rule.gives_way] += breach.excess
        return Breakage(**{turn: round(amount, 6) for turn, amount in excess.items()})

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
    briefs = {name: Brief(application, settings, application.blends[name]) for name in made}
    drift = drift_by_characteristic(application.stock, taken, settings)
    return Audit(
        taken=taken,
        mixes={name: _audit_mix(briefs[name], made[name]) for name in made},
        drift_by_characteristic=drift,
        objective=sum(drift.values())
        + _unsteadiness(application, settings, made)
        + value(taken, cost_terms(application, settings)),
        faults=tuple(faults),
        warnings=tuple(
            text for rule in reversed(RULES) for name in made for text in rule.notes(briefs[name], made[name])
        ),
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


def _audit_mix(brief: Brief, mix: Bales) -> MixAudit:
    held = tuple(holdings(brief, mix))
    means = {k: brief.application.scheme.mean(mix, k) for k in AVERAGED}
    breaches = tuple(breach for rule in RULES for breach in rule.check(brief, mix))
    previous = brief.application.previous.get(brief.blend.name)
    if not previous:
        return MixAudit(held, means, breaches, None, None)
    moves = {k: share_moves(previous, mix, k) for k in CODED}
    change = fmean(sum(moves[k]) / 2 for k in STEADY)
    return MixAudit(held, means, breaches, change, max(map(max, moves.values())))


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
