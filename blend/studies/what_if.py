"""Plans side by side: what differs between them, and what the cost weight does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from blend.domain.case import Application
from blend.domain.plan import Plan
from blend.domain.settings import CHOICES, Settings, entries, setting_name
from blend.i18n import Text
from blend.planning.methods import plan_application
from blend.planning.progress import Progress, part


def _inputs(plan: Plan) -> dict[Text, object]:
    application = plan.application
    return {
        Text("Application"): application.number,
        Text("Bales in stock"): sum(application.stock.values()),
        **{
            Text("Mixes of {blend}", blend=name): application.orders.get(name, 0)
            for name in application.blends
        },
        **{
            setting_name(name, subject): CHOICES[name][str(value)] if name in CHOICES else value
            for name, subject, value in entries(plan.settings)
        },
        Text("Changed by hand"): plan.bound is None,
    }


def differences(plans: Sequence[Plan]) -> dict[Text, list[object]]:
    """Each input that is not the same in all the plans, with its value in each."""
    inputs = [_inputs(plan) for plan in plans]
    compared = {name: [given.get(name) for given in inputs] for each in inputs for name in each}
    for name, field in (
        (Text("Blends and limits"), "blends"),
        (Text("Previous mixes"), "previous"),
        (Text("Previous means"), "previous_means"),
        (Text("Stock"), "stock"),
    ):
        versions = [getattr(plan.application, field) for plan in plans]
        compared[name] = [
            Text("version {letter}", letter="ABCDEFGH"[versions.index(version)]) for version in versions
        ]
    return {name: values for name, values in compared.items() if any(value != values[0] for value in values)}


COST_WEIGHTS = (0.0, 0.05, 0.1, 0.2, 0.35, 0.5, 1.0)


def cost_trials(application: Application, settings: Settings, progress: Progress) -> list[Plan]:
    """The same application at several cost weights."""
    return [
        plan_application(
            application,
            replace(settings, cost_weight=weight),
            part(progress, index, len(COST_WEIGHTS), Text("Trying cost weights")),
        )
        for index, weight in enumerate(COST_WEIGHTS)
    ]
