"""Where each blend's means should go: toward the stock's, slowly, and within the blend's targets."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from blend.domain.case import Application
from blend.domain.program import Floats
from blend.domain.readings import NO_TARGET, Means, reading_called
from blend.domain.rules.bounds import TOLERANCE
from blend.domain.rules.kind import Brief
from blend.domain.settings import Settings
from blend.domain.targets import watched_readings
from blend.planning.bales.parameters import WITHIN_LOTS, WITHIN_PILES, PickingParameters


class Course(NamedTuple):
    """One blend's way, with an entry for each reading."""

    start: Floats  # the last mix's means; NaN where they are not known
    destination: Floats
    low: Floats  # the range, drawn in by a margin
    high: Floats
    scale: Floats  # the step, or what stands in for it
    weight: Floats


@dataclass(frozen=True)
class Aims:
    readings: list[str]
    briefs: dict[str, Brief]
    courses: dict[str, Course]
    deviation: Floats  # of each reading in the stock; never 0
    parameters: PickingParameters

    def next_aim(self, course: Course, before: Floats) -> Floats:
        """The means that the mix after `before` should have."""
        most = self.parameters.largest_move * course.scale
        moved = before + np.clip(self.parameters.pace * (course.destination - before), -most, most)
        return np.clip(np.where(np.isnan(before), course.destination, moved), course.low, course.high)

    def as_values(self, means: Means) -> Floats:
        return np.array([means.get(reading, np.nan) for reading in self.readings])

    def as_means(self, values: Floats) -> Means:
        return {
            r: value for r, value in zip(self.readings, values.tolist(), strict=True) if not np.isnan(value)
        }


def find_aims(application: Application, settings: Settings) -> Aims:
    parameters = WITHIN_LOTS if settings.by_lot else WITHIN_PILES
    readings = watched_readings(application)
    briefs = {blend.name: Brief.of(application, settings, blend) for blend in application.ordered}
    in_stock = np.array([application.free_bales.mean_and_deviation(r) for r in readings]).reshape(-1, 2)
    mean, deviation = in_stock.T
    courses = {name: _course(brief, readings, mean, deviation, parameters) for name, brief in briefs.items()}
    # The blends with room make up for what the demanding ones take, so that together they take the stock's mean.
    low, high = (np.array([getattr(course, end) for course in courses.values()]) for end in ("low", "high"))
    taken = [brief.blend.size * brief.mixes_ordered for brief in briefs.values()]
    common, most = mean, parameters.most_made_up * deviation
    for _round in range(parameters.making_up_rounds):
        surplus = np.average(np.clip(common, low, high), axis=0, weights=taken) - mean
        common = np.clip(common - surplus, mean - most, mean + most)
    courses = {name: c._replace(destination=np.clip(common, c.low, c.high)) for name, c in courses.items()}
    return Aims(readings, briefs, courses, np.where(deviation > TOLERANCE, deviation, 1.0), parameters)


def _course(
    brief: Brief, readings: list[str], mean: Floats, deviation: Floats, parameters: PickingParameters
) -> Course:
    targets = [brief.targets.get(reading, NO_TARGET) for reading in readings]
    step, low, high = (
        np.array([getattr(t, end) for t in targets], dtype=float) for end in ("max_step", "min", "max")
    )
    low, high = np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
    usual = parameters.stand_in_step * np.where(deviation > TOLERANCE, deviation, 1.0)
    scale = np.where(np.isnan(step), usual, np.clip(step, usual / 10, usual * 4))
    margin = np.minimum(parameters.margin * scale, np.maximum(high - low, 0) / 2)
    # A range far outside the stock would drag every other reading along.
    far = parameters.furthest_aim * deviation
    low, high = np.minimum(low + margin, mean + far), np.maximum(high - margin, mean - far)
    before = brief.application.previous_means.get(brief.blend.name, {})
    weight = [1.0 if r in brief.targets else reading_called(r).steadiness for r in readings]
    start = np.array([before.get(reading, np.nan) for reading in readings])
    return Course(start, mean, low, np.maximum(low, high), scale, np.array(weight))


def pile_readings(application: Application, readings: list[str]) -> tuple[Floats, Floats]:
    """The mean and the variance, [p, reading], of each pile in the scheme's order."""
    free, piles = application.free_bales, application.scheme.piles_in_order(application.stock)
    pile_of = np.zeros(len(free), dtype=np.int64)
    for p, pile in enumerate(piles):
        pile_of[free.by_pile.get(pile, [])] = p
    means, variances = np.zeros((2, len(piles), len(readings)))
    for r, reading in enumerate(readings):
        centre = free.mean_and_deviation(reading)[0]
        away, bales = (
            np.nan_to_num(free.values(reading) - centre),
            free.counts * ~np.isnan(free.values(reading)),
        )
        count, first, second = (np.bincount(pile_of, bales * away**power, len(piles)) for power in (0, 1, 2))
        mean, square = first / np.maximum(count, 1), second / np.maximum(count, 1)
        means[:, r], variances[:, r] = centre + mean, np.maximum(square - mean**2, 0)
    return means, variances
