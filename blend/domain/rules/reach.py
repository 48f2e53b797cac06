"""The reach: how many of a lot's bales the driver may have to move aside in one application."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from blend.domain.bale_list import Laydowns
from blend.domain.case import Application
from blend.domain.measures import MeasuredMix
from blend.domain.readings import Means
from blend.domain.rules.bounds import Bound
from blend.domain.rules.kind import Breach, Brief, Circumstances, Explanation
from blend.domain.rules.measured import MeasuredRule, subject
from blend.i18n import Text, n_bales


class Dig(NamedTuple):
    blend: str  # of the mix that takes the lot's deepest bale
    mix: int
    in_the_way: int  # bales that stand before that one, and stay


def digs(application: Application, laydowns: Laydowns) -> dict[str, Dig]:
    """By lot, where bales are named."""
    mix_of = {
        (row.lot, row.bale): (name, number)
        for name, laid in laydowns.items()
        for number, bales in enumerate(laid, 1)
        for row in bales
        if row.bale
    }
    found, free = {}, application.free_bales
    for lot in dict.fromkeys(lot for lot, _bale in mix_of if lot and lot in application.stacks):
        takers = [mix_of.get((lot, free[row].bale)) for row in application.stacks[lot]]
        if taken := [(depth, taker) for depth, taker in enumerate(takers) if taker]:
            found[lot] = Dig(*taken[-1][1], taken[-1][0] + 1 - len(taken))
    return found


class Reach(MeasuredRule):
    """bales in the way <= reach"""

    def bounds(self, brief: Brief, about: Means) -> Iterable[Bound]:
        """It spans all the mixes, so the planner keeps it by looking at no bale beyond reach."""
        return ()

    def check_bales(self, brief: Brief, mix: MeasuredMix) -> Iterator[Breach]:
        for lot, count in mix.in_the_way.items():
            if count > (most := brief.settings.reach):
                yield Breach(
                    brief.blend.name, self, "reach", lot, count, None, most, count - most, mix.number
                )

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        reach = max(brief.settings.reach, int(breach.value))
        return brief._replace(settings=replace(brief.settings, reach=reach))

    def likeness(self, breach: Breach) -> Hashable:
        return ()

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        what = Text(
            "{mix}: in lot {lot}, {count} must be moved aside; the most allowed is {most}.",
            mix=subject(breach),
            lot=breach.name,
            count=n_bales(breach.value),
            most=breach.high,
        )
        return Explanation(
            what, around.other_cause, Text("Let {count} be moved aside.", count=n_bales(breach.value))
        )


REACH = Reach("reach", Text("Reach"), gives_way="early")
