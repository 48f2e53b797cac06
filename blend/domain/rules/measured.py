"""What the rules on a mix's own bales have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Mapping

import numpy as np

from blend.domain.bale_list import BaleList
from blend.domain.classes import Bales
from blend.domain.measures import MeasuredMix
from blend.domain.program import Flags, Floats
from blend.domain.readings import Target, reading_called
from blend.domain.rules.bounds import TOLERANCE
from blend.domain.rules.kind import Breach, Brief, Circumstances, PileRow, Rule
from blend.i18n import Text


class MeasuredRule(Rule):
    """A rule on every single mix, judged by the readings of its bales."""

    def rows(self, brief: Brief) -> Iterable[PileRow]:
        """Little follows for the piles alone: other bales of the same piles may keep the rule."""
        return ()

    def check(self, brief: Brief, mix: Bales) -> Iterable[Breach]:
        return ()

    @abstractmethod
    def check_bales(self, brief: Brief, mix: MeasuredMix) -> Iterable[Breach]:
        """The breaches in one mix, recomputed from its bales."""


def above(brief: Brief, reading: str, bound: float) -> Floats:
    """How far each bale's reading is above the bound, over the span of the readings; 0 if it has none."""
    free = brief.application.free_bales
    values = (free.values(reading) - bound) / free.span(reading)
    values[np.isnan(values)] = 0
    return values


def in_bales(brief: Brief, mix: MeasuredMix, reading: str, distance: float) -> float:
    """A distance of the mean, as the bales that would have to go from one end of the readings to the other."""
    measured = sum(row.value(reading) is not None for row in mix.bales)
    return distance * measured / brief.application.free_bales.span(reading)


def within_limits(rows: BaleList, targets: Mapping[str, Target]) -> Flags:
    """The rows that have every reading that the targets need, with each of their bales within the limits."""
    allowed = np.ones(len(rows), dtype=bool)
    for reading, target in targets.items():
        allowed &= ~np.isnan(rows.values(reading))
        if target.bale_min is not None:
            allowed &= rows.extremes(reading)[0] >= target.bale_min - TOLERANCE
        if target.bale_max is not None:
            allowed &= rows.extremes(reading)[1] <= target.bale_max + TOLERANCE
    return allowed


def allowed_bales(brief: Brief) -> Flags:
    """The free bales that the blend may take."""
    return within_limits(brief.application.free_bales, brief.targets)


def subject(breach: Breach) -> Text:
    return Text("{blend}, mix {number:d}", blend=breach.blend, number=breach.mix)


def figure(breach: Breach, value: float) -> Text:
    return Text("{value}", value=round(value, reading_called(breach.characteristic).decimals + 1))


def best_mean(brief: Brief, reading: str, highest: bool) -> float | None:
    """The mean of the most suitable bales, if the blend had the whole stock to itself."""
    free, needed = brief.application.free_bales, brief.blend.size * brief.mixes_ordered
    usable = allowed_bales(brief)
    if free.counts[usable].sum() < needed:
        usable = ~np.isnan(free.values(reading))
    values = np.sort(np.repeat(free.values(reading)[usable], np.minimum(free.counts[usable], needed)))
    return float((values[-needed:] if highest else values[:needed]).mean()) if len(values) else None


def mean_cause(around: Circumstances, breach: Breach) -> Text:
    reach = best_mean(around.brief, breach.characteristic, highest=breach.too_low)
    if reach is not None and (reach < breach.bound if breach.too_low else reach > breach.bound):
        return Text("The most suitable bales in stock average only {reach:.3f}.", reach=reach)
    return around.other_cause
