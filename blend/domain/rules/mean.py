"""The range of a mix's mean, where each bale counts at its class's midpoint."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from blend.domain.case import Application
from blend.domain.classes import AVERAGED, CHARACTERISTIC_NAMES, Bales, Pile, Scheme
from blend.domain.readings import READINGS, Means
from blend.domain.rules.bounds import TOLERANCE, SumBound
from blend.domain.rules.kind import Breach, Brief, Circumstances, Explanation, Rule, SumRow
from blend.domain.rules.wording import move_bound, widened
from blend.i18n import Text


class Mean(Rule):
    """min[b] <= sum_p midpoint[p]·x[p,b] / Q[b] <= max[b]

    Sums are divided by the span of the midpoints, so that a breach counts the bales that would have to go
    from one end of the scale to the other.
    """

    def rows(self, brief: Brief) -> Iterator[SumRow]:
        scheme, blend = brief.application.scheme, brief.blend
        for k in AVERAGED:
            low, high = _ranges(brief).get(k, (None, None))
            yield SumRow(
                k,
                partial(_scaled_midpoint, scheme, k),
                -math.inf if low is None else low * blend.size / scheme.span(k),
                math.inf if high is None else high * blend.size / scheme.span(k),
            )

    def bounds(self, brief: Brief, about: Means) -> Iterator[SumBound]:
        scheme, free = brief.application.scheme, brief.application.free_bales
        for k, (low, high) in _ranges(brief).items():
            values = sum(free.in_class(k, name) * value for name, value in scheme.midpoints[k].items())
            for sign, end in ((-1, low), (1, high)):
                if end is not None:
                    yield SumBound(k, np.asarray(sign * (values - end) / scheme.span(k)))

    def check(self, brief: Brief, mix: Bales) -> Iterator[Breach]:
        scheme = brief.application.scheme
        for k, (low, high) in _ranges(brief).items():
            if (mean := scheme.mean(mix, k)) is not None:
                excess = outside(mean, low, high) * sum(mix.values()) / scheme.span(k)
                if excess > 10 * TOLERANCE:
                    yield Breach(brief.blend.name, self, k, None, mean, low, high, excess)

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        k, ranges = breach.characteristic, brief.blend.mean_ranges
        if k not in ranges:
            return brief
        return brief.with_blend(mean_ranges={**ranges, k: widened(*ranges[k], breach, 2)})

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        what = Text(
            "{blend}: {characteristic} averages {value:.3f}, beyond the limit of {bound}.",
            blend=breach.blend,
            characteristic=CHARACTERISTIC_NAMES[breach.characteristic],
            value=breach.value,
            bound=breach.bound,
        )
        reach, cause = _reach(around.brief.application, breach), around.other_cause
        if reach < breach.bound if breach.too_low else reach > breach.bound:
            cause = Text("The most suitable bales in stock average only {reach:.3f}.", reach=reach)
        return Explanation(what, cause, move_bound(breach, 2, ""))


def outside(mean: float, low: float | None, high: float | None) -> float:
    return max(0, 0 if low is None else low - mean) + max(0, 0 if high is None else mean - high)


def _ranges(brief: Brief) -> dict[str, tuple[float | None, float | None]]:
    """Where the bales' own readings are known, the range holds for those instead."""
    return {k: ends for k, ends in brief.blend.mean_ranges.items() if not (brief.measured and k in READINGS)}


def _scaled_midpoint(scheme: Scheme, k: str, pile: Pile) -> float:
    return scheme.midpoints[k].get(pile.of(k), 0) / scheme.span(k)


def _reach(application: Application, breach: Breach) -> float:
    """The mean of the most suitable bales, if the blend had the whole stock to itself."""
    k, size = breach.characteristic, application.blends[breach.blend].size
    midpoints = [
        application.scheme.midpoints[k][pile.of(k)]
        for pile, count in application.stock.items()
        for _bale in range(min(size, count // application.orders[breach.blend]))
    ]
    best = sorted(midpoints, reverse=breach.too_low)[:size]
    return sum(best) / max(1, len(best))


MEAN = Mean("mean", Text("Mean"), gives_way="late")
