"""What to ask sellers for, in a mill that plans on readings. It is verified by a run with simulated lots."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from statistics import median

from blend.domain.bale_list import BaleList, total
from blend.domain.case import Application
from blend.domain.classes import added
from blend.domain.classing import Classer, Unclassable
from blend.domain.list_row import ListRow
from blend.domain.readings import Means
from blend.domain.targets import targets_in_force, watched_readings
from blend.i18n import Text
from blend.planning.progress import Progress, part
from blend.studies.outlook import Outlook, Prospect
from blend.studies.purchase import Purchase

FEWEST_LOTS = 8  # so that a cap on one lot can be kept with these alone
LEAN = 0.5  # of the stock's deviation: how much further the request goes each time that a mean falls short
SIZES = (1.0, 1.25, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0)  # times the least that could do


def _usual(today: Application) -> list[ListRow]:
    """The free bales that have readings and are no exceptions."""
    listed = (row for row in today.free_bales if not row.unlisted)
    return [row for row in listed if row.pile and not today.scheme.is_exception(row.pile)]


def _simulated(today: Application, bales: int, lean: Means, name: str) -> list[ListRow]:
    """Copies of the stock's lots, taken evenly by micronaire, with their readings moved by `lean`."""
    usual = _usual(today)
    models: dict[object, list[ListRow]] = {}
    for row in usual:
        models.setdefault(row.lot or row.pile, []).append(row)
    lots = sorted(models.values(), key=lambda rows: rows[0].value("micronaire") or 0)
    count = min(len(lots), max(FEWEST_LOTS, math.ceil(bales / median(map(total, lots)))))
    classer, newest, made = (
        Classer(today.scheme),
        max((row.received for row in usual if row.received), default=None),
        [],
    )
    for index in range(count):
        singles = [
            row.of(1)
            for row in lots[(2 * index + 1) * len(lots) // (2 * count)]
            for _bale in range(row.bales)
        ]
        size = bales // count + (index < bales % count)
        for number, row in enumerate(itertools.islice(itertools.cycle(singles), size)):
            readings = {k: round(value + lean.get(k, 0), 3) for k, value in row.readings.items()}
            new = replace(
                row,
                readings=readings,
                lot=f"{name}-{index + 1}",
                bale=row.bale and str(number + 1),
                received=newest,
                opened=None,
                stack_order=None,
                location=None,
            )
            with suppress(Unclassable):
                made.append(
                    replace(
                        new,
                        pile=row.pile
                        and row.pile._replace(micronaire=classer.micronaire(readings.get("micronaire")).name),
                    )
                )
    return made


def _with(prospect: Prospect, parts: Mapping[int, list[ListRow]]) -> Prospect:
    for index, rows in parts.items():
        coming = list((prospect := prospect.with_arrivals(index, BaleList(rows).piles)).coming)
        coming[index] = replace(coming[index], deliveries=(*coming[index].deliveries, *rows))
        prospect = replace(prospect, coming=tuple(coming))
    return prospect


def _shortfalls(prospect: Prospect) -> list[int]:
    """By count alone: the bales that are lacking up to each application."""
    moves = (
        sum(e.movements.values()) - replace(prospect.today, orders=e.orders).bales_ordered
        for e in prospect.coming
    )
    left = list(itertools.accumulate(moves, initial=sum(prospect.today.stock.values())))[1:]
    return list(itertools.accumulate((max(0, -bales) for bales in left), max))


def _parts(prospect: Prospect, start: int, bales: int) -> Iterator[tuple[int, int]]:
    """What the count needs comes when it is needed, and the rest at `start`."""
    short = _shortfalls(prospect)
    yield start, bales - (short[-1] - short[start])
    yield from (
        (at, short[at] - short[at - 1]) for at in range(start + 1, len(short)) if short[at] > short[at - 1]
    )


def _ranges(today: Application, prospect: Prospect, rows: list[ListRow]) -> dict[str, tuple[float, float]]:
    targeted = {
        k for blend in today.blends.values() for k in targets_in_force(today, prospect.settings, blend)
    }
    lots = [BaleList(own) for _lot, own in itertools.groupby(rows, key=lambda row: row.lot)]
    means = {
        k: [lot.mean_and_deviation(k)[0] for lot in lots if lot.has(k)]
        for k in watched_readings(today)
        if k in targeted
    }
    return {reading: (min(values), max(values)) for reading, values in means.items() if values}


def request(outlook: Outlook, progress: Progress) -> Purchase | None:
    """Cotton like the stock, as late as the first trouble. Each run that fails asks for more, sooner, or for better cotton."""
    prospect, today, trouble = outlook.prospect, outlook.prospect.today, outlook.trouble
    if trouble is None or not _usual(today):
        return None
    least, start, lean = _shortfalls(prospect)[-1], outlook.clear, defaultdict[str, float](float)
    unit = least or trouble.application.bales_ordered
    for turn, size in enumerate(SIZES):
        for reading, too_low in {
            (b.characteristic, b.too_low) for b in trouble.audit.breaches if b.rule.name in ("mean", "bale")
        }:
            if today.free_bales.has(reading):
                lean[reading] += (LEAN if too_low else -LEAN) * today.free_bales.mean_and_deviation(reading)[
                    1
                ]
        parts = {
            at: _simulated(today, bales, lean, f"~{at}")
            for at, bales in _parts(prospect, start, math.ceil(size * unit))
        }
        plans = _with(prospect, parts).plans(
            part(progress, turn, len(SIZES), Text("Working out what to buy"))
        )
        if (failed := next((plan for plan in plans if plan.status != "ok"), None)) is None:
            arrivals = {today.number + at: added(BaleList(rows).piles) for at, rows in parts.items() if rows}
            bought = [row for rows in parts.values() for row in rows]
            ranges = _ranges(today, prospect, bought)
            means = {reading: BaleList(bought).mean_and_deviation(reading)[0] for reading in ranges}
            return Purchase(arrivals, least, {}, ranges, means)
        if turn % 2:
            start = max(0, start - 1)
        trouble = failed
    return None
