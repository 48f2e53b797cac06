"""The limits for a single bale, which must also have every reading that the blend's targets need."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from blend.domain.classes import Bales
from blend.domain.measures import MeasuredMix, known
from blend.domain.readings import Means, reading_called
from blend.domain.rules.bounds import TOLERANCE, SumBound
from blend.domain.rules.kind import Breach, Brief, Circumstances, Explanation, PileRow
from blend.domain.rules.measured import MeasuredRule, allowed_bales, subject, within_limits
from blend.domain.rules.wording import move_bound, widened
from blend.i18n import Text, n_bales


class BaleLimit(MeasuredRule):
    """bale_min <= each bale's reading <= bale_max"""

    def rows(self, brief: Brief) -> Iterator[PileRow]:
        if brief.measured and not (allowed := allowed_bales(brief)).all():
            free = brief.application.free_bales
            usable = free.counts * allowed
            yield PileRow(
                {pile: int(usable[rows].sum()) // brief.mixes_ordered for pile, rows in free.by_pile.items()}
            )

    def bounds(self, brief: Brief, about: Means) -> Iterator[SumBound]:
        for reading, target in brief.targets.items():
            if (barred := ~within_limits(brief.application.free_bales, {reading: target})).any():
                yield SumBound(reading, barred.astype(float))

    def check_bales(self, brief: Brief, mix: MeasuredMix) -> Iterator[Breach]:
        """Where any bale of a lot may be taken, each counts as the worst that the lot has."""
        name = brief.blend.name
        for reading, target in brief.targets.items():
            low, high = target.bale_min, target.bale_max
            if low is None and high is None:
                lacking = len(mix.bales) - len(known(mix.bales, reading))
            else:
                ends = [row.extremes(reading) for row in mix.bales]
                lacking = sum(lowest is None for lowest, _highest in ends)
                under = [
                    end for end, _ in ends if end is not None and low is not None and end < low - TOLERANCE
                ]
                over = [
                    end for _, end in ends if end is not None and high is not None and end > high + TOLERANCE
                ]
                for outside, worst in ((under, min), (over, max)):
                    if outside:
                        yield Breach(
                            name, self, reading, None, worst(outside), low, high, len(outside), mix.number
                        )
            if lacking:  # its value counts the bales, and none is allowed
                yield Breach(name, self, reading, None, lacking, None, None, lacking, mix.number)

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        reading, blend = breach.characteristic, brief.blend
        if breach.low is None and breach.high is None:
            return brief.with_blend(targets={k: kept for k, kept in blend.targets.items() if k != reading})
        low, high = widened(brief.target(reading).bale_min, brief.target(reading).bale_max, breach, 2)
        return brief.with_target(reading, bale_min=low, bale_max=high)

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        brief, reading = around.brief, reading_called(breach.characteristic).title
        allowed = int(around.brief.application.free_bales.counts[allowed_bales(brief)].sum())
        needed, cause = brief.blend.size * brief.mixes_ordered, around.other_cause
        if allowed < needed:
            cause = Text(
                "{blend} takes {needed}, and only {allowed} in stock meet its limits for a bale.",
                blend=breach.blend,
                needed=n_bales(needed),
                allowed=allowed,
            )
        said = {"mix": subject(breach), "reading": reading, "count": n_bales(breach.excess)}
        if breach.low is None and breach.high is None:
            what = Text("{mix}: it has {count} with no reading of {reading}.", **said)
            return Explanation(what, cause, Text("Add the readings, or delete the target."))
        what = Text(
            "{mix}: it has {count} with {reading} beyond the limit of {bound}, as far as {value}.",
            bound=breach.bound,
            value=breach.value,
            **said,
        )
        if around.brief.application.free_bales.has_spreads:
            what = Text(
                "{mix}: it takes {count} from lots that hold bales with {reading} beyond the limit of {bound}, as far as {value}.",
                bound=breach.bound,
                value=breach.value,
                **said,
            )
            remedy = Text(
                "{remedy} Or block those bales, and set them aside.", remedy=move_bound(breach, 2, "")
            )
            return Explanation(what, cause, remedy)
        return Explanation(what, cause, move_bound(breach, 2, ""))

    def notes(self, brief: Brief, mix: Bales) -> Iterator[Text]:
        for reading in brief.targets:
            free = brief.application.free_bales
            if lacking := int(free.counts[np.isnan(free.values(reading))].sum()):
                yield Text(
                    "{blend} needs a reading of {reading}, so the bales that have none are kept out of it: {count}.",
                    blend=brief.blend.name,
                    reading=reading_called(reading).title,
                    count=lacking,
                )


BALE = BaleLimit("bale", Text("Limit for a bale"), gives_way="last")
