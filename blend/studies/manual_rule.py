"""A simulation of how mills work today. It is a rival for the model, and is always labelled as simulated."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from blend.domain.case import Application, Blend
from blend.domain.classes import Bales, Pile, Scheme
from blend.domain.plan import Plan, Shortage
from blend.domain.settings import Settings
from blend.planning.bales.picking import oldest_bales
from blend.planning.piles.problem import build_problem
from blend.planning.piles.supply import any_plan
from blend.planning.solver import Solver


def scaled(bales: Bales, size: int) -> dict[Pile, int]:
    """The same shares in `size` whole bales, by largest remainder."""
    total = sum(bales.values())
    mix = {pile: count * size // total for pile, count in bales.items()}
    for pile in sorted(bales, key=lambda pile: -(bales[pile] * size % total))[: size - sum(mix.values())]:
        mix[pile] += 1
    return {pile: count for pile, count in mix.items() if count}


def manual_plan(application: Application, settings: Settings) -> Plan:
    """Repeat the last mix; where a pile runs short take the nearest; swap until the means hold; check nothing else.

    To be fair to it: every blend gets its own piles before any takes a substitute, a new blend starts
    from the stock's composition, and each swap is between the nearest piles that help.
    """
    if not application.orders:
        return Plan(application, settings, {})
    fallback = any_plan(application, Solver.of(settings))
    if isinstance(fallback, Shortage):
        return Plan(application, settings, {}, shortage=fallback)
    hand = _Hand(application)
    lacking = [(blend, pile) for blend in hand.blends for pile in hand.repeat(blend)]
    if not all(hand.substitute(blend, pile) for blend, pile in lacking):
        return _with_oldest(application, settings, build_problem(application, settings).to_mixes(fallback))
    for blend in hand.blends:
        while hand.mend_means(blend):
            pass
    order = application.scheme.piles_in_order
    mixes = {
        b.name: {pile: hand.mixes[b.name][pile] for pile in order(+hand.mixes[b.name])}
        for b in application.ordered
    }
    return _with_oldest(application, settings, mixes)


def _with_oldest(application: Application, settings: Settings, mixes: Mapping[str, Bales]) -> Plan:
    laydowns = oldest_bales(application, mixes) if application.bale_list else {}
    return Plan(application, settings, mixes, laydowns=laydowns)


class _Hand:
    def __init__(self, application: Application) -> None:
        self.application, self.orders = application, application.orders
        self.blends = sorted(application.ordered, key=lambda blend: -application.orders[blend.name])
        self.left = Counter(application.stock)
        self.mixes: dict[str, Counter[Pile]] = {blend.name: Counter() for blend in self.blends}

    def take(self, blend: Blend, pile: Pile, bales: int) -> None:
        self.mixes[blend.name][pile] += bales
        self.left[pile] -= bales * self.orders[blend.name]

    def able(self, blend: Blend) -> list[Pile]:
        return [pile for pile, count in self.left.items() if count >= self.orders[blend.name]]

    def repeat(self, blend: Blend) -> list[Pile]:
        """Takes what is still there of the last mix, and returns a pile for each bale that is not."""
        lacking = []
        for pile, wanted in scaled(
            self.application.previous.get(blend.name) or self.application.stock, blend.size
        ).items():
            bales = min(wanted, self.left[pile] // self.orders[blend.name])
            self.take(blend, pile, bales)
            lacking += [pile] * (wanted - bales)
        return lacking

    def substitute(self, blend: Blend, wanted: Pile) -> bool:
        distance = self.application.scheme.distance
        nearest = min(
            self.able(blend), key=lambda pile: (distance(wanted, pile), -self.left[pile]), default=None
        )
        if nearest:
            self.take(blend, nearest, 1)
        return nearest is not None

    def mend_means(self, blend: Blend) -> bool:
        """One swap that brings the means nearer their ranges, if they are out and there is one."""
        scheme, mix = self.application.scheme, +self.mixes[blend.name]
        means = {k: scheme.mean(mix, k) or 0.0 for k in blend.mean_ranges}
        now = _outside(scheme, blend, means)
        if not now:
            return False

        def after(out: Pile, into: Pile) -> float:
            values = scheme.midpoints
            return _outside(
                scheme,
                blend,
                {
                    k: mean + (values[k][into.of(k)] - values[k][out.of(k)]) / blend.size
                    for k, mean in means.items()
                },
            )

        helping = [(out, into) for into in self.able(blend) for out in mix if after(out, into) < now]
        if helping:
            out, into = min(helping, key=lambda swap: (scheme.distance(*swap), -self.left[swap[1]]))
            self.take(blend, out, -1)
            self.take(blend, into, 1)
        return bool(helping)


def _outside(scheme: Scheme, blend: Blend, means: dict[str, float]) -> float:
    total = 0.0
    for k, (low, high) in blend.mean_ranges.items():
        total += max(
            0, 0 if low is None else low - means[k], 0 if high is None else means[k] - high
        ) / scheme.span(k)
    return round(total, 9)
