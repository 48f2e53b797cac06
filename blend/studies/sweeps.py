"""The same history replayed in several ways: other steps, other methods, larger applications."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from blend.domain.case import Application, Consumption
from blend.domain.classes import added
from blend.domain.settings import CHOICES, Settings
from blend.i18n import Text
from blend.planning.progress import Progress, part
from blend.studies.replay import History, Track, delivered, model_plans, worst_status


@dataclass(frozen=True)
class Trial:
    label: Text
    settings: Settings
    track: Track
    applications: int
    without_plan: int
    clean: bool  # the whole history, with no breach


def _trials(ways: Sequence[tuple[Text, History, Settings]], restart: bool, progress: Progress) -> list[Trial]:
    trials = []
    for index, (label, history, settings) in enumerate(ways):
        plans = model_plans(history, settings, restart, part(progress, index, len(ways), label))
        failed = sum(plan.status == "no_plan" for plan in plans)
        trials.append(
            Trial(label, settings, Track.of_plans(plans), len(plans), failed, worst_status(plans) == "ok")
        )
    return trials


def sweep_steps(
    history: History, settings: Settings, restart: bool, steps: Sequence[float], progress: Progress
) -> list[Trial]:
    ways = [
        (Text("Step {step}", step=step), history, replace(settings, max_step=step)) for step in sorted(steps)
    ]
    return _trials(ways, restart, progress)


def smallest_clean_step(trials: Sequence[Trial]) -> float | None:
    return min((trial.settings.max_step for trial in trials if trial.clean), default=None)


def compare_methods(
    history: History, settings: Settings, restart: bool, methods: Sequence[str], progress: Progress
) -> list[Trial]:
    ways = [(CHOICES["method"][method], history, replace(settings, method=method)) for method in methods]
    return _trials(ways, restart, progress)


def compare_merged(
    history: History, settings: Settings, restart: bool, sizes: Sequence[int], progress: Progress
) -> list[Trial]:
    ways = [
        (Text("{count} at a time", count=size), merged(history, size), settings) for size in sorted(sizes)
    ]
    return _trials(ways, restart, progress)


def merged(history: History, size: int) -> list[Application]:
    """Neighbours planned as one, as if the bales that arrived between them had been there from the start."""
    applications = []
    for start in range(0, len(history), size):
        group = history[start : start + size]
        taken = [a.consumed.total if a.consumed else {} for a in group]
        orders = sum((Counter(a.orders) for a in group), Counter[str]())
        known = all(a.consumed or not a.orders for a in group)
        applications.append(
            replace(
                group[-1],
                number=group[0].number,
                stock=added(group[-1].stock, *taken[:-1]),
                orders=dict(orders),
                previous=group[0].previous,
                previous_means=group[0].previous_means,
                bale_list=group[0].bale_list.and_then(
                    [row for pair in pairwise(group) for row in delivered(*pair)]
                ),
                consumed=Consumption(added(*taken)) if known else None,
            )
            if len(group) > 1
            else group[0]
        )
    return applications
