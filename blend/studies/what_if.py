"""What differs between plans that are set side by side."""

from __future__ import annotations

from collections.abc import Sequence

from blend.domain.plan import Plan
from blend.domain.settings import CHOICES, entries, setting_name
from blend.i18n import Text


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
    found = {name: [own.get(name) for own in inputs] for each in inputs for name in each}
    for name, part in (
        (Text("Blends and limits"), "blends"),
        (Text("Previous mixes"), "previous"),
        (Text("Stock"), "stock"),
    ):
        versions = [getattr(plan.application, part) for plan in plans]
        found[name] = [Text("version {letter}", letter="ABCDEFGH"[versions.index(own)]) for own in versions]
    return {name: values for name, values in found.items() if any(value != values[0] for value in values)}
