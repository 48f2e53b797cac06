"""The step of a mean: how far it may move from one mix of a blend to the next."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace

from blend.domain.measures import MeasuredMix
from blend.domain.readings import Means, reading_called
from blend.domain.rules.bounds import LEAST_EXCESS, SumBound
from blend.domain.rules.kind import Breach, Brief, Circumstances, Explanation
from blend.domain.rules.measured import MeasuredRule, above, figure, in_bales, mean_cause, subject
from blend.domain.rules.wording import outward
from blend.i18n import Text


class MeanStep(MeasuredRule):
    """abs(the mean - the mean of the mix before) <= max_step"""

    def bounds(self, brief: Brief, about: Means) -> Iterator[SumBound]:
        before = brief.last.means
        for reading, target in brief.targets.items():
            if target.max_step is not None and reading in before:
                earlier = above(brief, reading, before[reading])
                yield SumBound(reading, above(brief, reading, before[reading] + target.max_step), -earlier)
                yield SumBound(reading, -above(brief, reading, before[reading] - target.max_step), earlier)

    def check_bales(self, brief: Brief, mix: MeasuredMix) -> Iterator[Breach]:
        for reading, target in brief.targets.items():
            if (step := target.max_step) is not None and reading in mix.before and reading in mix.means:
                mean, before = mix.means[reading], mix.before[reading]
                if (excess := in_bales(brief, mix, reading, abs(mean - before) - step)) > LEAST_EXCESS:
                    ends = before - step, before + step
                    yield Breach(brief.blend.name, self, reading, None, mean, *ends, excess, mix.number)

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        """A slider's step comes before the blend's, so where there is one it is the slider that moves."""
        reading, needed, sliders = breach.characteristic, _needed(breach), brief.settings.step_by_reading
        if reading in sliders:
            steps = {**sliders, reading: max(sliders[reading], needed)}
            return brief._replace(settings=replace(brief.settings, step_by_reading=steps))
        return brief.with_target(reading, max_step=max(brief.target(reading).max_step or 0, needed))

    def likeness(self, breach: Breach) -> Hashable:
        return breach.characteristic

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        low, high = breach.low or 0, breach.high or 0
        before, target = (low + high) / 2, around.brief.targets[breach.characteristic]
        what = Text(
            "{mix}: the mean of {reading} moves from {before} to {value}; its step is {step}.",
            mix=subject(breach),
            reading=reading_called(breach.characteristic).title,
            before=figure(breach, before),
            value=figure(breach, breach.value),
            step=target.max_step,
        )
        cause = mean_cause(around, breach)
        if (target.min is not None and high < target.min) or (target.max is not None and low > target.max):
            cause = Text("The mix before is more than one step away from the range, which comes first.")
        return Explanation(what, cause, Text("Widen this step to {step}.", step=_needed(breach)))


def _needed(breach: Breach) -> float:
    before = ((breach.low or 0) + (breach.high or 0)) / 2
    return outward(abs(breach.value - before), 2, down=False)


MEAN_STEP = MeanStep("mean_step", Text("Step of the mean"), gives_way="midway")
