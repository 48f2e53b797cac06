"""The step: how far a class's share may move from the blend's previous mix."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace

from blend.domain.case import Blend
from blend.domain.classes import CHARACTERISTIC_NAMES, CHARACTERISTICS, Bales
from blend.domain.rules.bounds import TOLERANCE
from blend.domain.rules.kind import Band, Breach, Brief, Circumstances, Explanation
from blend.domain.rules.share import (
    ShareRule,
    WatchedClass,
    allowed_counts,
    item_of,
    share_cause,
    watched_classes,
)
from blend.domain.rules.wording import outward
from blend.domain.settings import Settings
from blend.i18n import Text


def step_of(settings: Settings, blend: Blend, characteristic: str, name: str) -> float | None:
    """The most specific step wins: the class's, the blend's, the characteristic's, the general one."""
    class_step = blend.limit(characteristic, name).max_step_pct
    if class_step is not None:
        return class_step
    if characteristic == "origin":
        return settings.step_by_characteristic.get("origin")
    general = settings.step_by_characteristic.get(characteristic, settings.general_step)
    return settings.step_by_blend.get(blend.name, general)


class Step(ShareRule):
    is_a_step = True

    def band(self, brief: Brief, watched: WatchedClass) -> Band | None:
        step = step_of(brief.settings, brief.blend, watched.characteristic, watched.name)
        if watched.previous is None or step is None:
            return None
        return Band(max(0.0, watched.previous - step), min(100.0, watched.previous + step))

    def relax(self, brief: Brief, breach: Breach) -> Brief:
        k, name = breach.characteristic, breach.name or ""
        previous = breach.before or 0.0
        needed = outward(abs(breach.value - previous), 1, down=False)
        return brief.with_limit(
            k, name, max_step_pct=max(brief.blend.limit(k, name).max_step_pct or 0, needed)
        )

    def likeness(self, breach: Breach) -> Hashable:
        return ()

    def explain(self, around: Circumstances, breach: Breach) -> Explanation:
        blend, k, name = around.brief.blend, breach.characteristic, breach.name or ""
        previous = breach.before or 0.0
        what = Text(
            "{blend}: {item} moves from {previous:.1f}% to {value:.1f}%; the step is {step} points.",
            blend=blend.name,
            item=item_of(breach),
            previous=previous,
            value=breach.value,
            step=step_of(around.brief.settings, blend, k, name),
        )
        (low, high), limit = allowed_counts(around, breach), blend.limit(k, name)
        least, most = Band(limit.min_pct, limit.max_pct).in_bales(blend.size)
        cause = share_cause(around, breach)
        if low <= high and (high < least or low > most):
            cause = Text(
                "The previous mix is more than one step away from the release limits, which come first."
            )
        needed = outward(abs(breach.value - previous), 1, down=False)
        return Explanation(what, cause, Text("Widen this step to {step} points.", step=needed))

    def notes(self, brief: Brief, mix: Bales) -> Iterator[Text]:
        one_bale = 100 / brief.blend.size
        frozen = {
            k
            for k, name, previous in watched_classes(brief, mix)
            if previous is not None
            and (step := step_of(brief.settings, brief.blend, k, name)) is not None
            and step < one_bale - TOLERANCE
        }
        if frozen:
            yield Text(
                "{blend}: the step is too small to let even one bale change ({characteristics}). One bale is {points} points of this mix.",
                blend=brief.blend.name,
                characteristics=[CHARACTERISTIC_NAMES[k] for k in CHARACTERISTICS if k in frozen],
                points=outward(one_bale, 1, down=False),
            )


STEP = Step("step", Text("Step"), gives_way="first")


def was_set(brief: Brief, breach: Breach) -> bool:
    """Is its rule the mill's? Where there are readings, the usual step of a class is only the planner's habit."""
    if breach.rule is not STEP or not brief.application.bale_list:
        return True
    asked_for = replace(brief.settings, plan_by="lot")
    return step_of(asked_for, brief.blend, breach.characteristic, breach.name or "") is not None
