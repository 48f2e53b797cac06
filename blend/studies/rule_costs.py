"""What a target or a step costs: the same application, planned with it and without."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from blend.domain.case import Application, Blend
from blend.domain.classes import CHARACTERISTIC_NAMES
from blend.domain.plan import Plan
from blend.domain.readings import NO_TARGET, Target, reading_called
from blend.domain.settings import Settings
from blend.domain.targets import targets_in_force
from blend.i18n import Text
from blend.planning.methods import plan_application
from blend.planning.progress import Progress, part

# With no weight on cost, the model ignores prices and any difference in cost is chance.
TRIAL_COST_WEIGHT = 1.0


class Rules(NamedTuple):
    blends: Mapping[str, Blend]
    settings: Settings

    def with_each_blend(self, change: Callable[[Blend], Blend]) -> Rules:
        return self._replace(blends={name: change(blend) for name, blend in self.blends.items()})


def _half(steps: Mapping[str, float]) -> dict[str, float]:
    return {name: step / 2 for name, step in steps.items()}


def _half_class_steps(rules: Rules) -> Rules:
    def halved(blend: Blend) -> Blend:
        limits = {
            item: replace(limit, max_step_pct=limit.max_step_pct and limit.max_step_pct / 2)
            for item, limit in blend.limits.items()
        }
        return replace(blend, limits=limits)

    settings = replace(
        rules.settings,
        max_step=rules.settings.max_step / (1 if rules.settings.general_step is None else 2),
        step_by_characteristic=_half(rules.settings.step_by_characteristic),
        step_by_blend=_half(rules.settings.step_by_blend),
    )
    return rules.with_each_blend(halved)._replace(settings=settings)


def _half_step(application: Application, rules: Rules, reading: str) -> Rules:
    def halved(blend: Blend) -> Blend:
        step = targets_in_force(application, rules.settings, blend).get(reading, NO_TARGET).max_step
        target = replace(blend.targets.get(reading, NO_TARGET), max_step=step and step / 2)
        return replace(blend, targets={**blend.targets, reading: target})

    sliders = {name: step for name, step in rules.settings.step_by_reading.items() if name != reading}
    return rules.with_each_blend(halved)._replace(settings=replace(rules.settings, step_by_reading=sliders))


def _without_target(rules: Rules, reading: str) -> Rules:
    """Its step stays."""

    def freed(blend: Blend) -> Blend:
        targets = {
            name: Target(max_step=target.max_step) if name == reading else target
            for name, target in blend.targets.items()
        }
        ranges = {k: (None, None) if k == reading else ends for k, ends in blend.mean_ranges.items()}
        return replace(blend, targets=targets, mean_ranges=ranges)

    return rules.with_each_blend(freed)


def _variants(application: Application, rules: Rules, stored: Rules) -> Iterator[tuple[Text, Rules]]:
    yield Text("The rules on screen"), rules
    if stored != rules:
        yield Text("The mill's own rules and settings"), stored
    yield Text("Half the step of the classes"), _half_class_steps(rules)
    in_force = [
        item
        for blend in application.ordered
        for item in targets_in_force(application, rules.settings, blend).items()
    ]
    for reading in dict.fromkeys(reading for reading, target in in_force if target.max_step):
        title = reading_called(reading).title
        yield Text("Half the step of {reading}", reading=title), _half_step(application, rules, reading)
    ranged = [reading for reading, target in in_force if replace(target, max_step=None) != NO_TARGET]
    ranged += [k for blend in application.ordered for k, ends in blend.mean_ranges.items() if any(ends)]
    for reading in dict.fromkeys(ranged):
        title = CHARACTERISTIC_NAMES.get(reading) or reading_called(reading).title
        yield Text("Without the targets on {reading}", reading=title), _without_target(rules, reading)


def rule_trials(
    application: Application, settings: Settings, stored: Rules, progress: Progress
) -> dict[Text, Plan]:
    """The plan under the rules on screen, then under each variant of them, all at one cost weight."""
    weight = settings.cost_weight or TRIAL_COST_WEIGHT
    rules = Rules(application.blends, replace(settings, cost_weight=weight))
    stored = stored._replace(settings=replace(stored.settings, cost_weight=weight))
    variants = list(_variants(application, rules, stored))
    return {
        name: plan_application(
            replace(application, blends=variant.blends),
            variant.settings,
            part(progress, index, len(variants), name),
        )
        for index, (name, variant) in enumerate(variants)
    }
