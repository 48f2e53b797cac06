"""Recomputes every rule and score from an application and whole-bale mixes, with no solver."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from blend.domain.bale_list import Laydown, Laydowns, piles_of
from blend.domain.case import Application, Consumption
from blend.domain.classes import AVERAGED, CODED, STEADY, Bales
from blend.domain.costs import cost_terms, value
from blend.domain.holdings import Holding, holdings
from blend.domain.measures import MeasuredMix, measure, share_columns
from blend.domain.rules import MEASURED_RULES, RULES
from blend.domain.rules.kind import Breach, Breakage, Brief
from blend.domain.rules.reach import Dig, digs
from blend.domain.rules.step import was_set
from blend.domain.scores import drift_by_characteristic, share_moves, weights
from blend.domain.settings import Settings
from blend.domain.targets import watched_readings
from blend.i18n import Text, n_bales


@dataclass(frozen=True)
class MixAudit:
    holdings: tuple[Holding, ...]
    means: Mapping[str, float | None]
    breaches: tuple[Breach, ...]
    change: float | None  # percent; None without a previous mix
    largest_step: float | None  # points
    measured: tuple[MeasuredMix, ...] = ()  # each of the blend's mixes, where its bales' readings are known

    def numbered(self, numbers: Sequence[int]) -> MixAudit:
        return replace(
            self,
            breaches=tuple(replace(b, mix=b.mix and numbers[b.mix - 1]) for b in self.breaches),
            measured=tuple(replace(mix, number=numbers[mix.number - 1]) for mix in self.measured),
        )


@dataclass(frozen=True)
class Audit:
    taken: Bales
    mixes: Mapping[str, MixAudit]
    drift_by_characteristic: Mapping[str, float]
    objective: float
    faults: tuple[Text, ...]  # size or stock is broken, so the plan cannot be laid
    warnings: tuple[Text, ...]
    briefs: Mapping[str, Brief]  # what each blend was held against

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
        return Breakage.of(self.breaches)

    @property
    def mix_change(self) -> float | None:
        changes = [mix.change for mix in self.mixes.values() if mix.change is not None]
        return fmean(changes) if changes else None

    @property
    def measured(self) -> list[MeasuredMix]:
        return [each for mix in self.mixes.values() for each in mix.measured]

    @property
    def lots_visited(self) -> int | None:
        return len({lot for mix in self.measured for lot in mix.lots}) or None

    @property
    def changeover_pct(self) -> float | None:
        changeovers = [mix.changeover_pct for mix in self.measured if mix.changeover_pct is not None]
        return fmean(changeovers) if changeovers else None

    @property
    def largest_step(self) -> float | None:
        return max((m.largest_step for m in self.mixes.values() if m.largest_step is not None), default=None)


def audit(
    application: Application,
    settings: Settings,
    mixes: Mapping[str, Bales],
    taken: Bales | None = None,
    laydowns: Laydowns | None = None,
    fetched: bool = False,
) -> Audit:
    """`mixes` holds one mix of each blend by pile, and `laydowns` every mix by bale.

    A history gives `taken` too, as its mixes need not be alike or of the blend's size. Once bales are
    `fetched`, how deep they lay no longer matters.
    """
    faults: list[Text] = []
    laydowns = laydowns or {}
    if taken is None:
        faults += _size_faults(application, mixes)
        taken = Consumption.of_mixes(mixes, application.orders, laydowns).total
        faults += _stock_faults(application, taken)
        faults += () if faults else _bale_faults(application, laydowns)
    else:
        faults += _stock_faults(application, taken)
    made = {name: mix for name, mix in mixes.items() if any(mix.values())}
    briefs = {
        name: Brief.of(application, settings, application.blends[name], name in laydowns) for name in made
    }
    dug = digs(application, laydowns) if settings.pick_by == "front" and not fetched else {}
    drift = drift_by_characteristic(application.stock, taken, settings)
    return Audit(
        taken=taken,
        mixes={name: _audit_mix(briefs[name], made[name], laydowns.get(name, ()), dug) for name in made},
        drift_by_characteristic=drift,
        objective=sum(drift.values())
        + _unsteadiness(application, settings, made)
        + value(taken, cost_terms(application, settings)),
        faults=tuple(faults),
        warnings=tuple(
            text for rule in reversed(RULES) for name in made for text in rule.notes(briefs[name], made[name])
        ),
        briefs=briefs,
    )


def _bale_faults(application: Application, laydowns: Laydowns) -> Iterator[Text]:
    """With a bale list, mixes are not complete until they have their bales."""
    for blend in application.ordered:
        sizes = [len(bales) for bales in laydowns.get(blend.name, ())]
        if (sizes or application.bale_list) and sizes != [blend.size] * application.orders[blend.name]:
            yield Text("The bales of {blend} are not all chosen.", blend=blend.name)
    listed = [row for laid in laydowns.values() for bales in laid for row in bales if not row.unlisted]
    rows, free = {row.key: row for row in listed}, application.bale_list.free
    for key, count in Counter(row.key for row in listed).items():
        if count > (held := sum(free[position].bales for position in free.by_key.get(key, ()))):
            yield Text(
                "The mixes take {taken} of {name}; the free stock has {stock}.",
                taken=n_bales(count),
                name=rows[key].name,
                stock=held,
            )


def pile_faults(application: Application, mixes: Mapping[str, Bales]) -> list[Text]:
    """Why no bales can be chosen for these mixes."""
    taken = Consumption.of_mixes(mixes, application.orders).total
    return [*_size_faults(application, mixes), *_stock_faults(application, taken)]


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
            yield Text("The mixes take {pile}, which is blocked.", pile=pile.in_words)
        elif count > application.stock.get(pile, 0):
            yield Text(
                "The mixes take {taken} of {pile}; the stock has {stock}.",
                taken=n_bales(count),
                pile=pile.in_words,
                stock=application.stock.get(pile, 0),
            )


def _measured(brief: Brief, laydowns: tuple[Laydown, ...], dug: Mapping[str, Dig]) -> Iterator[MeasuredMix]:
    readings = watched_readings(brief.application)
    for mix in measure(laydowns, readings, brief.last, share_columns(brief.blend)):
        own = {lot: dig.in_the_way for lot, dig in dug.items() if dig[:2] == (brief.blend.name, mix.number)}
        yield replace(mix, in_the_way=own)


def _class_breaches(briefs: Sequence[Brief], piles: Sequence[Bales]) -> Iterator[Breach]:
    """Each mix is held against the one before it. By pile, a breach that every mix has is told once."""
    of_each = [[b for rule in RULES for b in rule.check(*pair)] for pair in zip(briefs, piles, strict=True)]
    by_lot = briefs[0].settings.by_lot and briefs[0].measured
    common = (
        [] if by_lot else [breach for breach in of_each[0] if all(breach in others for others in of_each)]
    )
    yield from common
    for number, breaches in enumerate(of_each, 1):
        yield from (replace(breach, mix=number) for breach in breaches if breach not in common)


def _audit_mix(brief: Brief, mix: Bales, laydowns: tuple[Laydown, ...], dug: Mapping[str, Dig]) -> MixAudit:
    measured = tuple(_measured(brief, laydowns, dug)) if brief.measured else ()
    by_lot = bool(measured) and brief.settings.by_lot
    piles: list[Bales] = [piles_of(bales) for bales in laydowns] or [mix]
    if not by_lot and all(each == piles[0] for each in piles):
        piles = piles[:1]
    briefs = [brief, *(brief._replace(last=brief.last._replace(piles=before)) for before in piles[:-1])]
    breaches = list(_class_breaches(briefs, piles))
    breaches += [
        b
        for rule in MEASURED_RULES
        for each in measured
        for b in rule.check_bales(brief._replace(last=each.last), each)
    ]
    if brief.blend.name in brief.application.chosen_by_team:
        breaches = [breach for breach in breaches if was_set(brief, breach)]
    moves = [
        {k: share_moves(each.last.piles, now, k) for k in CODED}
        for each, now in zip(briefs, piles, strict=True)
        if each.last.piles
    ]
    changes = (
        moves
        if by_lot
        else [{k: share_moves(brief.last.piles, mix, k) for k in STEADY}] * bool(brief.last.piles)
    )
    return MixAudit(
        tuple(holdings(briefs[-1] if by_lot else brief, mix)),
        {k: brief.application.scheme.mean(mix, k) for k in AVERAGED},
        tuple(breaches),
        fmean(sum(step[k]) / 2 for step in changes for k in STEADY) if changes else None,
        max((move for step in moves for of_classes in step.values() for move in of_classes), default=None),
        measured,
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
