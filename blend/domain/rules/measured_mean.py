"""The range of a mix's mean, on its bales' own readings."""

from __future__ import annotations

from collections.abc import Iterator

from blend.domain.measures import MeasuredMix
from blend.domain.readings import Means, reading_called
from blend.domain.rules.bounds import LEAST_EXCESS, SumBound
from blend.domain.rules.kind import Breach, Brief, Circumstances, Explanation
from blend.domain.rules.mean import MEAN, outside
from blend.domain.rules.measured import MeasuredRule, above, in_bales, mean_cause, subject
from blend.domain.rules.wording import move_bound, widened
from blend.i18n import Text


class MeasuredMean(MeasuredRule):
    """min <= the mean of the readings <= max"""

    def bounds(self, brief: Brief, about: Means) -> Iterator[SumBound]:
        for reading, target in brief.targets.items():
            if target.min is not None:
                yield SumBound(reading, -above(brief, reading, target.min))
            if target.max is not None:
                yield SumBound(reading, above(brief, reading, target.max))

    def check_bales(self, brief: Brief, mix: MeasuredMix) -> Iterator[Breach]:
        for reading, target in brief.targets.items():
            if (mean := mix.means.get(reading)) is not None:
                low, high = target.min, target.max
                if (excess := in_bales(brief, mix, reading, outside(mean, low, high))) > LEAST_EXCESS:
                    yield Breach(brief.blend.name, self, reading, None, mean, low, high, excess, mix.number)

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        """The range may stand in the targets, among the blend's own columns, or in both."""
        brief, reading = MEAN.relax(brief, breach), breach.characteristic
        if (target := brief.blend.targets.get(reading)) is None:
            return brief
        low, high = widened(target.min, target.max, breach, 2)
        return brief.with_target(reading, min=low, max=high)

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        what = Text(
            "{blend}: {characteristic} averages {value:.3f}, beyond the limit of {bound}.",
            blend=subject(breach),
            characteristic=reading_called(breach.characteristic).title,
            value=breach.value,
            bound=breach.bound,
        )
        return Explanation(what, mean_cause(around, breach), move_bound(breach, 2, ""))


MEASURED_MEAN = MeasuredMean("mean", Text("Mean"), gives_way="late")
