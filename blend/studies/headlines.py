"""A plan's headline figures, each with its yardstick."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from blend.domain.case import Consumption
from blend.domain.plan import Plan
from blend.domain.readings import NO_TARGET, reading_called
from blend.domain.scores import drift_by_characteristic
from blend.i18n import Text, n_points, shown


class Headline(NamedTuple):
    label: Text
    value: Text | str
    beside: Text  # its yardstick
    meaning: Text


def headlines(plan: Plan) -> list[Headline]:
    taken, stock = sum(plan.audit.taken.values()), sum(plan.application.stock.values())
    bales = Headline(
        Text("Bales taken"),
        shown(taken, 0),
        Text("of {count} free", count=stock),
        Text("Over all the mixes ordered."),
    )
    return [bales, *_steadiness(plan), _drift(plan), *_lots(plan)]


def _steadiness(plan: Plan) -> Iterator[Headline]:
    moves = [
        (change / step, reading)
        for name, audited in plan.audit.mixes.items()
        for mix in audited.measured
        for reading, change in mix.changes.items()
        if (step := plan.audit.briefs[name].targets.get(reading, NO_TARGET).max_step)
    ]
    if moves:
        part, reading = max(moves)
        yield Headline(
            Text("Largest change of a mean"),
            shown(100 * part, 0, "%"),
            Text("of the step allowed, in {reading}", reading=reading_called(reading).title),
            Text("From one mix to the next. Over 100% is a breach."),
        )
    elif (largest := plan.audit.largest_step) is not None and (
        step := plan.settings.general_step
    ) is not None:
        yield Headline(
            Text("Largest step"),
            n_points(round(largest, 1)),
            Text("where the slider allows {step}", step=step),
            Text("The largest move of any class's share, origin aside."),
        )


def _drift(plan: Plan) -> Headline:
    application, beside = plan.application, Text("where 0 is a fair share of every class")
    if all(application.previous.get(name) for name in application.orders):
        repeated = Consumption.of_mixes(
            {name: application.previous[name] for name in application.orders}, application.orders
        )
        drift = sum(drift_by_characteristic(application.stock, repeated.total, plan.settings).values())
        beside = Text("against {value:.1f} for the last mix repeated", value=drift)
    meaning = Text(
        "How far the stock left behind departs from the composition it had, in weighted bales. Lower is better."
    )
    return Headline(Text("Drift"), shown(plan.audit.drift, 1), beside, meaning)


def _lots(plan: Plan) -> Iterator[Headline]:
    application = plan.application
    if visited := plan.audit.lots_visited:
        last = {lot for name in application.orders for lot in application.previous_lots.get(name, ())}
        beside = (
            Text("against {value} for the last mix repeated", value=len(last))
            if all(application.previous_lots.get(name) for name in application.orders)
            else Text("of {count} in stock", count=len({row.lot for row in application.free_bales} - {None}))
        )
        yield Headline(Text("Lots to visit"), shown(visited, 0), beside, Text("Over all the mixes ordered."))
