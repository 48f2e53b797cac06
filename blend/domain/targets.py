"""Which targets hold for a blend in one application, and which were given and cannot be applied."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from blend.domain.case import Application, Blend
from blend.domain.readings import DEFAULT_STEPS, NO_TARGET, READINGS, Target, reading_called
from blend.domain.settings import Settings
from blend.i18n import Text


def watched_readings(application: Application) -> list[str]:
    """The readings that the bale list has. One that only a formula gives counts once a target names it."""
    listed = application.bale_list
    named = [reading for blend in application.blends.values() for reading in blend.targets]
    readings = dict.fromkeys([*(reading for reading in READINGS if reading in listed.readings), *named])
    return [reading for reading in readings if listed and application.free_bales.has(reading)]


def targets_in_force(application: Application, settings: Settings, blend: Blend) -> dict[str, Target]:
    """A slider's step comes before the blend's, and that before the default. Of two ranges, both hold."""
    targets = {}
    for reading in watched_readings(application):
        target = blend.targets.get(reading, NO_TARGET)
        low, high = blend.mean_ranges.get(reading, (None, None)) if reading in READINGS else (None, None)
        step = DEFAULT_STEPS.get(reading) if target.max_step is None else target.max_step
        target = replace(
            target,
            min=max((end for end in (target.min, low) if end is not None), default=None),
            max=min((end for end in (target.max, high) if end is not None), default=None),
            max_step=settings.step_by_reading.get(reading, step),
        )
        if target != NO_TARGET:
            targets[reading] = target
    return targets


def shared_columns(application: Application, blend: Blend) -> list[str]:
    """Those whose shares are applied. A value's minimum holds even when the last bale with any value has gone."""
    return list(
        dict.fromkeys(
            column
            for (column, value), share in blend.shares.items()
            if application.bale_list
            and ((value and share.min_pct) or any(application.free_bales.groups(column)[1]))
        )
    )


def unapplied_targets(application: Application, settings: Settings) -> Iterator[Text]:
    watched, blends = watched_readings(application), application.ordered
    given = [*(reading for blend in blends for reading in blend.targets), *settings.step_by_reading]
    if lacking := [
        reading_called(reading).title for reading in dict.fromkeys(given) if reading not in watched
    ]:
        if application.bale_list:
            yield Text(
                "Not applied: the targets on {readings}, as no bale in stock has that reading.",
                readings=lacking,
            )
        else:
            yield Text(
                "Not applied: the targets on {readings}. They need a bale list with readings.",
                readings=lacking,
            )
    has_lots = bool(application.bale_list) and application.free_bales.lots.any()
    if (capped := [blend.name for blend in blends if blend.max_lot_pct is not None]) and not has_lots:
        yield Text("Not applied: the cap on one lot in {blends}, as the stock names no lots.", blends=capped)
    if (counted := [blend.name for blend in blends if blend.max_lots]) and not has_lots:
        yield Text("Not applied: the cap on lots in {blends}, as the stock names no lots.", blends=counted)
    if absent := list(
        dict.fromkeys(
            column
            for blend in blends
            for column, _value in blend.shares
            if column not in shared_columns(application, blend)
        )
    ):
        yield Text(
            "Not applied: the shares of {columns}. They need a bale list in which that column is filled.",
            columns=absent,
        )
    if weighed := [blend.name for blend in blends if blend.mix_kg is not None]:
        yield Text(
            "Not applied: the weight of a mix of {blends}. A mix is planned by its bales.", blends=weighed
        )
