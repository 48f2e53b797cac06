"""Targets to start from, drawn from the stock. They only fill gaps, and are never applied unasked."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import replace

from blend.domain.bale_list import BaleList
from blend.domain.case import Application, Blend
from blend.domain.readings import NO_TARGET, Target, reading_called
from blend.domain.targets import watched_readings

MICRONAIRE_CV_PCT = 12.0
LOT_CAPS = (20, 25, 35, 50)  # percent, the tightest first


def suggested_targets(application: Application) -> list[tuple[Blend, Blend]]:
    """Each blend that would gain a target, as it is and as it would be."""
    readings = [name for name in watched_readings(application) if reading_called(name).suggested_step]
    changes = []
    for blend in application.blends.values():
        targets = {**blend.targets, **{name: _filled(application, blend, name) for name in readings}}
        cap = _lot_cap(application.free_bales, blend.size) if blend.max_lot_pct is None else blend.max_lot_pct
        if (new := replace(blend, targets=targets, max_lot_pct=cap)) != blend:
            changes.append((blend, new))
    return changes


def _filled(application: Application, blend: Blend, reading: str) -> Target:
    target = blend.targets.get(reading, NO_TARGET)
    if target.max_step is None:
        target = replace(target, max_step=reading_called(reading).suggested_step)
    if target.max_cv_pct is None and reading == "micronaire":
        target = replace(target, max_cv_pct=MICRONAIRE_CV_PCT)
    ends = (target.min, target.max, target.bale_min, target.bale_max, *blend.mean_ranges.get(reading, ()))
    if all(end is None for end in ends):  # else the blend has its own idea of its cotton
        mean, deviation = application.free_bales.mean_and_deviation(reading)
        last = application.previous_means.get(blend.name, {}).get(reading, mean)
        room = max(deviation, target.max_step or 0)
        low, high = min(mean, last) - room, max(mean, last) + room
        target = replace(target, min=math.floor(low * 10) / 10, max=math.ceil(high * 10) / 10)
    return target


def _lot_cap(stock: BaleList, size: int) -> float | None:
    """The tightest cap that an even draw from the stock keeps in whole bales."""
    lots: Counter[str | None] = Counter()
    for row in stock:
        lots[row.lot] += row.bales
    largest = max((bales for lot, bales in lots.items() if lot), default=0)
    if not largest:
        return None
    return next((cap for cap in LOT_CAPS if cap * size // 100 >= largest * size / lots.total()), None)


def step_choices(application: Application, reading: str) -> list[float]:
    """Round steps worth trying: up to three times the suggested one, or about the stock's deviation."""
    if step := reading_called(reading).suggested_step:
        unit = step / 10
    else:
        unit = 10.0 ** round(math.log10((application.free_bales.mean_and_deviation(reading)[1] or 1) / 30))
    return [round(unit * count, 9) for count in range(1, 31)]
