"""The cap on one lot's share of a mix."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator

import numpy as np

from blend.domain.measures import MeasuredMix
from blend.domain.readings import Means
from blend.domain.rules.bounds import TOLERANCE, GroupCap
from blend.domain.rules.kind import Breach, Brief, Circumstances, Explanation, PileRow
from blend.domain.rules.measured import MeasuredRule, subject
from blend.domain.rules.wording import move_bound, widened
from blend.i18n import Text, n_bales


class LotCap(MeasuredRule):
    """bales of one lot <= Q·max_lot_pct / 100"""

    def rows(self, brief: Brief) -> Iterator[PileRow]:
        if (most := most_of_one_lot(brief)) is not None and brief.measured:
            free, mixes = brief.application.free_bales, brief.mixes_ordered
            usable = {}
            for pile, rows in free.by_pile.items():
                by_lot = np.bincount(free.lots[rows], free.counts[rows])
                usable[pile] = int(by_lot[0] + np.minimum(by_lot[1:], most * mixes).sum()) // mixes
            yield PileRow(usable)

    def bounds(self, brief: Brief, about: Means) -> Iterator[GroupCap]:
        if (most := most_of_one_lot(brief)) is not None:
            yield GroupCap("lot", brief.application.free_bales.lots, most)

    def check_bales(self, brief: Brief, mix: MeasuredMix) -> Iterator[Breach]:
        if (most := most_of_one_lot(brief)) is not None:
            blend = brief.blend
            for lot, bales in mix.lots.items():
                if bales > most:
                    share = 100 * bales / len(mix.bales)
                    yield Breach(
                        blend.name, self, "lot", lot, share, None, blend.max_lot_pct, bales - most, mix.number
                    )

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        return brief.with_blend(max_lot_pct=widened(None, brief.blend.max_lot_pct, breach, 1)[1])

    def likeness(self, breach: Breach) -> Hashable:
        return ()

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        what = Text(
            "{mix}: lot {lot} is {value:.1f}% of the mix; the most allowed is {most}%.",
            mix=subject(breach),
            lot=breach.name,
            value=breach.value,
            most=breach.high,
        )
        brief, cause = around.brief, around.other_cause
        most, free = most_of_one_lot(brief) or 0, around.brief.application.free_bales
        lots = len({row.lot for row in free})
        if free.lots.all() and lots * most < brief.blend.size:
            cause = Text(
                "One lot may give {most} to a mix of {size}, and the lots in stock are only {lots}.",
                most=n_bales(most),
                size=brief.blend.size,
                lots=lots,
            )
        elif (allowed := brief.blend.max_lots) and allowed * most < brief.blend.size:
            cause = Text(
                "One lot may give {most} to a mix of {size}, and the lots allowed in a mix are only {lots}.",
                most=n_bales(most),
                size=brief.blend.size,
                lots=allowed,
            )
        return Explanation(what, cause, move_bound(breach, 1, "%"))


def most_of_one_lot(brief: Brief) -> int | None:
    share = brief.blend.max_lot_pct
    return None if share is None else math.floor(share * brief.blend.size / 100 + TOLERANCE)


LOT = LotCap("lot", Text("Share of one lot"), gives_way="early")
