"""The cap on how many lots one mix draws on."""

from __future__ import annotations

from collections.abc import Hashable, Iterator

from blend.domain.measures import MeasuredMix
from blend.domain.readings import Means
from blend.domain.rules.bounds import GroupCount
from blend.domain.rules.kind import Breach, Brief, Circumstances, Explanation
from blend.domain.rules.lot import most_of_one_lot
from blend.domain.rules.measured import MeasuredRule, subject
from blend.i18n import Text, n_bales


class LotCount(MeasuredRule):
    """lots in a mix <= max_lots"""

    def bounds(self, brief: Brief, about: Means) -> Iterator[GroupCount]:
        if most := brief.blend.max_lots:
            yield GroupCount("lots", brief.application.free_bales.lots, most)

    def check_bales(self, brief: Brief, mix: MeasuredMix) -> Iterator[Breach]:
        if (most := brief.blend.max_lots) and (excess := sum(sorted(mix.lots.values())[:-most])):
            yield Breach(brief.blend.name, self, "lots", None, len(mix.lots), None, most, excess, mix.number)

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        return brief.with_blend(max_lots=max(brief.blend.max_lots or 0, int(breach.value)))

    def likeness(self, breach: Breach) -> Hashable:
        return ()

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        brief, cause = around.brief, around.other_cause
        what = Text(
            "{mix}: it draws on {count} lots; the most allowed is {most}.",
            mix=subject(breach),
            count=breach.value,
            most=breach.high,
        )
        each, free = most_of_one_lot(brief), brief.application.free_bales
        if each is not None and each * breach.bound < brief.blend.size:
            cause = Text(
                "One lot may give {each}, so that many lots cannot fill a mix of {size}.",
                each=n_bales(each),
                size=brief.blend.size,
            )
        elif any(bound.is_hopeless(free.counts, brief.blend.size, 1) for bound in self.bounds(brief, {})):
            cause = Text("The lots in stock are too small for so few to fill a mix.")
        elif not brief.settings.by_lot:
            cause = Text("A recipe of piles draws on many lots. Planning by lot keeps this rule if it can.")
        return Explanation(what, cause, Text("Allow {count} lots in a mix.", count=breach.value))


LOTS = LotCount("lots", Text("Lots in a mix"), gives_way="early")
